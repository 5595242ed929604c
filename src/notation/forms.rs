//! Productions with every option spelt out: the context-free grammar that is really parsed.
//!
//! No form is empty. A production with an optional slot has one form with it and one without.

use super::lists::{ListShape, shorter_list};
use super::spellings::ascii_spellings;
use super::words::is_bracket;
use super::{Fixity, Grammar, Item, Production, precedence};
use crate::term::{OpId, Signature, SortId, SortKind};
use indexmap::IndexSet;
use std::ops::Range;

/// What a parse pays, on the scale of [`Production::cost`].
pub(super) mod cost {
    pub const INJECTION: u64 = 1;
    /// So that `(a, b)` is a pair if it can be, and not a list in parentheses.
    pub const GROUPED_LIST: u64 = 1;
    pub const NEGATIVE: u64 = 3;
    pub const OMISSION: u64 = 4;
    /// A token read as something other than itself.
    pub const RESPELLING: u64 = 1 << 8;
    /// A built-in form that any other reading of the text comes before.
    pub const LAST_RESORT: u32 = 1 << 18;
    /// A sequence's metavariable, where an element is wanted.
    pub const LIFTED: u64 = 1 << 21;
    /// One step down the order of preference among a name's sorts, which outweighs all the rest.
    pub const NAME: u64 = 1 << 24;
    /// A form of the whole text's sort that is not the one asked for.
    pub const OTHER_ROOT: u64 = 1 << 56;
}

/// Beyond this many optional slots, a production's are left out one at a time or all together.
const FREELY_OPTIONAL: usize = 6;

/// A kind of token. The first few are fixed, then comes one for each sort, then the grammar's.
pub(super) type Terminal = u32;
pub(super) const END: Terminal = 0;
/// The digits of a negative number.
pub(super) const DIGITS: Terminal = 1;

/// A token that is a whole term of a sort.
pub(super) fn atom(sort: SortId) -> Terminal {
    2 + Terminal::from(sort.0)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Token(Terminal),
    Slot(SortId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub symbol: Symbol,
    pub spaced: bool,
    /// The marks that a term here must not have on its left edge, and on its right.
    pub guard: Edges,
}

/// Two sets of marks, one for each edge of a phrase. See [`precedence`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edges {
    pub left: u64,
    pub right: u64,
}

impl Edges {
    pub fn meets(self, other: Edges) -> bool {
        self.left & other.left | self.right & other.right != 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Argument {
    Part(usize),
    Omitted(OpId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Apply(OpId),
    Group,
    Negative,
    /// The whole text.
    Accept,
}

#[derive(Clone, Debug)]
pub(super) struct Form {
    pub sort: SortId,
    pub meaning: Meaning,
    pub parts: Vec<Part>,
    pub arguments: Vec<Argument>,
    pub fixity: Fixity,
    pub rules_only: bool,
    pub cost: u64,
    /// The marks that it adds to its edges.
    pub marks: Edges,
}

impl Form {
    fn new(sort: SortId, meaning: Meaning, symbols: &[Symbol], cost: u64) -> Self {
        let part = |&symbol| Part { symbol, spaced: false, guard: Edges::default() };
        let (parts, arguments) = (symbols.iter().map(part).collect(), Vec::new());
        let (fixity, marks) = (Fixity::Open, Edges::default());
        Self { sort, meaning, parts, arguments, fixity, rules_only: false, cost, marks }
    }

    pub fn slot(&self, index: usize) -> Option<SortId> {
        match self.parts.get(index)?.symbol {
            Symbol::Slot(sort) => Some(sort),
            Symbol::Token(_) => None,
        }
    }

    pub fn last_slot(&self) -> Option<SortId> {
        self.slot(self.parts.len() - 1)
    }

    /// The sort that it invisibly turns into its own, if that is all it does.
    pub fn injects(&self) -> Option<SortId> {
        self.slot(0).filter(|_| self.parts.len() == 1 && self.meaning != Meaning::Accept)
    }
}

pub(super) struct Forms {
    /// The form at a sort's index accepts that sort.
    pub all: Vec<Form>,
    tokens: IndexSet<String>,
    pub sorts: Vec<SortFacts>,
    /// For each operator, the forms of the production that prints it; the fullest first.
    pub printed: Vec<Vec<usize>>,
    pub name_sorts: Vec<SortId>,
}

pub(super) struct SortFacts {
    pub kind: SortKind,
    pub is_phrase: bool,
    pub list: Option<ListShape>,
    /// What a slot of this sort holds when it is left out.
    pub default: Option<OpId>,
    /// Whether that is left out in print too.
    pub is_silent: bool,
    /// The sorts that a term of this sort can be invisibly turned into, itself among them.
    pub fits: Vec<SortId>,
    /// The sort that it is part of if it is a context, and otherwise itself.
    pub whole: SortId,
    /// The sort of its elements, if it is a sequence.
    pub element: Option<SortId>,
}

impl Forms {
    pub fn new(signature: &Signature, grammar: &Grammar) -> Self {
        let facts = |sort| {
            let list = grammar.list_shape(signature, sort);
            let mut productions = grammar.productions.iter();
            let silent = productions.find(|p| p.silent && signature.op(p.op).sort == sort);
            SortFacts {
                kind: signature.sort(sort).kind,
                is_phrase: grammar.phrase_sorts.contains(&sort),
                default: silent.map(|silent| silent.op).or(list.as_ref().map(|list| list.empty)),
                is_silent: silent.is_some(),
                list,
                fits: vec![sort],
                whole: grammar.contexts.iter().find(|it| it.0 == sort).map_or(sort, |it| it.1),
                element: grammar.sequences.iter().find(|it| it.0 == sort).map(|it| it.1),
            }
        };
        let accept = |sort| Form::new(sort, Meaning::Accept, &[Symbol::Slot(sort)], 1);
        let is_names = |&sort: &SortId| signature.sort(sort).kind == SortKind::Names;
        let mut forms = Self {
            all: signature.sort_ids().map(accept).collect(),
            tokens: IndexSet::new(),
            sorts: signature.sort_ids().map(facts).collect(),
            printed: vec![Vec::new(); signature.ops.len()],
            name_sorts: signature.sort_ids().filter(is_names).collect(),
        };
        for production in &grammar.productions {
            forms.add_production(signature, grammar, production);
        }
        for sort in signature.sort_ids() {
            forms.add_built_in(sort);
        }
        forms.close_injections();
        precedence::mark(&mut forms);
        forms
    }

    pub fn sort(&self, sort: SortId) -> &SortFacts {
        &self.sorts[sort.index()]
    }

    pub fn fits(&self, inner: SortId, outer: SortId) -> bool {
        self.sort(inner).fits.contains(&outer)
    }

    pub fn terminal_count(&self) -> usize {
        2 + self.sorts.len() + self.tokens.len()
    }

    pub fn terminal(&self, token: &str) -> Option<Terminal> {
        Some((2 + self.sorts.len() + self.tokens.get_index_of(token)?) as Terminal)
    }

    /// How a terminal is written, if it is one of the grammar's tokens.
    pub fn text(&self, terminal: Terminal) -> Option<&str> {
        Some(&self.tokens[(terminal as usize).checked_sub(2 + self.sorts.len())?])
    }

    fn token(&mut self, text: &str) -> Symbol {
        let index = self.tokens.insert_full(text.to_owned()).0;
        Symbol::Token((2 + self.sorts.len() + index) as Terminal)
    }

    fn add_built_in(&mut self, sort: SortId) {
        if !self.sort(sort).is_phrase {
            let symbols = [self.token("("), Symbol::Slot(sort), self.token(")")];
            let cost = if self.sort(sort).list.is_some() { cost::GROUPED_LIST } else { 0 };
            self.all.push(Form::new(sort, Meaning::Group, &symbols, cost));
        }
        if self.sort(sort).kind == SortKind::Integers {
            let symbols = [self.token("-"), Symbol::Token(DIGITS)];
            self.all.push(Form::new(sort, Meaning::Negative, &symbols, cost::NEGATIVE));
        }
    }

    fn add_production(&mut self, signature: &Signature, grammar: &Grammar, written: &Production) {
        let op = signature.op(written.op);
        let has_slot = |&index: &usize| written.fixed.iter().all(|fixed| fixed.0 != index);
        let mut sorts = (0..op.args.len()).filter(has_slot).map(|index| op.args[index]);
        let mut parts = Vec::new();
        for item in &written.items {
            let (symbol, spaced) = match item {
                Item::Token { text, spaced } => (self.token(text), *spaced),
                Item::Slot { spaced } => match sorts.next() {
                    Some(sort) => (Symbol::Slot(sort), *spaced),
                    None => return,
                },
            };
            parts.push(Part { symbol, spaced, guard: Edges::default() });
        }
        let list = self.sort(op.sort).list.as_ref().filter(|l| l.extend.contains(&written.op));
        let shorter = list.and_then(|list| shorter_list(signature, written, list.grows_right));
        let first = self.all.len();
        for dropped in self.omissions(op.sort, written, &parts, shorter) {
            let form = self.form_without(op.sort, written, &parts, &dropped);
            self.all.extend(form);
        }
        let added = first..self.all.len();
        let is_implicit = |fixed: &(usize, OpId)| grammar.implicit(fixed.1).is_some();
        let is_short = !written.fixed.is_empty() && written.fixed.iter().all(is_implicit);
        if self.printed[written.op.index()].is_empty() || is_short {
            self.printed[written.op.index()].extend(added.clone());
        }
        for index in added {
            self.add_bracket_spelling(grammar, index);
        }
    }

    /// Each set of parts that may be left out together, the empty set first.
    fn omissions(
        &self,
        sort: SortId,
        written: &Production,
        parts: &[Part],
        shorter_list: Option<Range<usize>>,
    ) -> Vec<Vec<usize>> {
        let is_optional = |&index: &usize| match parts[index].symbol {
            Symbol::Slot(_) if written.fixity == Fixity::Tightest && index == 0 => false,
            // Or `Γ ,` would be a list.
            Symbol::Slot(slot) if slot == sort && (index == 0 || index == parts.len() - 1) => false,
            Symbol::Slot(slot) => self.sort(slot).default.is_some(),
            Symbol::Token(_) => false,
        };
        let mut options: Vec<Vec<usize>> = shorter_list.into_iter().map(Vec::from_iter).collect();
        options.extend((0..parts.len()).filter(is_optional).map(|index| vec![index]));
        let mut sets = vec![Vec::new()];
        if options.len() <= FREELY_OPTIONAL {
            for option in &options {
                let larger: Vec<_> = sets.iter().map(|set| [&set[..], option].concat()).collect();
                sets.extend(larger);
            }
        } else {
            sets.push(options.concat());
            sets.extend(options);
        }
        let is_punctuation = |index: usize| match parts[index].symbol {
            Symbol::Token(token) => matches!(self.text(token), Some(";" | "," | "|" | "∣")),
            Symbol::Slot(_) => false,
        };
        for index in 0..sets.len() {
            let mut set = sets[index].clone();
            let mut slot = 0;
            while set.contains(&slot) && set.contains(&(slot + 2)) && is_punctuation(slot + 1) {
                set.push(slot + 1);
                sets.push(set.clone());
                slot += 2;
            }
        }
        sets
    }

    fn form_without(
        &self,
        sort: SortId,
        written: &Production,
        parts: &[Part],
        dropped: &[usize],
    ) -> Option<Form> {
        let mut form = Form::new(sort, Meaning::Apply(written.op), &[], written.cost.into());
        (form.fixity, form.rules_only) = (written.fixity, written.rules_only);
        let mut after_opening = false;
        for (index, &part) in parts.iter().enumerate() {
            let is_kept = !dropped.contains(&index);
            match part.symbol {
                Symbol::Slot(_) if is_kept => form.arguments.push(Argument::Part(form.parts.len())),
                Symbol::Slot(slot) => {
                    form.arguments.push(Argument::Omitted(self.sort(slot).default?));
                    form.cost += cost::OMISSION;
                }
                Symbol::Token(_) => {}
            }
            if is_kept {
                let spaced = part.spaced && !form.parts.is_empty() && !after_opening;
                form.parts.push(Part { spaced, ..part });
            }
            let opens = |part: &Part| match part.symbol {
                Symbol::Token(token) => matches!(self.text(token), Some("(" | "[" | "{" | "⟨")),
                Symbol::Slot(_) => false,
            };
            after_opening = !is_kept && !part.spaced && form.parts.last().is_some_and(opens);
        }
        for &(index, constant) in &written.fixed {
            form.arguments.insert(index, Argument::Omitted(constant));
        }
        if form.injects().is_some() {
            form.cost += cost::INJECTION;
        }
        (!form.parts.is_empty()).then_some(form)
    }

    /// A spelling such as `[]` is read as its brackets, which other forms may need one by one.
    fn add_bracket_spelling(&mut self, grammar: &Grammar, index: usize) {
        let mut form = self.all[index].clone();
        let mut positions = Vec::new();
        for part in std::mem::take(&mut form.parts) {
            positions.push(form.parts.len());
            let spellings = match part.symbol {
                Symbol::Token(token) => ascii_spellings(grammar, self.text(token).unwrap_or("")),
                Symbol::Slot(_) => Vec::new(),
            };
            match spellings.into_iter().find(|spelling| is_all_brackets(spelling)) {
                Some(brackets) => {
                    for at in 0..brackets.len() {
                        form.parts.push(Part { symbol: self.token(&brackets[at..=at]), ..part });
                    }
                    form.cost += cost::RESPELLING;
                }
                None => form.parts.push(part),
            }
        }
        for argument in &mut form.arguments {
            if let Argument::Part(position) = argument {
                *position = positions[*position];
            }
        }
        if form.parts.len() > positions.len() {
            self.all.push(form);
        }
    }

    fn close_injections(&mut self) {
        let injections: Vec<_> =
            self.all.iter().filter_map(|form| Some((form.injects()?, form.sort))).collect();
        for SortFacts { fits, .. } in &mut self.sorts {
            let mut next = 0;
            while let Some(&reached) = fits.get(next) {
                for &(inner, outer) in &injections {
                    if inner == reached && !fits.contains(&outer) {
                        fits.push(outer);
                    }
                }
                next += 1;
            }
        }
    }
}

pub(super) fn is_all_brackets(spelling: &str) -> bool {
    spelling.len() > 1 && spelling.chars().all(is_bracket)
}
