//! Types as the source spells them.

use super::{Demand, Head, HeadKind, Node, Scheme, Type, Types, is_tuple};
use crate::term::recurse;
use rustc_hash::FxHashMap;

/// A type can be exponentially larger than its program, so only this many parts of one are shown.
const MAX_PARTS: usize = 5000;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Whole,
    Domain,
    Operand,
}

/// Shows several types, with one name for each variable among them.
pub(in crate::ml) struct Naming<'t> {
    types: &'t Types,
    names: FxHashMap<Type, String>,
    parts: usize,
}

impl<'t> Naming<'t> {
    pub fn new(types: &'t Types) -> Self {
        Self { types, names: FxHashMap::default(), parts: 0 }
    }

    pub fn show(&mut self, type_: Type) -> String {
        self.parts = 0;
        self.at(type_, Position::Whole)
    }

    /// Quantifiers are left out, as in ML, unless one is over classes.
    pub fn scheme(&mut self, scheme: &Scheme) -> String {
        let mut variables = self.types.free_variables(&[scheme.body]);
        variables.retain(|variable| scheme.variables.contains(variable));
        for &variable in &variables {
            self.invent(variable, "'");
        }
        if variables.iter().all(|&variable| self.types.bound(variable).is_none()) {
            return self.show(scheme.body);
        }
        let quantifiers: Vec<_> = variables.iter().map(|&v| self.quantifier(v)).collect();
        format!("{{{}}}. {}", quantifiers.join(", "), self.show(scheme.body))
    }

    fn is_taken(&self, name: &str) -> bool {
        let bare = |name: &'_ str| name.trim_start_matches(['\'', '_']).to_owned();
        self.names.values().any(|taken| bare(taken) == bare(name))
    }

    fn invent(&mut self, variable: Type, mark: &str) -> String {
        let needs_equality = self.types.variable(variable).is_some_and(|v| v.needs_equality);
        let mark = match self.types.bound(variable) {
            Some(_) => "",
            None if needs_equality && mark == "'" => "''",
            None => mark,
        };
        let spell = |index: usize| match (char::from(b'a' + (index % 26) as u8), index / 26) {
            (letter, 0) => format!("{mark}{letter}"),
            (letter, round) => format!("{mark}{letter}{round}"),
        };
        let name = (0..).map(spell).find(|name| !self.is_taken(name)).unwrap_or_default();
        self.names.insert(variable, name.clone());
        name
    }

    fn variable(&mut self, variable: Type) -> String {
        if let Some(name) = self.names.get(&variable) {
            return name.clone();
        }
        let mut name = match self.types.node(variable) {
            Node::Rigid(rigid) if !rigid.name.is_empty() => rigid.name.replace('%', ""),
            Node::Rigid(_) => return self.invent(variable, "'"),
            _ => return self.invent(variable, "_"),
        };
        while self.names.values().any(|taken| *taken == name) {
            name.push('\'');
        }
        self.names.insert(variable, name.clone());
        name
    }

    fn quantifier(&mut self, variable: Type) -> String {
        let name = self.variable(variable);
        match self.types.bound(variable).and_then(|bound| self.types.last_step(bound)) {
            Some((class, parameters, _)) => format!("{name} <: {}", self.class(class, parameters)),
            None => name,
        }
    }

    fn list(&mut self, types: &[Type], position: Position, separator: &str) -> String {
        types.iter().map(|&type_| self.at(type_, position)).collect::<Vec<_>>().join(separator)
    }

    fn class(&mut self, class: Head, parameters: &[Type]) -> String {
        let name = &self.types.head(class).name;
        match parameters {
            [] => name.clone(),
            _ => format!("({}){name}", self.list(parameters, Position::Whole, ", ")),
        }
    }

    /// A class, or a variable with its bound where no quantifier in sight gives it.
    fn path(&mut self, path: Type) -> String {
        match self.types.last_step(path) {
            Some((class, parameters, None)) => self.class(class, parameters),
            Some((_, _, Some(variable))) if self.names.contains_key(&variable) => {
                self.variable(variable)
            }
            Some((class, parameters, Some(variable))) => {
                format!("{} <: {}", self.variable(variable), self.class(class, parameters))
            }
            None => self.at(path, Position::Whole),
        }
    }

    /// The class `C`, if this quantified type is `OBJ(C)`.
    fn object_class(&self, variable: Type, body: Type) -> Option<Type> {
        let types = self.types;
        let Node::Apply(Head::FUNCTION, sides) = types.node(body) else { return None };
        let Node::Apply(head, indices) = types.node(sides[0]) else { return None };
        (types.head(*head).kind == HeadKind::Message
            && [indices[0], sides[1]].iter().all(|&type_| types.resolve(type_) == variable))
        .then(|| indices[1])
    }

    fn at(&mut self, type_: Type, position: Position) -> String {
        self.parts += 1;
        if self.parts > MAX_PARTS {
            return "...".to_owned();
        }
        let type_ = self.types.resolve(type_);
        let (text, fits) = recurse(|| match self.types.node(type_) {
            Node::Apply(head, arguments) => self.application(type_, *head, arguments),
            &Node::Forall(variable, body) => match self.object_class(variable, body) {
                Some(class) => (format!("OBJ({})", self.path(class)), Position::Operand),
                None => {
                    let quantifier = self.quantifier(variable);
                    let body = self.at(body, Position::Whole);
                    self.names.remove(&variable);
                    (format!("{{{quantifier}}}. {body}"), Position::Whole)
                }
            },
            Node::Unknown(super::Variable { demand: Demand::Fields(fields), .. }) => {
                let field = |(label, type_): &(String, Type)| {
                    format!("{label}: {}, ", self.at(*type_, Position::Whole))
                };
                let fields: String = fields.iter().map(field).collect();
                (format!("{{{fields}...}}"), Position::Operand)
            }
            _ => (self.variable(type_), Position::Operand),
        });
        if position <= fits { text } else { format!("({text})") }
    }

    /// The text, and the tightest position that it fits without parentheses.
    fn application(&mut self, type_: Type, head: Head, arguments: &[Type]) -> (String, Position) {
        let info = self.types.head(head);
        let text = match (&info.kind, arguments) {
            (_, &[domain, range]) if head == Head::FUNCTION => {
                let domain = self.at(domain, Position::Domain);
                let range = self.at(range, Position::Whole);
                return (format!("{domain} -> {range}"), Position::Whole);
            }
            (HeadKind::Record(_), []) => "unit".to_owned(),
            (HeadKind::Record(labels), _) if is_tuple(labels) => {
                return (self.list(arguments, Position::Operand, " * "), Position::Domain);
            }
            (HeadKind::Record(labels), _) => {
                let field =
                    |(label, &type_)| format!("{label}: {}", self.at(type_, Position::Whole));
                let fields: Vec<_> = labels.iter().zip(arguments).map(field).collect();
                format!("{{{}}}", fields.join(", "))
            }
            (HeadKind::Code, &[inner]) => format!("<{}>", self.at(inner, Position::Whole)),
            (HeadKind::Message, &[reply, class]) => {
                format!("({})MSG({})", self.at(reply, Position::Whole), self.path(class))
            }
            (HeadKind::Object(class), _) => format!("OBJECT({})", self.class(*class, arguments)),
            (HeadKind::Hidden, [name, arguments @ ..]) => {
                format!("{}({})", self.variable(*name), self.list(arguments, Position::Whole, ", "))
            }
            (HeadKind::Class, _) => self.path(type_),
            (_, []) => info.name.clone(),
            (_, &[only]) => format!("{} {}", self.at(only, Position::Operand), info.name),
            _ => format!("({}) {}", self.list(arguments, Position::Whole, ", "), info.name),
        };
        (text, Position::Operand)
    }
}
