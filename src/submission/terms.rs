//! Reads the judgments and abbreviations of a written derivation, each in the light of those before.

use crate::notation::{Cause, Options, ParseError, Parser};
use crate::source::{Diagnostic, Place, Source, floor_boundary};
use crate::term::{OpId, SortId, Store, Term, View};
use crate::theory::{JudgmentKind, Pattern, Rule, Theory};
use rustc_hash::FxHashMap;
use std::sync::Arc;

const MOST_JUDGMENT_BYTES: usize = 16 << 20;
const MOST_TERMS: usize = 1 << 25;

pub(super) struct TermReader<'a> {
    theory: &'a Theory,
    store: &'a mut Store,
    source: &'a Arc<Source>,
    parser: Parser<'a>,
    abbreviations: FxHashMap<String, Term>,
    /// A name that a premise has free takes its sort from the binder that a step below opened.
    opened: FxHashMap<String, SortId>,
    /// What each entry of `opened` replaced.
    hidden: Vec<(String, Option<SortId>)>,
    /// The values of the parameters, which a premise has from the step below it.
    parameters: Vec<Term>,
}

impl<'a> TermReader<'a> {
    pub fn new(theory: &'a Theory, store: &'a mut Store, source: &'a Arc<Source>) -> Self {
        let (abbreviations, opened, hidden, parameters) = Default::default();
        Self {
            theory,
            store,
            source,
            parser: theory.notation.parser(),
            abbreviations,
            opened,
            hidden,
            parameters,
        }
    }

    fn parse(
        &mut self,
        start: usize,
        sort: SortId,
        root: Option<OpId>,
    ) -> Result<(Term, usize), ParseError> {
        let options = Options {
            root,
            hints: Some(&self.opened),
            abbreviations: Some(&self.abbreviations),
            parameters: &self.parameters,
            ..Options::default()
        };
        let text = &self.source.text[..self.horizon(start)];
        self.parser.parse_prefix(self.store, text, start, sort, &options)
    }

    /// Where the text that starts here must have ended.
    fn horizon(&self, start: usize) -> usize {
        floor_boundary(&self.source.text, start + MOST_JUDGMENT_BYTES)
    }

    fn within_limits(
        &self,
        start: usize,
        read: Result<(Term, usize), ParseError>,
    ) -> Result<(Term, usize), Diagnostic> {
        let limit = |message| {
            Err(Diagnostic::at(&Place::new(self.source, start..start), message).past_limit())
        };
        if self.store.count() > MOST_TERMS {
            return limit(format!("a file may hold {MOST_TERMS} distinct terms at most"));
        }
        let seen = &self.source.text[..self.horizon(start)];
        let stop = read.as_ref().map_or_else(|error| error.span.end, |(_, end)| *end);
        let is_cut =
            || self.theory.notation.skip_blanks(seen, stop).is_ok_and(|at| at == seen.len());
        if seen.len() < self.source.text.len() && is_cut() {
            return limit(format!(
                "a judgment may be {} MiB long at most",
                MOST_JUDGMENT_BYTES >> 20
            ));
        }
        read.map_err(|error| error.at(&Place::whole(self.source)))
    }

    /// Reads a judgment, and gives the offset of what follows it.
    pub fn judgment(&mut self, start: usize) -> Result<(Term, usize), Diagnostic> {
        let (theory, sort) = (self.theory, self.theory.judgment_sort);
        let mut read = self.parse(start, sort, None);
        if read.as_ref().is_err_and(|error| error.cause == Cause::Ambiguity) {
            // `· : ·` may be either of two judgments, and the rule will say which.
            let mut forms = theory
                .judgments
                .values()
                .filter(|it| it.kind == JudgmentKind::Declared && !it.is_auxiliary);
            read =
                forms.find_map(|form| self.parse(start, sort, Some(form.op)).ok()).map_or(read, Ok);
        }
        self.within_limits(start, read)
    }

    /// The judgment at `start` as one of this form, if it can be read so.
    pub fn prefer(&mut self, judgment: Term, start: usize, form: OpId) -> Term {
        if self.store.op(judgment) == Some(form) {
            return judgment;
        }
        self.parse(start, self.theory.judgment_sort, Some(form)).map_or(judgment, |(term, _)| term)
    }

    /// Why a judgment is about something that is no term of the calculus, if it is.
    pub fn ill_formed(&self, judgment: Term) -> Option<String> {
        crate::theory::ill_formed(self.theory, self.store, judgment)
    }

    /// From now on, a judgment that leaves out a parameter has it from this one.
    pub fn inherit_parameters(&mut self, below: Option<Term>) {
        let values = below.map(|judgment| self.theory.notation.parameters(self.store, judgment));
        self.parameters = values.unwrap_or_default();
    }

    /// Reads the body of an abbreviation, and gives the offset of what follows it.
    pub fn define(&mut self, name: &str, start: usize) -> Result<usize, Diagnostic> {
        let stem = name[1..].trim_end_matches(|c: char| c.is_ascii_digit() || "_'".contains(c));
        let named = self.theory.notation.sort_named(stem).map(|sort| self.parse(start, sort, None));
        let read = match named {
            Some(Ok(read)) => Ok(read),
            Some(Err(error)) => self.of_any_sort(start).or(Err(error)),
            None => self.of_any_sort(start),
        };
        let (term, end) = self.within_limits(start, read)?;
        self.abbreviations.insert(name.to_owned(), term);
        Ok(end)
    }

    /// Takes the narrowest sort that fits, since it can stand for the wider ones, and then the
    /// richest. If none fits, gives the error of the one that got furthest.
    fn of_any_sort(&mut self, start: usize) -> Result<(Term, usize), ParseError> {
        let sorts = self.theory.user_sorts();
        let reads: Vec<_> = sorts.map(|sort| self.parse(start, sort, None)).collect();
        let merit = |read: &Result<(Term, usize), ParseError>| match read {
            Ok((term, end)) => {
                let constructors = self.theory.constructors(self.store.sort(*term)).len();
                (true, *end, u32::MAX - self.store.size(*term), constructors)
            }
            Err(error) => (false, error.span.start, 0, 0),
        };
        reads.into_iter().rev().max_by_key(merit).expect("a calculus has a sort")
    }

    /// Notes the names that a step's rule takes out of their binders, until [`Self::close_binders`].
    pub fn open_binders(&mut self, judgment: Term, rule: Option<&Rule>) -> usize {
        let mark = self.hidden.len();
        if let Some(rule) = rule.filter(|rule| self.store.op(judgment) == Some(rule.conclusion.op))
        {
            for (index, pattern) in rule.conclusion.args.iter().enumerate() {
                self.open_in(pattern, self.store.arg(judgment, index));
            }
        }
        mark
    }

    fn open_in(&mut self, pattern: &Pattern, term: Term) {
        let Some(op) = pattern.op().filter(|&op| self.store.op(term) == Some(op)) else { return };
        for binder in &self.theory.signature.op(op).binders {
            for name in self.store.declared(self.store.arg(term, binder.arg)) {
                if let View::Name(spelling) = self.store.view(name) {
                    let hidden = self.opened.insert(spelling.to_owned(), self.store.sort(name));
                    self.hidden.push((spelling.to_owned(), hidden));
                }
            }
        }
        for (index, pattern) in pattern.args().iter().enumerate() {
            self.open_in(pattern, self.store.arg(term, index));
        }
    }

    pub fn close_binders(&mut self, mark: usize) {
        for (spelling, hidden) in self.hidden.drain(mark..).rev() {
            match hidden {
                Some(sort) => self.opened.insert(spelling, sort),
                None => self.opened.remove(&spelling),
            };
        }
    }
}
