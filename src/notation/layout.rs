//! Lays a term out as a stream of tokens, with the parentheses that guards call for.

use super::forms::{Argument, Edges, Form, Forms, Symbol};
use super::lexer::{Lexicon, quote};
use super::precedence::{INJECTION, SIGNED};
use super::words::{continues_word, identifier_length, is_identifier};
use super::{Fixity, Notation};
use crate::term::{OpId, SortId, SortKind, Store, Term, View, recurse};
use std::ops::ControlFlow;

/// One step through a printed term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event<'a> {
    /// A subterm starts, inside any parentheses around it. `argument` is its place in its parent,
    /// and 0 for the whole term. A subterm that is left out has no events. Below a derived form,
    /// `argument` is the place in that form, whose arguments lie deeper in the term.
    Enter {
        term: Term,
        argument: usize,
    },
    Leave {
        term: Term,
    },
    /// A token that is a word, or a Greek letter.
    Keyword(&'a str),
    /// Any other token, or a parenthesis.
    Symbol(&'a str),
    Name(&'a str, SortId),
    /// A rule's metavariable, or an unknown.
    Metavariable(&'a str, SortId),
    /// An integer, or a string with its quotes.
    Literal(&'a str),
    Space,
}

impl<'a> Event<'a> {
    /// What it adds to the plain text.
    pub fn text(self) -> &'a str {
        match self {
            Event::Enter { .. } | Event::Leave { .. } => "",
            Event::Keyword(text) | Event::Symbol(text) | Event::Literal(text) => text,
            Event::Name(text, _) | Event::Metavariable(text, _) => text,
            Event::Space => " ",
        }
    }
}

/// Ways to write one subterm more plainly than guards call for.
pub(super) mod care {
    /// In parentheses, if it starts or ends with a subterm.
    pub const GROUP_OPEN: u8 = 1;
    /// In parentheses.
    pub const GROUP: u8 = 2;
    /// With no argument left out.
    pub const EXPLICIT: u8 = 4;
    /// With spaces between its parts.
    pub const SPACED: u8 = 8;
}

/// The care that each node of a term is written with, in prefix order.
#[derive(Clone, Copy)]
pub(super) enum Plan<'a> {
    Uniform(u8),
    Each(&'a [u8]),
}

pub(super) struct Layout<'a, Sink> {
    notation: &'a Notation,
    forms: &'a Forms,
    lexicon: &'a Lexicon,
    store: &'a Store,
    plan: Plan<'a>,
    sink: Sink,
    /// The last token, unless a space came after it.
    last: String,
    wants_space: bool,
    /// The subterms that start at the next token, which any space must come before.
    entering: Vec<(Term, usize)>,
}

impl Notation {
    /// Sends a term's events to a sink, until that breaks off.
    pub(super) fn lay_out(
        &self,
        store: &Store,
        term: Term,
        plan: Plan,
        sink: impl FnMut(Event) -> ControlFlow<()>,
    ) {
        let mode = if store.has_meta(term) { super::Mode::Rule } else { super::Mode::Term };
        let mut layout = Layout {
            notation: self,
            forms: self.forms(),
            lexicon: &self.dialect(mode).lexicon,
            store,
            plan,
            sink,
            last: String::new(),
            wants_space: false,
            entering: Vec::new(),
        };
        let _ = layout.term(term, 0, 0, Edges::default(), false);
    }
}

impl<'a, Sink: FnMut(Event) -> ControlFlow<()>> Layout<'a, Sink> {
    /// Writes the node that is at `position` in prefix order, where `guard` applies to its edges.
    /// `is_operand`: it is the `b` of `a b`, where people expect `f (λx. x)` and not `f λx. x`.
    fn term(
        &mut self,
        term: Term,
        argument: usize,
        position: usize,
        guard: Edges,
        is_operand: bool,
    ) -> ControlFlow<()> {
        let care = match self.plan {
            Plan::Uniform(care) => care,
            Plan::Each(each) => each[position],
        };
        let (view, sort) = (self.store.view(term), self.store.sort(term));
        let form = match view {
            View::Apply(op, args) => self.form(op, args, care),
            _ => None,
        };
        let is_injection = form.is_some_and(|form| form.injects().is_some());
        let (marks, is_open) = match (form, view) {
            (Some(form), _) => (form.marks, form.slot(0).or(form.last_slot()).is_some()),
            (_, View::Integer(..0)) => (Edges { left: SIGNED, right: 0 }, true),
            _ => (Edges::default(), false),
        };
        let is_wanted = care & care::GROUP != 0 || care & care::GROUP_OPEN != 0 && is_open;
        let runs_on = form.is_some_and(|form| {
            form.fixity == Fixity::Open
                && form.last_slot().is_some_and(|last| self.forms.sort(last).kind == SortKind::Data)
        });
        let is_wanted = is_wanted || is_operand && runs_on;
        let grouped = !self.forms.sort(sort).is_phrase
            && (guard.meets(marks) || is_wanted && position > 0 && !is_injection);
        if grouped {
            self.token(Event::Symbol("("))?;
        }
        self.entering.push((term, argument));
        match (view, form) {
            (View::Apply(_, args), Some(form)) => {
                let guard = if grouped { Edges::default() } else { guard };
                recurse(|| self.parts(form, args, position, guard, care))?;
            }
            (View::Apply(op, args), None) => recurse(|| self.unwritten(op, args, position))?,
            (View::Name(name), _) => self.token(Event::Name(name, sort))?,
            (View::Meta(name), _) => self.token(Event::Metavariable(name, sort))?,
            (View::Integer(value), _) => self.token(Event::Literal(&value.to_string()))?,
            (View::String(value), _) => self.token(Event::Literal(&quote(value)))?,
        }
        if self.entering.pop().is_none() {
            (self.sink)(Event::Leave { term })?;
        }
        if grouped {
            self.wants_space = false;
            self.token(Event::Symbol(")"))?;
        }
        ControlFlow::Continue(())
    }

    /// The form that leaves out the most of what print leaves out: the `·` of a list that has
    /// entries, and silent arguments.
    fn form(&self, op: OpId, args: &[Term], care: u8) -> Option<&'a Form> {
        let forms = self.forms;
        let mut all = forms.printed.get(op.index())?.iter().map(|&index| &forms.all[index]);
        let fullest = all.next()?;
        let facts = forms.sort(fullest.sort);
        if args.is_empty() {
            let is_alone = matches!(self.plan, Plan::Uniform(0)) && self.last.is_empty();
            let is_silent = facts.is_silent && facts.default == Some(op);
            let is_whole = is_alone && self.entering.is_empty() && !self.wants_space;
            return Some(fullest).filter(|_| !(is_silent && is_whole));
        }
        let list = facts.list.as_ref().filter(|list| list.extend.contains(&op));
        let shorter = list.map(|list| if list.grows_right { 0 } else { args.len() - 1 });
        let may_omit = |(index, argument): (usize, &Argument)| match *argument {
            Argument::Part(_) => true,
            Argument::Omitted(empty) => {
                let is_silent = forms.sort(self.store.sort(args[index])).is_silent;
                let is_implicit = self.notation.grammar.implicit(empty).is_some();
                self.store.op(args[index]) == Some(empty)
                    && (is_silent || is_implicit || shorter == Some(index))
                    && (care & care::EXPLICIT == 0 || forms.printed[empty.index()].is_empty())
            }
        };
        let usable = all.filter(|form| form.arguments.iter().enumerate().all(may_omit));
        Some(usable.min_by_key(|form| form.parts.len()).unwrap_or(fullest))
    }

    fn parts(
        &mut self,
        form: &Form,
        args: &[Term],
        mut position: usize,
        outer: Edges,
        care: u8,
    ) -> ControlFlow<()> {
        let mut argument = 0;
        position += 1;
        for (index, part) in form.parts.iter().enumerate() {
            self.wants_space |= part.spaced || index > 0 && care & care::SPACED != 0;
            if let Symbol::Token(terminal) = part.symbol {
                let text = self.forms.text(terminal).unwrap_or("");
                let event = if is_identifier(text) { Event::Keyword } else { Event::Symbol };
                self.token(event(text))?;
                continue;
            }
            while form.arguments[argument] != Argument::Part(index) {
                (argument, position) = (argument + 1, position + 1);
            }
            let mut guard = part.guard;
            guard.left |= if index == 0 { outer.left & !INJECTION } else { 0 };
            guard.right |= if index + 1 == form.parts.len() { outer.right } else { 0 };
            let is_operand = index == 1 && form.parts.len() == 2 && form.slot(0) == form.slot(1);
            self.term(args[argument], argument, position, guard, is_operand)?;
            position = position.saturating_add(self.store.size(args[argument]) as usize);
            argument += 1;
        }
        ControlFlow::Continue(())
    }

    /// Writes an operator that has no tokens: as nothing if it is silent, or else as a call.
    fn unwritten(&mut self, op: OpId, args: &[Term], mut position: usize) -> ControlFlow<()> {
        if self.notation.production(op).is_some() && args.is_empty() {
            return ControlFlow::Continue(());
        }
        self.token(Event::Keyword(&self.store.signature().op(op).name))?;
        for (index, &arg) in args.iter().enumerate() {
            self.token(Event::Symbol(if index == 0 { "(" } else { "," }))?;
            self.wants_space = index > 0;
            self.term(arg, index, position + 1, Edges::default(), false)?;
            position = position.saturating_add(self.store.size(arg) as usize);
        }
        if args.is_empty() { ControlFlow::Continue(()) } else { self.token(Event::Symbol(")")) }
    }

    fn token(&mut self, event: Event) -> ControlFlow<()> {
        let text = event.text();
        if !self.last.is_empty() && (self.wants_space || self.would_fuse(text)) {
            (self.sink)(Event::Space)?;
        }
        self.wants_space = false;
        for (term, argument) in self.entering.drain(..) {
            (self.sink)(Event::Enter { term, argument })?;
        }
        self.last.clear();
        self.last.push_str(text);
        (self.sink)(event)
    }

    /// Whether the last token would be read differently with this one right after it.
    fn would_fuse(&mut self, next: &str) -> bool {
        let length = self.last.len();
        let is_digit = |c: char| c.is_ascii_digit();
        let ends_in_word = self.last.ends_with(|c: char| c.is_ascii_alphabetic());
        if self.last.ends_with(is_digit) && next.starts_with(is_digit)
            || ends_in_word && next.starts_with(continues_word)
        {
            return true;
        }
        self.last.push_str(next);
        let both = self.last.as_str();
        let fuses = identifier_length(both) > length
            || self.lexicon.symbol(both, usize::MAX).is_some_and(|symbol| symbol.1 > length)
            || match both.as_bytes()[length - 1..] {
                [b'(', b'*', ..] => !self.lexicon.has_star_term(),
                [b'/', b'/', ..] => true,
                _ => false,
            };
        self.last.truncate(length);
        fuses
    }
}
