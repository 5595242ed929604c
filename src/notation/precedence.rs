//! Turns levels into marks and guards.
//!
//! In `a + b * c` two forms compete for `b`. The one that must lose puts a mark on the edge where
//! it would hold `b`; the mark stays on that edge of every phrase that shares the edge; and the
//! winner's slot has a guard that refuses the mark. So `a + b` cannot be the left operand of `*`,
//! however deep in that operand it ends. Forms whose sorts do not let them compete set no marks.

use super::Fixity;
use super::forms::{Form, Forms, Meaning, Symbol, cost};
use crate::term::{SortId, SortKind};

/// On the left: the phrase is an injection. Parentheses go inside those, so that there is one way
/// to read `(x)`. Unlike the other marks, it does not pass to a larger phrase.
pub(super) const INJECTION: u64 = 1;
/// On the left: the phrase starts with a sign, which after an operand would be a subtraction.
pub(super) const SIGNED: u64 = 2;
/// On the right: the phrase ends in a smaller one that a tightest form would apply to.
const DIVISIBLE: u64 = 1;
const FIRST_FREE_MARK: u64 = 4;

/// How a form holds the operand at one of its ends.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Grip {
    sort: SortId,
    slot: SortId,
    level: u64,
    /// Whether a form of the same level may be that operand.
    nests: bool,
}

impl Grip {
    fn refuses(self, operand: Grip) -> bool {
        operand.level < self.level || operand.level == self.level && !self.nests
    }
}

fn level(fixity: Fixity) -> u64 {
    match fixity {
        Fixity::Open => 0,
        Fixity::Left(n) | Fixity::Right(n) | Fixity::NonAssoc(n) => u64::from(n) + 1,
        Fixity::Tightest => u64::MAX,
    }
}

fn has_operands(form: &Form) -> bool {
    form.parts.len() > 1 && matches!(form.meaning, Meaning::Apply(_))
}

fn extends_list(forms: &Forms, form: &Form) -> bool {
    let list = forms.sort(form.sort).list.as_ref();
    matches!(form.meaning, Meaning::Apply(op) if list.is_some_and(|list| list.extend.contains(&op)))
}

fn left_grip(forms: &Forms, form: &Form) -> Option<Grip> {
    let slot = form.slot(0).filter(|_| has_operands(form))?;
    let is_postfix = form.last_slot().is_none_or(|last| forms.sort(last).kind != SortKind::Data);
    let fixity = match form.fixity {
        Fixity::Open if slot == form.sort && extends_list(forms, form) => Fixity::Left(0),
        Fixity::Open if is_postfix => Fixity::Left(u32::MAX),
        fixity => fixity,
    };
    let nests = matches!(fixity, Fixity::Left(_) | Fixity::Tightest);
    Some(grip(forms, form, slot, level(fixity), nests))
}

/// A production of a context competes as the form of its parent sort would.
fn grip(forms: &Forms, form: &Form, slot: SortId, level: u64, nests: bool) -> Grip {
    let sort = forms.sort(form.sort).whole;
    Grip { sort, slot: if sort == form.sort { slot } else { forms.sort(slot).whole }, level, nests }
}

fn right_grip(forms: &Forms, form: &Form) -> Option<Grip> {
    let slot = form.last_slot().filter(|_| has_operands(form))?;
    let nests = matches!(form.fixity, Fixity::Right(_) | Fixity::Open);
    Some(grip(forms, form, slot, level(form.fixity), nests))
}

/// Whether a form that holds an operand could move inside that operand, to the far end of `inner`.
fn could_sink(forms: &Forms, outer: Grip, inner: Grip) -> bool {
    forms.fits(outer.sort, inner.slot)
        && (forms.fits(inner.slot, outer.slot)
            || forms.fits(outer.slot, inner.slot) && forms.fits(inner.sort, outer.slot))
}

/// For each form, the guard on its `outer` end and the marks on its `inner` end.
fn settle(forms: &Forms, outer: &[Option<Grip>], inner: &[Option<Grip>]) -> Vec<(u64, u64)> {
    let mut settled = vec![(0, 0); outer.len()];
    let mut given: Vec<(Vec<usize>, u64)> = Vec::new();
    let mut unused = FIRST_FREE_MARK;
    for (index, grip) in outer.iter().enumerate() {
        let Some(grip) = grip.filter(|grip| grip.level != u64::MAX) else { continue };
        let loses = |other: Grip| grip.refuses(other) && could_sink(forms, grip, other);
        let losers: Vec<_> = (0..inner.len()).filter(|&i| inner[i].is_some_and(loses)).collect();
        if let Some((_, mark)) = given.iter().find(|(known, _)| *known == losers) {
            settled[index].0 = *mark;
        } else if !losers.is_empty() {
            // Once the marks run out a conflict stays unsettled, and is reported as an ambiguity.
            settled[index].0 = unused;
            losers.iter().for_each(|&loser| settled[loser].1 |= unused);
            given.push((losers, unused));
            unused <<= 1;
        }
    }
    settled
}

pub(super) fn mark(forms: &mut Forms) {
    let lefts: Vec<_> = forms.all.iter().map(|form| left_grip(forms, form)).collect();
    let rights: Vec<_> = forms.all.iter().map(|form| right_grip(forms, form)).collect();
    let (before, after) = (settle(forms, &lefts, &rights), settle(forms, &rights, &lefts));
    let is_tightest = |form: &Form| form.fixity == Fixity::Tightest && has_operands(form);
    let tightest = forms.all.iter().filter(|form| is_tightest(form));
    let divisible: Vec<_> = tightest.filter_map(|f| f.slot(0).filter(|&s| s == f.sort)).collect();
    let minus = forms.terminal("-").map(Symbol::Token);
    let is_minus = |form: &Form, index: usize| {
        form.parts.get(index).is_some_and(|part| Some(part.symbol) == minus)
    };
    let subtractions = forms.all.iter().filter(|form| form.parts.len() > 2 && is_minus(form, 1));
    let minuends: Vec<_> =
        subtractions.filter_map(|f| f.slot(0).filter(|&s| s == f.sort)).collect();
    for (index, form) in forms.all.iter_mut().enumerate() {
        let last = form.parts.len() - 1;
        (form.parts[0].guard.right, form.marks.right) = before[index];
        (form.parts[last].guard.left, form.marks.left) = after[index];
        if is_tightest(form) {
            form.parts[0].guard.right = DIVISIBLE;
        }
        if form.last_slot().is_some_and(|slot| divisible.contains(&slot)) {
            form.marks.right |= DIVISIBLE;
        }
        if form.injects().is_some_and(|inner| !forms.sorts[inner.index()].is_phrase) {
            form.marks.left |= INJECTION;
        }
        if form.meaning == Meaning::Group {
            form.parts[1].guard.left = INJECTION;
        }
        if is_minus(form, 0) && last == 1 {
            form.marks.left |= SIGNED;
            // Or a negation would leave no way to write a negative literal.
            if form.meaning != Meaning::Negative {
                form.cost += cost::NEGATIVE + 1;
            }
        }
        for position in 1..=last {
            if form.slot(position - 1).is_some_and(|slot| minuends.contains(&slot)) {
                form.parts[position].guard.left |=
                    SIGNED * u64::from(form.slot(position).is_some());
            }
        }
    }
    settle_dangling(forms);
}

/// Where one form is the start of another, as `if b then s` is of `if b then s1 else s2`, the
/// `else` belongs to the nearest `if`: the shorter form may not end the `s1` of the longer.
/// With no level on either, the text stays ambiguous.
fn settle_dangling(forms: &mut Forms) {
    let mut unused = !forms.all.iter().fold(DIVISIBLE, |used, form| used | form.marks.right);
    for short in 0..forms.all.len() {
        let form = &forms.all[short];
        let nests = form.last_slot().is_some_and(|slot| forms.fits(form.sort, slot));
        if !nests || !has_operands(form) || form.slot(0).is_some() || form.rules_only {
            continue;
        }
        let length = form.parts.len();
        let continues = |long: &Form| {
            long.sort == form.sort
                && long.meaning != form.meaning
                && [form.fixity, long.fixity] != [Fixity::Open; 2]
                && long.parts.get(length).is_some_and(|it| matches!(it.symbol, Symbol::Token(_)))
                && form.parts.iter().zip(&long.parts).all(|(a, b)| a.symbol == b.symbol)
        };
        let longer: Vec<_> = (0..forms.all.len()).filter(|&it| continues(&forms.all[it])).collect();
        if !longer.is_empty() {
            let mark = unused & unused.wrapping_neg();
            unused &= !mark;
            forms.all[short].marks.right |= mark;
            longer.iter().for_each(|&long| forms.all[long].parts[length - 1].guard.right |= mark);
        }
    }
}
