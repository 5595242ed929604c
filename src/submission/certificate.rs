//! Has the kernel check a certificate, or the refuter a refutation, and reads their claims back as terms.

use crate::engine::{Derived, Session, Step};
use crate::kernel::{self, Checker};
use crate::notation::{quoted_length, unquote};
use crate::refuter;
use crate::source::{Diagnostic, Place, Source};
use crate::term::{OpId, SortId, Store, Term, Terms, View, recurse};
use crate::theory::{Part, Role, Theory};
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
    let mut reader = ClaimReader::new(store);
    let shown = theorems.into_iter().map(|theorem| checker.show(theorem));
    let shown = shown.collect::<Result<Vec<_>, _>>()?;
    Ok(shown.iter().map(|claim| reader.claim(claim, theory.judgment_sort)).collect())
}

pub(super) fn is_refutation(source: &Source) -> bool {
    refuter::is_refutation(source.text.as_bytes()) || source.name.ends_with(".refutation")
}

/// What a refutation shows to be false, in the calculus's notation.
pub(super) fn check_refutation(
    theory: &Theory,
    source: &Source,
    width: usize,
) -> Result<Vec<String>, kernel::Error> {
    let core = theory.kernel.as_deref().expect("a loaded theory has a core");
    let (claims, mut store) = (refuter::check(core, source.text.as_bytes())?, theory.new_store());
    let mut reader = ClaimReader::new(&mut store);
    let mut describe = |claim| match str::strip_prefix(claim, "(#part ") {
        Some(rest) => reader.part(theory, rest, width),
        None => {
            let judgment = reader.claim(claim, theory.judgment_sort);
            format!("not derivable: {}", theory.notation.print_short(reader.store, judgment, width))
        }
    };
    Ok(claims.iter().map(|claim| describe(claim)).collect())
}

/// Puts a certificate's steps in an engine, and gives its claims. None unless the kernel accepts it.
pub(crate) fn replay(engine: &mut Session, source: &Source) -> Option<Vec<Derived>> {
    let theory = engine.theory();
    check(theory, &mut theory.new_store(), Some(source).filter(|it| is_certificate(it))?).ok()?;
    let signature = &theory.signature;
    let ops: FxHashMap<_, _> = signature.op_ids().map(|op| (&signature.op(op).name, op)).collect();
    let sort = |name: &String| signature.sort_ids().find(|&it| signature.sort(it).name == *name);
    let (mut terms, mut steps, mut claims) = (Vec::new(), Vec::new(), Vec::new());
    for line in source.text.lines() {
        let words = words(line);
        let [keyword, number, name, rest @ ..] = &words[..] else { continue };
        match (keyword.as_str(), rest) {
            ("term", _) => {
                terms.push(engine.store_mut().apply(*ops.get(name)?, &cite(&terms, rest)?))
            }
            ("name", [text]) => terms.push(engine.store_mut().name(sort(name)?, text)),
            ("int", [text]) => {
                terms.push(engine.store_mut().integer(sort(name)?, text.parse().ok()?))
            }
            ("string", [text]) => terms.push(engine.store_mut().string(sort(name)?, text)),
            ("step", _) => {
                let mut halves = rest.split(|word| word == "from");
                let values = cite(&terms, halves.next()?)?;
                let cited = cite(&steps, halves.next().unwrap_or_default())?;
                let rule = theory.rule_named(name)?;
                steps.push(engine.add_step(Step { rule, values: &values, cited: &cited }));
            }
            ("claim", []) => {
                let step = *steps.get(number.parse::<usize>().ok()?)?;
                claims.push(engine.certify(step, *terms.get(name.parse::<usize>().ok()?)?).ok()?);
            }
            _ => {}
        }
    }
    Some(claims)
}

fn words(mut line: &str) -> Vec<String> {
    let mut found = Vec::new();
    loop {
        line = line.trim_start();
        let length = if line.starts_with('"') {
            quoted_length(line)
        } else {
            line.find(char::is_whitespace)
        };
        let (token, rest) = line.split_at(length.unwrap_or(line.len()));
        if token.is_empty() {
            return found;
        }
        found.push(word(token));
        line = rest;
    }
}

fn cite<T: Copy>(earlier: &[T], numbers: &[String]) -> Option<Vec<T>> {
    numbers.iter().map(|number| earlier.get(number.parse::<usize>().ok()?).copied()).collect()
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
    fn new(store: &'a mut Store) -> Self {
        let signature = store.signature();
        let ops = signature.op_ids().map(|op| (signature.op(op).name.clone(), op)).collect();
        ClaimReader { store, ops, rest: "", bound: None }
    }

    /// Describes a claim that a part of a property has no solution, given what follows `(#part`.
    fn part(&mut self, theory: &Theory, text: &'a str, width: usize) -> String {
        self.rest = text;
        let (name, number) = (word(self.token()), self.token().parse::<usize>());
        let property = theory.properties.iter().find(|property| property.name == name);
        let property = property.expect("the core theory has no other properties");
        let part = &Part::all(property)[number.expect("the refuter prints a number")];
        let (mut values, mut unknowns) = (Vec::new(), Vec::new());
        for variable in part.variables.iter().map(|&it| &property.variables[it]) {
            self.token();
            let value = self.claim(self.rest, variable.sort);
            let is_unknown = |&part: &Term| matches!(self.store.view(part), View::Meta(_));
            unknowns.extend(self.store.subterms(value).into_iter().filter(is_unknown));
            values.push((&variable.name, value));
        }
        // A variable that may be anything goes unsaid. An unknown that stands twice narrows the claim.
        let is_free = |value: Term| unknowns.iter().filter(|&&it| it == value).count() == 1;
        let shown = values.iter().filter(|&&(_, value)| !is_free(value));
        let print = |value| theory.notation.print_short(self.store, value, width);
        let shown: Vec<_> =
            shown.map(|&(name, value)| format!("{name} = {}", print(value))).collect();
        let count = property.alternatives.len();
        let what = match part.role {
            Role::Premises => format!("the premises of {name} fail"),
            Role::Alternative(_) if count == 1 => format!("the conclusion of {name} fails"),
            Role::Alternative(at) => format!("alternative {} of {count} of {name} fails", at + 1),
            Role::Unless(None) => format!("a `not` in the premises of {name} holds"),
            Role::Unless(Some(at)) => format!("a `not` in alternative {} of {name} holds", at + 1),
        };
        if shown.is_empty() { what } else { format!("{what} for {}", shown.join("; ")) }
    }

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
            (name, _) if name.starts_with("#?") => self.store.meta(sort, &name[1..]),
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
