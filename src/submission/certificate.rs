//! Has the kernel check a certificate, and reads the claims that it prints back as terms.

use crate::kernel::{self, Checker};
use crate::notation::{quoted_length, unquote};
use crate::source::{Diagnostic, Place, Source};
use crate::term::{OpId, SortId, Store, Term, Terms, recurse};
use crate::theory::Theory;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(super) fn is_certificate(source: &Source) -> bool {
    source.text.trim_start().starts_with("gavel-certificate") || source.name.ends_with(".cert")
}

/// What the certificate derives.
pub(super) fn check(
    theory: &Theory,
    store: &mut Store,
    source: &Source,
) -> Result<Vec<Term>, kernel::Error> {
    let mut checker = Checker::new(theory.kernel.clone().expect("a loaded theory has a core"));
    let theorems = checker.read_certificate(source.text.as_bytes())?;
    let name = |op| (theory.signature.op(op).name.clone(), op);
    let ops = theory.signature.op_ids().map(name).collect();
    let mut reader = ClaimReader { store, ops, rest: "", bound: None };
    let shown = theorems.into_iter().map(|theorem| checker.show(theorem));
    let shown = shown.collect::<Result<Vec<_>, _>>()?;
    Ok(shown.iter().map(|claim| reader.claim(claim, theory.judgment_sort)).collect())
}

/// The kernel's refusal, at its line.
pub(super) fn refusal(source: &Arc<Source>, error: &kernel::Error) -> Diagnostic {
    let mut lines = source.text.split_inclusive('\n');
    let before = lines.by_ref().take(error.line().unwrap_or(1).saturating_sub(1));
    let start: usize = before.map(str::len).sum();
    let line = start..start + lines.next().unwrap_or_default().trim_end().len();
    Diagnostic::at(&Place::new(source, line), error.message())
}

/// The line of an accepted certificate's last claim.
pub(super) fn last_claim(source: &Arc<Source>) -> Place {
    let start = source.text.rfind("claim").unwrap_or_default();
    Place::new(source, start..start + source.text[start..].lines().next().unwrap_or_default().len())
}

/// Reads what [`Checker::show`] wrote, which is well formed.
struct ClaimReader<'a> {
    store: &'a mut Store,
    ops: FxHashMap<String, OpId>,
    rest: &'a str,
    /// The names that stand for `#0`, `#1.1` and so on, once they are being chosen.
    bound: Option<FxHashMap<&'a str, Term>>,
}

impl<'a> ClaimReader<'a> {
    /// The first reading puts the free names in the store, so that no bound name is spelt like one.
    fn claim(&mut self, text: &'a str, sort: SortId) -> Term {
        (self.rest, self.bound) = (text, None);
        self.term(sort);
        (self.rest, self.bound) = (text, Some(FxHashMap::default()));
        self.term(sort)
    }

    fn token(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let length = match text.as_bytes()[0] {
            b'(' | b')' => Some(1),
            b'"' => quoted_length(text),
            _ => text.find([' ', ')']),
        };
        let token;
        (token, self.rest) = text.split_at(length.unwrap_or(text.len()));
        token
    }

    fn term(&mut self, sort: SortId) -> Term {
        match (self.token(), &mut self.bound) {
            ("(", _) => {
                let term = recurse(|| self.application(sort));
                self.token();
                term
            }
            (name, Some(bound)) if name.starts_with('#') => {
                *bound.entry(name).or_insert_with(|| self.store.fresh_name(sort))
            }
            (name, _) => self.store.name(sort, &word(name)),
        }
    }

    fn application(&mut self, sort: SortId) -> Term {
        let head = self.token();
        if head.starts_with('#') {
            let (_sort, value) = (self.token(), word(self.token()));
            return match value.parse() {
                Ok(value) if head == "#int" => self.store.integer(sort, value),
                _ => self.store.string(sort, &value),
            };
        }
        let (op, signature) = (self.ops[&word(head)], self.store.signature().clone());
        let args: Terms = signature.op(op).args.iter().map(|&sort| self.term(sort)).collect();
        self.store.apply(op, &args)
    }
}

fn word(token: &str) -> String {
    token.starts_with('"').then(|| unquote(token)).flatten().unwrap_or_else(|| token.to_owned())
}
