//! Classes and objects: section 4.3 of Xi, Chen and Chen, "Guarded Recursive Datatype Constructors".

use super::environment::{TypeMeaning, Value};
use super::staging::Maker;
use super::{Checked, Elaborator};
use crate::ml::syntax::{
    self, Abbreviation, Class, Clause, DeclarationKind, ExpressionKind, FunctionBinding, Message,
    PatternKind, Quantifier, TypeKind,
};
use crate::ml::typed::{Binding, Expression, Match, Otherwise, Pattern};
use crate::ml::types::{Constructor, ConstructorInfo, Head, HeadKind, Scheme, Type};
use crate::source::Span;

pub(super) struct ClassInfo {
    /// The class, over its parameters.
    pub path: Scheme,
    pub parent: Option<Type>,
    /// The one constructor of its `OBJECT` type, which hides the class of the object.
    package: Constructor,
    /// Its super function, once that is checked.
    dispatcher: Option<Value>,
}

/// `superInt1` for `Int1Class`.
pub(super) fn super_name(class: &str) -> String {
    format!("super{}", class.strip_suffix("Class").unwrap_or(class))
}

impl Elaborator {
    /// `(τ)MSG(C)`, `OBJ(C)` and `OBJECT(C)`.
    pub(super) fn object_types(&mut self) -> [(&'static str, TypeMeaning); 3] {
        let head = self.types.add_head("MSG", 2, HeadKind::Message);
        let [reply, any, class] = ["'r", "'r", "c"].map(|name| self.types.rigid(name, 0));
        let body = self.types.apply(head, [reply, class]);
        let message = Scheme { variables: vec![reply, class], body };
        let sent = self.types.apply(head, [any, class]);
        let dispatch = Scheme { variables: vec![any], body: self.types.function(sent, any) };
        let object = Scheme { variables: vec![class], body: self.types.forall(&dispatch) };
        [
            ("MSG", TypeMeaning::OverClass(message)),
            ("OBJ", TypeMeaning::OverClass(object)),
            ("OBJECT", TypeMeaning::Object),
        ]
    }

    /// `OBJ(class)`
    fn exact_object(&mut self, class: Type) -> Checked<Type> {
        let TypeMeaning::OverClass(object) = self.type_meaning("%OBJ", &(0..0))? else {
            unreachable!("`OBJ` is built in")
        };
        Ok(self.types.instance(&object.variables, &[class], object.body))
    }

    /// `OBJECT(class)`
    pub(super) fn object_type(&mut self, class: Type) -> Type {
        let Some((head, parameters, _)) = self.types.last_step(class) else { return class };
        let (package, parameters) = (self.classes[&head].package, parameters.to_vec());
        self.types.apply(self.types.constructor(package).head, parameters)
    }

    /// The class `C`, if this type is `OBJECT(C)`.
    pub(super) fn object_class(&self, type_: Type) -> Option<Head> {
        match self.types.head(self.types.shape(type_)?.0).kind {
            HeadKind::Object(class) => Some(class),
            _ => None,
        }
    }

    pub(super) fn class(&mut self, class: &Class, out: &mut Vec<Binding>) -> Checked<()> {
        let make = Maker(class.name.span.clone());
        self.distinct(class.messages.iter().map(|message| &message.name))?;
        let start = self.environment.mark();
        let parameters = self.parameters(&class.parameters)?;
        let end = self.environment.mark();
        let root = make.node(TypeKind::Apply(make.node("ObjClass".to_owned()), Vec::new()));
        let parent = class.parent.as_ref().or((class.name.kind != "ObjClass").then_some(&root));
        let parent = parent.map(|written| self.named_class(written)).transpose()?;
        let head = self.declare_class(class, &parameters, parent)?;
        for message in &class.messages {
            let info = self.scoped(|this| this.message(head, message))?;
            self.declare_constructor(&message.name, info)?;
        }
        self.environment.hide(start, end);

        let start = self.environment.mark();
        let parent = parent.and_then(|path| self.types.last_step(path)).map(|step| step.0);
        if let Some(inherited) = parent.and_then(|parent| self.classes[&parent].dispatcher.clone())
        {
            self.environment.values.bind("%inherited", inherited);
        }
        let end = self.environment.mark();
        let function = super_function(class, parent.is_some());
        self.functions(&[], std::slice::from_ref(&function), None, out)?;
        self.environment.hide(start, end);
        let dispatcher = self.environment.values.get(&function.name.kind).cloned();
        self.classes.entry(head).and_modify(|info| info.dispatcher = dispatcher);
        Ok(())
    }

    fn declare_class(
        &mut self,
        class: &Class,
        parameters: &[Type],
        parent: Option<Type>,
    ) -> Checked<Head> {
        let name = &class.name.kind;
        if self
            .types
            .free_variables(parent.as_slice())
            .iter()
            .any(|free| !parameters.contains(free))
        {
            let what = "a class that mentions a type variable of the enclosing function";
            return self.unsupported(&class.name.span, what);
        }
        let head = self.types.add_head(name, parameters.len() + 1, HeadKind::Class);
        let end = self.types.end();
        let step = self.types.apply(head, [parameters, &[end]].concat());
        let body = parent.map_or(step, |parent| self.types.extend_path(parent, step));
        let path = Scheme { variables: parameters.to_vec(), body };
        self.environment.types.bind(name, TypeMeaning::Type(path.clone()));

        let (hidden, subclass) = self.scoped(|this| Ok(this.class_variable("%a", body)))?;
        let argument = Some(self.exact_object(subclass)?);
        let packed = format!("OBJECT_{name}");
        let info = ConstructorInfo {
            head: self.types.add_head(&packed, parameters.len(), HeadKind::Object(head)),
            name: "OBJECT".to_owned(),
            variables: [parameters, &[hidden]].concat(),
            argument,
            indices: parameters.to_vec(),
        };
        let package = self.types.add_constructor(info);
        self.classes.insert(head, ClassInfo { path, parent, package, dispatcher: None });
        Ok(head)
    }

    /// The constructor `∀α⃗. Πa <: C. τ1 → (τ2)MSG(a)`, where `selfType` is `OBJ(a)`.
    fn message(&mut self, class: Head, message: &Message) -> Checked<ConstructorInfo> {
        let Scheme { mut variables, body } = self.classes[&class].path.clone();
        let mut met = super::scan::TypeVariables::default();
        message
            .parameters
            .iter()
            .map(|each| &each.1)
            .chain([&message.result])
            .for_each(|t| met.type_(t));
        variables.extend(self.scope_variables(&[], met)?);
        let (subclass, path) = self.class_variable("%a", body);
        variables.push(subclass);
        let own = self.exact_object(path)?;
        self.environment.types.bind("selfType", TypeMeaning::Type(own.into()));
        let parameters = message.parameters.iter().map(|parameter| self.type_(&parameter.1));
        let argument = match parameters.collect::<Checked<Vec<_>>>()?[..] {
            [] => None,
            [only] => Some(only),
            ref several => Some(self.types.tuple(several)),
        };
        let indices = vec![self.type_(&message.result)?, path];
        let (name, head) = (message.name.kind.clone(), self.library_datatype("MSG")?.0);
        Ok(ConstructorInfo { name, head, variables, argument, indices })
    }

    /// Coerces an object, or the `OBJECT` of a subclass, to the `OBJECT` type that is wanted.
    pub(super) fn pack(
        &mut self,
        value: Expression,
        found: Type,
        wanted: Type,
        span: &Span,
    ) -> Checked<Expression> {
        let (own, class) = (self.object_class(found), self.object_class(wanted));
        if own.is_some() && own != class {
            return self.unpack(value, found, wanted, span, |this, object, type_| {
                this.pack(object, type_, wanted, span)
            });
        }
        let Some(class) = class.filter(|_| self.is_quantified(found)) else {
            return self.require(span, found, wanted).map(|()| value);
        };
        let package = self.classes[&class].package;
        let info = self.types.constructor(package).clone();
        let packed = self.types.apply(info.head, info.indices);
        let body = self.types.function(info.argument.unwrap_or(packed), packed);
        let (types, instance) = self.instantiate(&Scheme { variables: info.variables, body });
        let needed = self.types.function(found, wanted);
        match self.types.unify(needed, instance) {
            Ok(()) => Ok(Expression::Construct(package, types, Box::new(value))),
            Err(_) => {
                let (found, wanted) = (self.show(found), self.show(wanted));
                let error = self.error(
                    span,
                    format!("this expression has type `{found}`, but `{wanted}` is expected"),
                );
                let note =
                    format!("its class is not a subclass of `{}`", self.types.head(class).name);
                Err(crate::ml::Failure::Rejected(error.note(note)))
            }
        }
    }

    /// Opens an `OBJECT`, and gives `body` the object inside with its type.
    fn unpack(
        &mut self,
        subject: Expression,
        type_: Type,
        result: Type,
        span: &Span,
        body: impl FnOnce(&mut Self, Expression, Type) -> Checked<Expression>,
    ) -> Checked<Expression> {
        let Some(class) = self.object_class(type_) else { return Ok(subject) };
        let (package, object) = (self.classes[&class].package, self.variable("object"));
        self.scoped(|this| {
            let (hidden, inner) = this.open(package, span, type_)?;
            let body = body(this, Expression::Variable(object), inner.unwrap_or(type_))?;
            let pattern = Pattern::Construct(package, hidden, Box::new(Pattern::Variable(object)));
            let (clauses, otherwise) = (vec![(pattern, body)], Otherwise::Match);
            Ok(Expression::Case(Box::new(Match { subject, clauses, otherwise, result })))
        })
    }

    /// Sends a message to an `OBJECT`. A reply of the receiver's own class is packed again.
    pub(super) fn send(
        &mut self,
        receiver: Expression,
        type_: Type,
        message: &syntax::Expression,
    ) -> Checked<(Expression, Type)> {
        let (result, span) = (self.unknown(), &message.span);
        let reply = self.unpack(receiver, type_, result, span, |this, object, own| {
            let (object, method) = this.specialise(object, own);
            let sides = this.types.arguments_of(Head::FUNCTION, method).unwrap_or(vec![method; 2]);
            let reply = object.apply(this.check(message, sides[0])?);
            let level = this.level - 1;
            if this.is_quantified(sides[1]) && this.types.confine(sides[1], level).is_err() {
                this.require(span, type_, result)?;
            }
            this.coerce(reply, sides[1], result, span)
        })?;
        Ok((reply, result))
    }
}

/// The function that a class induces, as the paper writes it:
///
/// ```text
/// fun superC self = let fun dispatch M = default | dispatch msg = superParent self msg in dispatch end
/// withtype {a <: C} OBJ(a) -> OBJ(a)
/// ```
fn super_function(class: &Class, has_parent: bool) -> FunctionBinding {
    let make = Maker(class.name.span.clone());
    let named =
        |name: &str, arguments| make.node(TypeKind::Apply(make.node(name.to_owned()), arguments));
    let function = |name: String, clauses, withtype| FunctionBinding {
        name: make.node(name),
        clauses,
        annotations: Vec::new(),
        withtype,
    };
    let mut clauses: Vec<_> = class.messages.iter().filter_map(default_method).collect();
    let body = match has_parent {
        true => make
            .apply(make.apply(make.name("%inherited"), make.name("self")), make.name("%message")),
        false => make.node(ExpressionKind::Raise(Box::new(make.name("%UnknownMessage")))),
    };
    clauses.push(Clause { patterns: vec![make.variable("%message")], body });

    let own = named("%OBJ", vec![named("%a", Vec::new())]);
    let name = make.node("selfType".to_owned());
    let declarations = vec![
        make.node(DeclarationKind::Type(vec![Abbreviation {
            parameters: vec![],
            name,
            body: own.clone(),
        }])),
        make.node(DeclarationKind::Fun(
            vec![],
            vec![function("%dispatch".to_owned(), clauses, None)],
        )),
    ];
    let body = make.node(ExpressionKind::Let(declarations, Box::new(make.name("%dispatch"))));

    let parameters = class.parameters.iter();
    let arguments = parameters.clone().map(|name| make.node(TypeKind::Variable(name.kind.clone())));
    let bound = Some(named(&class.name.kind, arguments.collect()));
    let mut quantifiers: Vec<_> =
        parameters.map(|name| Quantifier { name: name.clone(), bound: None }).collect();
    quantifiers.push(Quantifier { name: make.node("%a".to_owned()), bound });
    let arrow = make.node(TypeKind::Function(Box::new(own.clone()), Box::new(own)));
    let withtype = make.node(TypeKind::Forall(quantifiers, Box::new(arrow)));
    let clauses = vec![Clause { patterns: vec![make.variable("self")], body }];
    function(super_name(&class.name.kind), clauses, Some(withtype))
}

fn default_method(message: &Message) -> Option<Clause> {
    let make = Maker(message.name.span.clone());
    let parameter = |(name, _): &(Option<syntax::Name>, _)| match name {
        Some(name) => Maker(name.span.clone()).variable(&name.kind),
        None => make.node(PatternKind::Wildcard),
    };
    let mut parameters: Vec<_> = message.parameters.iter().map(parameter).collect();
    let argument = match parameters.len() {
        0 | 1 => parameters.pop(),
        _ => Some(make.node(PatternKind::Tuple(parameters))),
    };
    let pattern = match argument {
        Some(argument) => make.node(PatternKind::Apply(message.name.clone(), Box::new(argument))),
        None => make.variable(&message.name.kind),
    };
    Some(Clause { patterns: vec![pattern], body: message.default.clone()? })
}
