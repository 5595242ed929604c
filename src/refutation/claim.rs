//! Writes the first half of a refutation: what it claims, with names as they were written.

use crate::kernel::quote;
use crate::term::{SortId, Store, Term, View, recurse};
use rustc_hash::FxHashMap;

pub(super) struct Claims<'s> {
    store: &'s Store,
    lines: Vec<String>,
    numbers: FxHashMap<Term, usize>,
    terms: usize,
    claims: usize,
}

impl<'s> Claims<'s> {
    pub fn new(store: &'s Store) -> Self {
        let lines = vec!["gavel-refutation 1".to_owned()];
        Claims { store, lines, numbers: FxHashMap::default(), terms: 0, claims: 0 }
    }

    pub fn text(&self) -> String {
        self.lines.join("\n") + "\n"
    }

    pub fn add_judgment(&mut self, judgment: Term) {
        let term = self.term(judgment);
        self.add_claim("claim", term.to_string());
    }

    /// Each variable of the part has a value, or is an unknown of a sort.
    pub fn add_part(&mut self, property: &str, part: usize, values: &[Result<Term, SortId>]) {
        let mut line = format!("{} {part}", quote(property));
        for value in values {
            let number = match *value {
                Ok(term) => self.term(term),
                Err(sort) => self.add_term("unknown", self.sort(sort)),
            };
            line += &format!(" {number}");
        }
        self.add_claim("part", line);
    }

    fn add_claim(&mut self, keyword: &str, rest: String) {
        self.lines.push(format!("{keyword} {} {rest}", self.claims));
        self.claims += 1;
    }

    fn add_term(&mut self, keyword: &str, rest: String) -> usize {
        self.lines.push(format!("{keyword} {} {rest}", self.terms));
        self.terms += 1;
        self.terms - 1
    }

    fn sort(&self, sort: SortId) -> String {
        quote(&self.store.signature().sort(sort).name).into_owned()
    }

    fn term(&mut self, term: Term) -> usize {
        if let Some(&number) = self.numbers.get(&term) {
            return number;
        }
        let (store, sort) = (self.store, self.sort(self.store.sort(term)));
        let number = match store.view(term) {
            View::Apply(op, args) => {
                let mut line = quote(&store.signature().op(op).name).into_owned();
                for &arg in args {
                    line += &format!(" {}", recurse(|| self.term(arg)));
                }
                self.add_term("term", line)
            }
            View::Name(name) => self.add_term("name", format!("{sort} {}", quote(name))),
            View::Integer(value) => self.add_term("int", format!("{sort} {value}")),
            View::String(text) => self.add_term("string", format!("{sort} {}", quote(text))),
            View::Meta(_) => self.add_term("unknown", sort),
        };
        *self.numbers.entry(term).or_insert(number)
    }
}
