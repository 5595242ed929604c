//! Builds and reads terms of a bundled calculus, by the notation of their productions.

use super::syntax::Constant;
use crate::engine::Session;
use crate::term::{OpId, SortId, Term, View};
use rustc_hash::FxHashMap;

pub(super) struct Target<'p> {
    pub engine: Session<'p>,
    /// Each operator's notation, with `_` for its arguments; for an injection, its argument's sort.
    notations: Vec<String>,
    found: FxHashMap<(&'static str, &'static str, Option<SortId>), OpId>,
    /// How many names have been made from each word.
    spellings: FxHashMap<String, usize>,
}

impl<'p> Target<'p> {
    pub fn new(engine: Session<'p>) -> Self {
        let signature = engine.store().signature();
        let notation = |op: &crate::term::Op| {
            // The core theory tells like notations apart as `sort.notation` and `sort.notation.2`.
            let sort = format!("{}.", signature.sort(op.sort).name);
            let name = op.name.trim_start_matches(&sort);
            let numbered =
                name.rsplit_once('.').filter(|(_, number)| number.parse::<u32>().is_ok());
            numbered.map_or(name, |(name, _)| name).to_owned()
        };
        let notations = signature.ops.iter().map(notation).collect();
        Self { engine, notations, found: FxHashMap::default(), spellings: FxHashMap::default() }
    }

    pub fn sort(&self, name: &str) -> SortId {
        let signature = self.engine.store().signature();
        let found = signature.sort_ids().find(|&sort| signature.sort(sort).name == name);
        found.unwrap_or_else(|| panic!("the bundled calculus has no sort {name}"))
    }

    pub fn make(&mut self, sort: &'static str, notation: &'static str, args: &[Term]) -> Term {
        let key = (
            sort,
            notation,
            args.get(args.len().min(2).wrapping_sub(1)).map(|&arg| self.engine.store().sort(arg)),
        );
        let sorts = || args.iter().map(|&arg| self.engine.store().sort(arg));
        let signature = self.engine.store().signature();
        let fits = |&op: &OpId| sorts().eq(signature.op(op).args.iter().copied());
        let op = self.found.get(&key).copied().filter(fits).unwrap_or_else(|| {
            let wanted = self.sort(sort);
            let mut ops = signature.op_ids().filter(|&op| signature.op(op).sort == wanted);
            let found = ops.find(|op| self.notations[op.index()] == notation && fits(op));
            found.unwrap_or_else(|| {
                panic!("the bundled calculus has no {sort} of the form {notation}")
            })
        });
        self.found.insert(key, op);
        self.engine.store_mut().apply(op, args)
    }

    pub fn expression(&mut self, notation: &'static str, args: &[Term]) -> Term {
        self.make("e", notation, args)
    }

    pub fn sequence(&mut self, sort: &'static str, items: impl IntoIterator<Item = Term>) -> Term {
        let empty = self.make(sort, "nil", &[]);
        items.into_iter().fold(empty, |list, item| self.make(sort, "snoc", &[list, item]))
    }

    pub fn name(&mut self, sort: &str, spelling: &str) -> Term {
        let sort = self.sort(sort);
        self.engine.store_mut().name(sort, spelling)
    }

    /// A new name that recalls the source's. Its number keeps it from being a keyword.
    pub fn fresh(&mut self, sort: &str, source: &str) -> Term {
        let word = match source.rsplit('.').next().unwrap_or(source) {
            "::" => "cons".to_owned(),
            last => last.chars().filter(char::is_ascii_alphanumeric).collect(),
        };
        let word = if word.starts_with(char::is_alphabetic) { word } else { format!("op{word}") };
        // The notation tells constructors from variables by their capitals.
        let (initial, rest) = word.split_at(1);
        let word = match sort {
            "c" | "T" | "K" => initial.to_ascii_uppercase() + rest,
            _ => initial.to_ascii_lowercase() + rest,
        };
        let count = self.spellings.entry(word.clone()).or_default();
        *count += 1;
        let spelling = format!("{word}_{count}");
        self.name(sort, &spelling)
    }

    /// The notation of a constant in the sort `b`, and its argument.
    pub fn constant(&mut self, constant: &Constant) -> (&'static str, Term) {
        match constant {
            Constant::Integer(value) => ("i", self.integer(*value)),
            Constant::String(text) => ("s", self.string(text)),
            Constant::Character(c) => ("character(_)", self.string(&c.to_string())),
        }
    }

    pub fn string(&mut self, text: &str) -> Term {
        let sort = self.sort("s");
        self.engine.store_mut().string(sort, text)
    }

    pub fn integer(&mut self, value: i64) -> Term {
        let sort = self.sort("i");
        self.engine.store_mut().integer(sort, value)
    }

    /// The notation of a term's outermost operator, and its arguments.
    pub fn form(&self, term: Term) -> (&str, &[Term]) {
        match self.engine.store().view(term) {
            View::Apply(op, args) => (&self.notations[op.index()], args),
            _ => ("", &[]),
        }
    }

    /// The spelling of a name, or the contents of a string.
    pub fn text(&self, term: Term) -> &str {
        match self.engine.store().view(term) {
            View::Name(text) | View::String(text) => text,
            _ => "",
        }
    }

    pub fn number(&self, term: Term) -> i64 {
        match self.engine.store().view(term) {
            View::Integer(value) => value,
            _ => 0,
        }
    }
}
