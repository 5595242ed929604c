//! The built-in names and the prelude. A declaration of the prelude is elaborated on first use.

use super::environment::{Environment, Meaning, TypeMeaning, Value};
use super::existentials::blame;
use super::modules::Structure;
use super::{Checked, Elaborator, basis};
use crate::ml::parser::parse_library;
use crate::ml::syntax::{Declaration, DeclarationKind, Exception, Name, PatternKind};
use crate::ml::typed::{Binding, Expression};
use crate::ml::types::{Constructor, Demand, Head, HeadKind, Node, Scheme, Type, Variable};
use crate::source::{Source, Span};
use rustc_hash::FxHashMap;
use std::mem::{replace, take};
use std::rc::Rc;
use std::sync::{Arc, LazyLock};

struct Prelude {
    source: Arc<Source>,
    declarations: Vec<Declaration>,
    /// The declaration of each value's name, and of each type's.
    values: FxHashMap<String, usize>,
    types: FxHashMap<String, usize>,
}

static PRELUDE: LazyLock<Prelude> = LazyLock::new(|| {
    let source = Source::new("prelude.sml", include_str!("../prelude.sml"));
    let declarations = parse_library(&source).unwrap_or_else(|error| panic!("{error}"));
    let (mut values, mut types) = (FxHashMap::default(), FxHashMap::default());
    for (index, declaration) in declarations.iter().enumerate() {
        let (value_names, type_names) = declared_names(declaration);
        values.extend(value_names.into_iter().map(|name| (name, index)));
        types.extend(type_names.into_iter().map(|name| (name, index)));
    }
    Prelude { source, declarations, values, types }
});

/// The values and the types that a declaration of the prelude declares.
fn declared_names(declaration: &Declaration) -> (Vec<String>, Vec<String>) {
    let (mut values, mut types) = (Vec::new(), Vec::new());
    match &declaration.kind {
        DeclarationKind::Val(_, bindings) => {
            for binding in bindings {
                if let PatternKind::Name(name) = &binding.pattern.kind {
                    values.push(name.clone());
                }
            }
        }
        DeclarationKind::Fun(_, functions) => {
            values.extend(functions.iter().map(|function| function.name.kind.clone()));
        }
        DeclarationKind::Datatype(datatypes, _) => {
            for datatype in datatypes {
                types.push(datatype.name.kind.clone());
                values.extend(datatype.constructors.iter().map(|(name, _)| name.kind.clone()));
            }
        }
        DeclarationKind::Typecon(typecons) => {
            for typecon in typecons {
                types.push(typecon.name.kind.clone());
                values.extend(typecon.constructors.iter().map(|each| each.name.kind.clone()));
            }
        }
        DeclarationKind::Exception(exceptions) => {
            let name =
                |(Exception::New(name, _) | Exception::Alias(name, _)): &_| name.kind.clone();
            values.extend(exceptions.iter().map(name));
        }
        DeclarationKind::Class(class) => {
            types.push(class.name.kind.clone());
            values.push(super::classes::super_name(&class.name.kind));
            values.extend(class.messages.iter().map(|message| message.name.kind.clone()));
        }
        DeclarationKind::Type(all) => types.extend(all.iter().map(|each| each.name.kind.clone())),
        _ => {}
    }
    (values, types)
}

/// The operations of the calculus: their names in ML, their names there, and their types. In a type
/// `i s c b u x` are `int string char bool unit exn`, `r` is `'a ref`, and `a e o` are `'a` when it is any
/// type, admits equality, or is ordered. The last letter is the result.
const PRIMITIVES: [(&str, &str, &str); 22] = [
    ("+", "add", "iii"),
    ("-", "subtract", "iii"),
    ("*", "multiply", "iii"),
    ("div", "div", "iii"),
    ("mod", "mod", "iii"),
    ("<", "less[_]", "oob"),
    ("<=", "atMost[_]", "oob"),
    (">", "greater[_]", "oob"),
    (">=", "atLeast[_]", "oob"),
    ("=", "equal[_]", "eeb"),
    ("<>", "unequal[_]", "eeb"),
    ("^", "concat", "sss"),
    ("size", "size", "si"),
    ("String.sub", "sub", "sic"),
    ("str", "str", "cs"),
    ("ord", "ord", "ci"),
    ("chr", "chr", "ic"),
    ("Int.toString", "decimal", "is"),
    ("exnName", "nameOf", "xs"),
    ("ref", "new[_]", "ar"),
    ("!", "get[_]", "ra"),
    (":=", "set[_]", "rau"),
];

/// The exceptions that the calculus itself raises.
const FAILURES: [&str; 6] = ["Match", "Bind", "Div", "Overflow", "Subscript", "Chr"];

pub(super) struct Library {
    environment: Environment,
    /// Whether each declaration of the prelude has been started.
    started: Vec<bool>,
    pub bindings: Vec<Binding>,
    /// Stands for the type of a value that is not loaded.
    placeholder: Type,
}

impl Library {
    pub fn new(placeholder: Type) -> Self {
        let started = vec![false; PRELUDE.declarations.len()];
        Self { environment: Environment::default(), started, bindings: Vec::new(), placeholder }
    }

    pub fn has_elaborated(&self, value: &str) -> bool {
        self.environment.values.get(value).is_some()
    }
}

impl Elaborator {
    pub(super) fn declare_builtins(&mut self) {
        for head in [Head::INT, Head::STRING, Head::CHAR, Head::BOOL, Head::EXN, Head::REF] {
            let variables = vec![self.types.rigid("'a", 0); self.types.head(head).arity];
            let scheme = Scheme { body: self.types.apply(head, variables.clone()), variables };
            let name = &self.types.head(head).name;
            let is_datatype = head == Head::BOOL;
            let meaning =
                if is_datatype { TypeMeaning::Datatype(scheme) } else { TypeMeaning::Type(scheme) };
            self.library.environment.types.bind(name, meaning);
        }
        let unit = TypeMeaning::Type(self.unit().into());
        self.library.environment.types.bind("unit", unit);
        let (boolean, exception) = (self.base(Head::BOOL), self.base(Head::EXN));
        let mut values = vec![
            ("true", boolean.into(), Meaning::Boolean(true)),
            ("false", boolean.into(), Meaning::Boolean(false)),
        ];
        for name in FAILURES {
            values.push((
                name,
                exception.into(),
                Meaning::Exception(Expression::Failure(name), None),
            ));
        }
        for (name, operation, letters) in PRIMITIVES {
            values.push((name, self.primitive_type(letters), Meaning::Primitive(operation)));
        }
        for (name, scheme, meaning) in values {
            self.library.environment.values.bind(name, Value { scheme, meaning });
        }
    }

    fn primitive_type(&mut self, letters: &str) -> Scheme {
        let demand = if letters.contains('o') { Demand::Ordered } else { Demand::None };
        let variable =
            Variable { needs_equality: letters.contains('e'), demand, ..Variable::default() };
        let variable = self.types.add(Node::Rigid(variable));
        let part = |letter| match letter {
            'i' => self.base(Head::INT),
            's' => self.base(Head::STRING),
            'c' => self.base(Head::CHAR),
            'b' => self.base(Head::BOOL),
            'x' => self.base(Head::EXN),
            'u' => self.unit(),
            'r' => self.types.apply(Head::REF, [variable]),
            _ => variable,
        };
        let parts: Vec<_> = letters.chars().map(part).collect();
        let domain = if parts.len() == 2 { parts[0] } else { self.types.tuple(&parts[..2]) };
        let body = self.types.function(domain, parts[parts.len() - 1]);
        Scheme { variables: self.types.free_variables(&[body]), body }
    }

    pub(super) fn is_in_prelude(&self) -> bool {
        Arc::ptr_eq(&self.source, &PRELUDE.source)
    }

    fn force(&mut self, index: Option<&usize>) -> Checked<()> {
        let Some(&index) = index.filter(|&&index| !self.library.started[index]) else {
            return Ok(());
        };
        self.library.started[index] = true;
        let environment = take(&mut self.environment);
        let source = replace(&mut self.source, Arc::clone(&PRELUDE.source));
        let (level, equations) = (take(&mut self.level), take(&mut self.types.equations));
        let (mut bindings, matches) = (Vec::new(), self.matches.len());
        self.declaration(&PRELUDE.declarations[index], &mut bindings)?;
        self.matches.truncate(matches);
        self.library.bindings.extend(bindings);
        self.library.environment.absorb(replace(&mut self.environment, environment));
        (self.source, self.level, self.types.equations) = (source, level, equations);
        if Some(&index) == PRELUDE.types.get("HOAS") {
            let (code, _) = self.library_datatype("HOAS")?;
            self.types.head_mut(code).kind = HeadKind::Code;
        }
        if Some(&index) == PRELUDE.types.get("array") {
            let (array, _) = self.library_datatype("array")?;
            self.types.head_mut(array).is_mutable = true;
        }
        Ok(())
    }

    pub(super) fn library_value(&mut self, name: &str) -> Checked<Option<Value>> {
        self.force(PRELUDE.values.get(name))?;
        Ok(self.library.environment.values.get(name).cloned())
    }

    /// What the program itself has declared a name to be.
    fn own_value(&mut self, name: &str, span: &Span) -> Checked<Option<Value>> {
        if let Some(value) = self.environment.values.get(name) {
            return Ok(Some(value.clone()));
        }
        let Some((holder, member)) = self.member_of(name, span)? else { return Ok(None) };
        let missing = || self.no_member("value", name, span, holder.values.keys());
        holder.values.get(member).cloned().ok_or_else(missing).map(Some)
    }

    /// A name that starts with `%` is one that no program can spell, or else the library's own.
    pub(super) fn value(&mut self, name: &str, span: &Span) -> Checked<Value> {
        let value = self.own_value(name, span)?.unwrap_or_else(|| self.unloaded(name));
        let value = self.loaded(value, span)?;
        self.admit_value(&value, span)?;
        Ok(value)
    }

    fn unloaded(&self, name: &str) -> Value {
        let meaning = Meaning::Library(name.to_owned());
        Value { scheme: self.library.placeholder.into(), meaning }
    }

    /// The same value, elaborated now if it is the library's.
    pub(super) fn loaded(&mut self, value: Value, span: &Span) -> Checked<Value> {
        let Meaning::Library(name) = &value.meaning else { return Ok(value) };
        let place = self.place(span);
        let found = self.library_value(basis::value_name(library_name(name)));
        if let Some(value) = found.map_err(|failure| blame(failure, name, place))? {
            return Ok(value);
        }
        if let Some((path, _)) = name.rsplit_once('.')
            && basis::lack("name", name).is_none()
        {
            let structure =
                self.structure_named(&Name { kind: path.to_owned(), span: span.clone() })?;
            return Err(self.no_member("value", name, span, structure.values.keys()));
        }
        let mut prelude: Vec<_> = PRELUDE.values.keys().map(String::as_str).collect();
        prelude.sort_unstable();
        let known = self.environment.values.names().chain(self.library.environment.values.names());
        Err(self.unbound("name", name, span, known.chain(prelude)))
    }

    /// What a name means in a pattern. A function of the prelude is not elaborated to find out.
    pub(super) fn find_constructor(&mut self, name: &str) -> Checked<Option<Value>> {
        // A qualified name that is not declared is reported by whoever asks for its value.
        let Ok(own) = self.own_value(name, &(0..0)) else { return Ok(None) };
        let mut value = Some(own.unwrap_or_else(|| self.unloaded(name)));
        if let Some(Value { meaning: Meaning::Library(name), .. }) = value.clone() {
            let name = basis::value_name(library_name(&name));
            let declaration =
                PRELUDE.values.get(name).map(|&index| &PRELUDE.declarations[index].kind);
            value = match declaration {
                Some(DeclarationKind::Fun(..) | DeclarationKind::Val(..)) => None,
                _ => self.library_value(name)?,
            };
        }
        Ok(value.filter(|value| match value.meaning {
            Meaning::Variable(_) | Meaning::Staged(..) => false,
            Meaning::Primitive(operation) => operation == "new[_]",
            _ => true,
        }))
    }

    /// One of the library's structures. It has the members that gavel lacks too, to say so on use.
    pub(super) fn library_structure(&mut self, name: &str, span: &Span) -> Checked<Rc<Structure>> {
        let prefix = format!("{name}.");
        let members = |names: Vec<&'static str>| {
            let mut members: Vec<_> =
                names.into_iter().filter_map(|each| each.strip_prefix(&prefix)).collect();
            members.sort_unstable();
            members
        };
        let declared =
            PRELUDE.values.keys().map(String::as_str).chain(PRIMITIVES.map(|each| each.0));
        let values = members(declared.collect()).into_iter().chain(basis::other_values(name));
        let mut structure = Structure::default();
        for member in values {
            structure.values.insert(member.to_owned(), self.unloaded(&format!("{prefix}{member}")));
        }
        if structure.values.is_empty() {
            return Err(self.unbound("structure", name, span, self.environment.structures.names()));
        }
        let types = members(PRELUDE.types.keys().map(String::as_str).collect());
        for member in types.into_iter().chain(basis::top_level_types(name)) {
            structure
                .types
                .insert(member.to_owned(), self.type_meaning(&format!("%{prefix}{member}"), span)?);
        }
        Ok(Rc::new(structure))
    }

    pub(super) fn type_meaning(&mut self, name: &str, span: &Span) -> Checked<TypeMeaning> {
        if let Some(meaning) = self.environment.types.get(name) {
            return Ok(meaning.clone());
        }
        if let Some((holder, member)) = self.member_of(name, span)? {
            let missing = || self.no_member("type", name, span, holder.types.keys());
            return holder.types.get(member).cloned().ok_or_else(missing);
        }
        let name = basis::type_name(library_name(name));
        self.force(PRELUDE.types.get(name))?;
        if ["MSG", "OBJ", "OBJECT"].contains(&name)
            && self.library.environment.types.get(name).is_none()
        {
            for (name, meaning) in self.object_types() {
                self.library.environment.types.bind(name, meaning);
            }
        }
        self.library.environment.types.get(name).cloned().ok_or_else(|| {
            let known =
                self.environment.types.names().chain(self.library.environment.types.names());
            self.unbound("type", name, span, known.chain(["list", "option", "order"]))
        })
    }

    /// A type constructor of the library, with its constructors.
    pub(super) fn library_datatype(&mut self, name: &str) -> Checked<(Head, Vec<Constructor>)> {
        if let TypeMeaning::Datatype(scheme) | TypeMeaning::OverClass(scheme) =
            self.type_meaning(&format!("%{name}"), &(0..0))?
            && let Node::Apply(head, _) = *self.types.node(scheme.body)
        {
            return Ok((head, self.types.head(head).constructors.clone()));
        }
        unreachable!("the library declares the datatype {name}")
    }

    /// The constructors `nil` and `::`, a type for a list's elements, and the type of that list.
    pub(super) fn list_of(&mut self, wanted: Type) -> Checked<([Constructor; 2], Type, Type)> {
        let (head, constructors) = self.library_datatype("list")?;
        let element = match self.types.arguments_of(head, wanted) {
            Some(arguments) => arguments[0],
            None => self.unknown(),
        };
        Ok(([constructors[0], constructors[1]], element, self.types.apply(head, [element])))
    }
}

fn library_name(name: &str) -> &str {
    name.strip_prefix('%').filter(|rest| rest.starts_with(char::is_alphabetic)).unwrap_or(name)
}
