//! Values of the calculus, spelt as Standard ML spells them.
//!
//! A value says nearly everything about itself. Its source type tells tuples and records from
//! pairs; where a constructor hides that type, they print as pairs.

use super::emit::Emitted;
use super::syntax::Constant;
use super::target::Target;
use super::typed::Program;
use super::types::{Head, HeadKind, Node, Substitution, Type, is_tuple};
use crate::term::{Term, recurse};
use rustc_hash::FxHashSet;

/// A value can be exponentially larger than the steps that made it, so its text stops near here.
const MAX_LENGTH: usize = 1 << 21;

pub(super) fn spell_constant(constant: &Constant) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\x07'..='\r' => format!("\\{}", &"abtnvfr"[c as usize - 7..][..1]),
        '\0'..='\x1f' => format!("\\^{}", char::from(c as u8 + b'@')),
        ' '..='~' => c.to_string(),
        _ => format!("\\{:03}", c as u32),
    };
    match constant {
        Constant::Integer(value) => value.to_string().replace('-', "~"),
        Constant::Character(c) => format!("#\"{}\"", escape(*c)),
        Constant::String(text) => format!("\"{}\"", text.chars().map(escape).collect::<String>()),
    }
}

pub(super) struct Printer<'a, 'p> {
    pub program: &'a mut Program,
    pub emitted: &'a Emitted,
    pub target: &'a mut Target<'p>,
    /// The store that the program left, if it took a step.
    pub store: Option<Term>,
    /// The prelude's `h2f`, if the program has any code.
    pub first_order: Option<Term>,
    /// The cells whose contents are being printed, to stop at a cycle.
    open_cells: FxHashSet<i64>,
    pub out: String,
}

impl<'a, 'p> Printer<'a, 'p> {
    pub fn new(
        program: &'a mut Program,
        emitted: &'a Emitted,
        target: &'a mut Target<'p>,
        store: Option<Term>,
        first_order: Option<Term>,
    ) -> Self {
        let (open_cells, out) = Default::default();
        Self { program, emitted, target, store, first_order, open_cells, out }
    }

    pub fn show(&mut self, value: Term, type_: Option<Type>) -> String {
        let before = std::mem::take(&mut self.out);
        self.value(value, type_, false);
        std::mem::replace(&mut self.out, before)
    }

    /// What is left of a value when its types are erased.
    pub fn erased(&self, mut value: Term) -> Term {
        while let ("Λ_._" | "assume_<:__in_end" | "assert{_<:_}(_)", &[.., inner]) =
            self.target.form(value)
        {
            value = inner;
        }
        value
    }

    pub fn pair(&self, value: Term) -> Option<[Term; 2]> {
        match self.target.form(self.erased(value)) {
            ("⟨_,_⟩" | "(_,_)", &[left, right]) => Some([left, right]),
            _ => None,
        }
    }

    pub fn constant(&self, value: Term) -> Option<Constant> {
        let ("b", &[constant]) = self.target.form(value) else { return None };
        match self.target.form(constant) {
            ("i", &[number]) => Some(Constant::Integer(self.target.number(number))),
            ("s", &[text]) => Some(Constant::String(self.target.text(text).to_owned())),
            ("character(_)", &[text]) => {
                self.target.text(text).chars().next().map(Constant::Character)
            }
            _ => None,
        }
    }

    fn tagged(&self, value: Term) -> Option<[Term; 2]> {
        match self.target.form(value) {
            ("_[_](_)", &[name, _, argument]) => Some([name, argument]),
            ("__", &[tag, argument]) => Some([*self.target.form(tag).1.first()?, argument]),
            _ => None,
        }
    }

    /// The source's name for a value's constructor, and its argument.
    pub fn constructed(&self, value: Term) -> Option<(&str, Term)> {
        let [name, argument] = self.tagged(self.erased(value))?;
        let constructor = self.emitted.constructors[self.target.text(name)];
        Some((&self.program.types.constructor(constructor).name, argument))
    }

    pub fn elements(&self, mut list: Term) -> Vec<Term> {
        let mut elements = Vec::new();
        while let Some([first, rest]) = self.constructed(list).and_then(|cell| self.pair(cell.1)) {
            elements.push(first);
            list = rest;
        }
        elements
    }

    /// What the store has at an address: the path from the root is its bits, lowest first.
    pub fn contents(&self, cell: Term) -> Option<Term> {
        let ("cell(_)", &[address]) = self.target.form(cell) else { return None };
        let (mut address, mut tree) =
            (self.target.number(address), self.target.engine.store().arg(self.store?, 1));
        while address > 1 {
            tree = *self.target.form(tree).1.get(1 + address as usize % 2)?;
            address /= 2;
        }
        self.target.form(*self.target.form(tree).1.first()?).1.first().copied()
    }

    fn value(&mut self, value: Term, mut type_: Option<Type>, is_argument: bool) {
        if self.out.len() > MAX_LENGTH {
            return self.out.push_str(if self.out.ends_with("...") { "" } else { "..." });
        }
        while let Some(&Node::Forall(_, body)) = type_.map(|type_| self.program.types.node(type_)) {
            type_ = Some(body);
        }
        let (value, shape) = (self.erased(value), type_.and_then(|t| self.program.types.shape(t)));
        if shape.as_ref().is_some_and(|shape| self.is_hidden(shape.0)) {
            return self.out.push('-');
        }
        if let Some((labels, types)) = type_.and_then(|type_| self.program.types.fields(type_)) {
            let (labels, types) = (labels.to_vec(), types.iter().copied().map(Some).collect());
            return recurse(|| self.record(value, &labels, types));
        }
        if let Some(constant) = self.constant(value) {
            return self.out.push_str(&spell_constant(&constant));
        }
        if let Some([name, argument]) = self.tagged(value) {
            return self.data(value, name, argument, shape, is_argument);
        }
        let (form, args) = self.target.form(value);
        let word = match (form, args) {
            ("b", &[truth]) => self.target.form(truth).0.to_owned(),
            ("⟨⟩", _) => "()".to_owned(),
            ("⟨_,_⟩" | "(_,_)", _) => {
                return recurse(|| {
                    self.record(value, &["1", "2"].map(String::from), vec![None; 2])
                });
            }
            ("λ_:_._" | "fix_:_._" | "λ_._", _) => "fn".to_owned(),
            ("cell(_)", &[address]) => {
                let address = self.target.number(address);
                let Some(contents) =
                    self.contents(value).filter(|_| !self.open_cells.contains(&address))
                else {
                    return self.out.push_str("...");
                };
                self.open_cells.insert(address);
                self.application("ref", contents, shape.map(|shape| shape.1[0]), is_argument);
                self.open_cells.remove(&address);
                return;
            }
            ("_(_)", &[_, wrapped]) if self.pair(wrapped).is_some() => {
                return self.exception(wrapped, is_argument);
            }
            _ => "-".to_owned(),
        };
        self.out.push_str(&word);
    }

    /// A functor's parameter is not hidden: it is only met as the type of an exception's argument.
    fn is_hidden(&self, head: Head) -> bool {
        let info = self.program.types.head(head);
        info.kind == HeadKind::Abstract && (!info.is_specified || info.representation.is_some())
    }

    fn application(&mut self, name: &str, argument: Term, type_: Option<Type>, is_argument: bool) {
        self.out.extend([if is_argument { "(" } else { "" }, name, " "]);
        recurse(|| self.value(argument, type_, true));
        self.out.push_str(if is_argument { ")" } else { "" });
    }

    fn record(&mut self, mut value: Term, labels: &[String], types: Vec<Option<Type>>) {
        let is_tuple = is_tuple(labels);
        self.out.push(if is_tuple { '(' } else { '{' });
        for (at, (label, type_)) in labels.iter().zip(types).enumerate() {
            self.out.push_str(if at > 0 { ", " } else { "" });
            if !is_tuple {
                self.out.extend([label, " = "]);
            }
            let [field, rest] =
                self.pair(value).filter(|_| at + 1 < labels.len()).unwrap_or([value; 2]);
            self.value(field, type_, false);
            value = rest;
        }
        self.out.push(if is_tuple { ')' } else { '}' });
    }

    fn exception(&mut self, wrapped: Term, is_argument: bool) {
        let Some([tag, argument]) = self.pair(wrapped) else { return };
        let name = match self.target.form(tag) {
            ("b", &[failure]) => self.target.engine.store().arg(failure, 0),
            (_, args) => args[1],
        };
        let name = self.target.text(name).to_owned();
        // A tag carries only its name, so the type is known if one declaration has that name.
        let declared = self.program.exceptions.iter().filter(|exception| exception.0 == name);
        match declared.map(|exception| exception.1).collect::<Vec<_>>()[..] {
            [Some(type_)] => self.application(&name, argument, Some(type_), is_argument),
            _ if self.target.form(argument).0 == "⟨⟩" => self.out.push_str(&name),
            _ => self.application(&name, argument, None, is_argument),
        }
    }

    fn list(&mut self, elements: Vec<Term>, type_: Option<Type>) {
        self.out.push('[');
        for (at, element) in elements.into_iter().enumerate() {
            self.out.push_str(if at > 0 && self.out.len() <= MAX_LENGTH { ", " } else { "" });
            recurse(|| self.value(element, type_, false));
        }
        self.out.push(']');
    }

    /// The elements of one of the prelude's vectors or arrays.
    fn sequence(&self, constructor: &str, argument: Term) -> Option<Vec<Term>> {
        match constructor {
            "Gavel.Vector" => {
                // A Braun tree: the path to an element is the bits of its position, lowest first.
                let [length, root] = self.pair(argument)?;
                let Constant::Integer(length) = self.constant(length)? else { return None };
                let element = |mut position: i64| {
                    let mut node = self.pair(self.constructed(root)?.1)?;
                    while position > 1 {
                        let child = self.pair(node[1])?[position as usize % 2];
                        (node, position) = (self.pair(self.constructed(child)?.1)?, position / 2);
                    }
                    Some(node[0])
                };
                (1..=length).map(element).collect()
            }
            "Gavel.Array" => {
                let (constructor, cells) = self.constructed(self.pair(argument)?[1])?;
                self.sequence(constructor, cells)?
                    .into_iter()
                    .map(|cell| self.contents(cell))
                    .collect()
            }
            _ => None,
        }
    }

    fn data(
        &mut self,
        value: Term,
        name: Term,
        argument: Term,
        shape: Option<(Head, Vec<Type>)>,
        is_argument: bool,
    ) {
        let types = &mut self.program.types;
        let actual = self.emitted.constructors[self.target.text(name)];
        // A sealed datatype has constructors of its own, whose arguments may be hidden.
        let sealed = shape
            .as_ref()
            .map(|shape| types.head(shape.0))
            .filter(|head| head.representation.is_some());
        let mut seen = sealed.into_iter().flat_map(|head| &head.constructors).copied();
        let seen = seen.find(|&each| types.unsealed_constructor(each) == actual);
        let info = types.constructor(seen.unwrap_or(actual)).clone();
        let indices =
            shape.filter(|shape| shape.0 == info.head).map_or(Vec::new(), |shape| shape.1);
        if types.head(info.head).kind == HeadKind::Code && self.code(value) {
            return;
        }
        let constructors = &self.program.types.head(info.head).constructors;
        if constructors.iter().map(|&c| &self.program.types.constructor(c).name).eq(["nil", "::"]) {
            return self.list(self.elements(value), indices.first().copied());
        }
        if let Some(elements) = self.sequence(&info.name, argument) {
            self.out.push_str(if is_argument { "(fromList" } else { "fromList" });
            self.list(elements, indices.first().copied());
            return self.out.push_str(if is_argument { ")" } else { "" });
        }
        let Some(declared) = info.argument else { return self.out.push_str(&info.name) };
        let types = &mut self.program.types;
        let (mut known, mut pending): (Substitution, Vec<_>) =
            (Substitution::default(), info.indices.into_iter().zip(indices).collect());
        while let Some((own, actual)) = pending.pop() {
            match (types.shape(own), types.shape(actual)) {
                (Some(own), Some(actual)) if own.0 == actual.0 => {
                    pending.extend(own.1.into_iter().zip(actual.1))
                }
                (None, _) => drop(known.insert(own, actual)),
                _ => {}
            }
        }
        let type_ = types.substitute(declared, &mut known);
        self.application(&info.name, argument, Some(type_), is_argument);
    }
}
