//! Prints a code value as source. The prelude's `h2f` is run to look under its binders.

use super::machine;
use super::parser::standard_fixity;
use super::syntax::Constant;
use super::value::Printer;
use crate::engine::Session;
use crate::term::{Term, recurse};
use rustc_hash::FxHashMap;

/// With a length after it, the name of the function that makes a tuple from nested pairs.
pub(super) const TUPLE: &str = "%0-tuple";

/// Code whose tree takes more steps to build is printed by its constructors.
const STEP_LIMIT: u64 = 200_000;

/// How tightly a piece of source holds together. Infix levels lie between the first two.
const OPEN: u8 = 0;
const APPLICATION: u8 = 11;
const ATOM: u8 = 12;

/// Each binder's height: how many binders lie below it on one path. Its name is made from that.
struct Heights {
    of_binder: FxHashMap<String, usize>,
}

impl Heights {
    fn name(&self, generated: &str) -> String {
        match self.of_binder.get(generated) {
            Some(_) if self.of_binder.values().all(|&height| height == 0) => "x".to_owned(),
            Some(height) => format!("x{height}"),
            None => format!("?{generated}"),
        }
    }
}

impl Printer<'_, '_> {
    /// False, with nothing printed, if `h2f` does not return.
    pub fn code(&mut self, value: Term) -> bool {
        let Some(tree) = self.first_order_tree(value) else { return false };
        let mut heights = Heights { of_binder: FxHashMap::default() };
        self.measure(tree, &mut heights);
        let source = self.source(tree, &heights, ATOM);
        self.out.extend(["`", &source]);
        true
    }

    fn first_order_tree(&mut self, code: Term) -> Option<Term> {
        let reply = self.target.make("τ", "1", &[]);
        let function = self.target.expression("_[_]", &[self.first_order?, reply]);
        let call = self.target.expression("_(_)", &[function, code]);
        let stack = self.target.make("K", "·", &[]);
        let state = self.target.make("S", "running(_;_;_)", &[self.store?, stack, call]);
        // A reduction forgets its engine's terms, so it gets an engine of its own.
        let main = &mut self.target.engine;
        let mut engine = Session::new(main.program());
        let state = engine.store_mut().import(main.store(), state, &mut FxHashMap::default());
        let last = machine::reduce(&mut engine, state, STEP_LIMIT).last;
        let last = main.store_mut().import(engine.store(), last, &mut FxHashMap::default());
        match self.target.form(last) {
            ("returned(_;_)", &[_, tree]) => Some(tree),
            _ => None,
        }
    }

    /// The name of a tree's constructor, and its one, two or three parts.
    fn node(&self, tree: Term) -> (String, Vec<Term>) {
        let (name, argument) = self.constructed(tree).unwrap_or(("FOASlift", tree));
        let parts = match (name, self.pair(argument)) {
            ("FOASif", Some([test, arms])) => {
                [test].into_iter().chain(self.pair(arms).into_iter().flatten()).collect()
            }
            ("FOASlift", _) | (_, None) => vec![argument],
            (_, Some(pair)) => pair.into(),
        };
        (name.to_owned(), parts)
    }

    fn generated_name(&self, name: Term) -> String {
        match self.constant(name) {
            Some(Constant::String(name)) => name,
            _ => String::new(),
        }
    }

    fn measure(&self, tree: Term, heights: &mut Heights) -> usize {
        let (name, parts) = self.node(tree);
        recurse(|| match name.as_str() {
            "FOASlam" | "FOASfix" => {
                let height = self.measure(parts[1], heights);
                heights.of_binder.insert(self.generated_name(parts[0]), height);
                height + 1
            }
            "FOASvar" | "FOASlift" => 0,
            _ => parts.iter().map(|&part| self.measure(part, heights)).max().unwrap_or(0),
        })
    }

    /// The source's name for a function that was lifted into code.
    fn function_name(&self, value: Term) -> Option<&str> {
        let ("λ_:_._", &[parameter, ..]) = self.target.form(self.erased(value)) else {
            return None;
        };
        self.emitted.functions.get(self.target.text(parameter)).map(String::as_str)
    }

    fn source(&mut self, tree: Term, heights: &Heights, place: u8) -> String {
        let (text, tightness) = recurse(|| self.piece(tree, heights));
        if tightness < place { format!("({text})") } else { text }
    }

    fn piece(&mut self, tree: Term, heights: &Heights) -> (String, u8) {
        let (name, parts) = self.node(tree);
        let bound = heights.name(&self.generated_name(parts[0]));
        let mut part = |at: usize| self.source(parts[at], heights, OPEN);
        match name.as_str() {
            "FOASvar" => (bound, ATOM),
            "FOAStup" => (format!("({}, {})", part(0), part(1)), ATOM),
            "FOASlam" => (format!("fn {bound} => {}", part(1)), OPEN),
            "FOASfix" => (format!("let val rec {bound} = {} in {bound} end", part(1)), ATOM),
            "FOASif" => (format!("if {} then {} else {}", part(0), part(1), part(2)), OPEN),
            "FOASapp" => self.applied(parts[0], parts[1], heights),
            _ => match self.function_name(parts[0]) {
                Some(name) if standard_fixity(name).is_some() => {
                    (format!("op {name}"), APPLICATION)
                }
                Some(name) => (name.to_owned(), ATOM),
                None => {
                    let text = self.show(parts[0], None);
                    let is_atom = !text.contains(' ') || text.starts_with(['(', '[', '"', '#']);
                    (text, if is_atom { ATOM } else { APPLICATION })
                }
            },
        }
    }

    fn applied(&mut self, function: Term, argument: Term, heights: &Heights) -> (String, u8) {
        let ((lift, lifted), (pair, operands)) = (self.node(function), self.node(argument));
        let operator =
            self.function_name(lifted[0]).filter(|_| lift == "FOASlift" && pair == "FOAStup");
        if let Some(length) = operator.and_then(|name| name.strip_prefix(TUPLE)?.parse().ok()) {
            let (mut items, mut rest) = (Vec::new(), argument);
            while let (true, &[first, second]) = (items.len() + 1 < length, &self.node(rest).1[..])
            {
                items.push(self.source(first, heights, OPEN));
                rest = second;
            }
            items.push(self.source(rest, heights, OPEN));
            return (format!("({})", items.join(", ")), ATOM);
        }
        if let Some(operator) = operator.map(str::to_owned)
            && let Some(fixity) = standard_fixity(&operator)
        {
            let level = fixity.level + 1;
            let left = self.source(operands[0], heights, level + u8::from(fixity.is_right));
            let right = self.source(operands[1], heights, level + u8::from(!fixity.is_right));
            return (format!("{left} {operator} {right}"), level);
        }
        let function = self.source(function, heights, APPLICATION);
        (format!("{function} {}", self.source(argument, heights, ATOM)), APPLICATION)
    }
}
