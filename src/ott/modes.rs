//! Guesses what each judgment computes, which Ott does not say.
//!
//! The notation gives a first guess: what follows an arrow or a colon is an output. It is then
//! changed, one judgment at a time, while that leaves clearly fewer rules in which something is
//! needed before it is known. Modes guide search, and never change what is derivable.

use super::calculus::*;
use rustc_hash::FxHashSet;

/// What an unknown that a rule needs costs, and what each departure from the first guess does.
const UNKNOWN_COST: usize = 2;
const DEPARTURE_COST: usize = 3;
/// Each choice of outputs is tried for a judgment with this many slots, or fewer.
const MOST_SLOTS: usize = 8;
const ROUNDS: usize = 4;

pub(super) fn infer(calculus: &mut Calculus) {
    let judgments: Vec<FormId> =
        calculus.form_ids().filter(|&id| calculus[id].role == Role::Judgment).collect();
    let guesses: Vec<Vec<usize>> = judgments.iter().map(|&id| first_guess(calculus, id)).collect();
    for (&id, guess) in judgments.iter().zip(&guesses) {
        calculus[id].outputs = guess.clone();
    }
    for _ in 0..ROUNDS {
        let improved =
            judgments.iter().zip(&guesses).filter(|(id, guess)| improve(calculus, **id, guess));
        if improved.count() == 0 {
            break;
        }
    }
    calculus.step = step(calculus, &judgments);
    for id in calculus.form_ids() {
        let mut rules = std::mem::take(&mut calculus[id].rules);
        rules.iter_mut().for_each(|rule| mark_lone_inputs(calculus, rule));
        calculus[id].rules = rules;
    }
}

fn is_arrow(token: &str) -> bool {
    let words = ["gives", "evalto", "yields", "returns", "reduces", "steps", "evaluates", "to"];
    let has_head = ["->", "=>", "~>"].iter().any(|head| token.contains(head));
    has_head && !token.starts_with('<')
        || token.contains(['→', '⟶', '⇒', '⟹', '↦', '⇓', '↪', '⇝', '↝'])
        || ["\\/", "||", "!!", "\\Downarrow"].contains(&token)
        || words.contains(&token)
}

fn has_label(items: &[Item]) -> bool {
    matches!(items, [.., Item::Token(arrow), Item::Slot(_), Item::Slot(_)] if is_arrow(arrow))
}

fn first_guess(calculus: &Calculus, id: FormId) -> Vec<usize> {
    let (items, sorts) = (&calculus[id].items, calculus.slot_sorts(id));
    let last = |test: &dyn Fn(&str) -> bool| {
        items.iter().rposition(|it| matches!(it, Item::Token(text) if test(text)))
    };
    let slots_before =
        |at: usize| items[..at].iter().filter(|it| matches!(it, Item::Slot(_))).count();
    let is_membership = |token: &str| ["in", "isin", "∈", "\\in"].contains(&token);
    // In `x : T in G` it is the middle that is computed.
    if let Some(at) = last(&is_membership)
        .filter(|&at| slots_before(at) > 1 && slots_before(at) + 1 == sorts.len())
    {
        return (1..slots_before(at)).collect();
    }
    let turnstile = last(&|token| ["|-", "⊢", "|="].contains(&token)).unwrap_or(0);
    let colon = last(&|token| [":", "::"].contains(&token)).filter(|&at| at > turnstile);
    // `T1 = T2` relates two things, and `f(a) = b` computes.
    let equals = last(&|token| token == "=").filter(|&at| {
        let before = slots_before(at);
        let has_word = last(&|token| token.starts_with(char::is_alphabetic)).is_some();
        has_word
            || !matches!(items[at.saturating_sub(1)], Item::Slot(_))
            || before == 0
            || sorts.get(before) != sorts.get(before - 1)
    });
    let is_relation =
        last(&|token| ["==", "===", "<:", "<=", "~", "≡", "≈"].contains(&token)).is_some();
    match last(&is_arrow).or(equals).or(colon.filter(|_| !is_relation)).map(slots_before) {
        // What stands right after an arrow and before another slot is a label on it, as in `e -->c e'`.
        Some(first @ 1..) => (first + usize::from(has_label(items))..sorts.len()).collect(),
        _ => vec![],
    }
}

/// The variables in the inputs, or in the outputs, of a judgment.
fn in_mode<'t>(calculus: &Calculus, line: &'t Term, is_output: bool) -> Vec<&'t Variable> {
    let outputs = line.form().map_or(&[][..], |form| &calculus[form].outputs);
    let children = line.children().iter().enumerate();
    children
        .filter(|(index, _)| outputs.contains(index) == is_output)
        .flat_map(|(_, it)| it.variables())
        .collect()
}

fn is_judgment(calculus: &Calculus, line: &Term) -> bool {
    line.form().is_some_and(|form| calculus[form].role == Role::Judgment)
}

/// How many times a rule must go on with something unknown, if its premises come in the best order.
fn unknowns(calculus: &Calculus, rule: &Rule) -> usize {
    let mut known: FxHashSet<&Variable> =
        in_mode(calculus, &rule.conclusion, false).into_iter().collect();
    let mut pending: Vec<&Premise> = rule.premises.iter().collect();
    let mut count = 0;
    while !pending.is_empty() {
        let is_ready = |premise: &&Premise| {
            let is_known = |variable: &Variable| {
                let sequence = premise.each.iter().find(|it| it.0 == *variable);
                known.contains(sequence.map_or(variable, |it| &it.1))
            };
            match premise.line.form() {
                Some(built_in::EQUAL) => {
                    premise.line.children().iter().any(|side| side.variables().all(is_known))
                }
                _ => in_mode(calculus, &premise.line, false).into_iter().all(is_known),
            }
        };
        let next = pending.iter().position(is_ready);
        count += usize::from(next.is_none());
        known.extend(pending.remove(next.unwrap_or(0)).variables());
    }
    count
        + usize::from(
            in_mode(calculus, &rule.conclusion, true).iter().any(|it| !known.contains(it)),
        )
}

/// Gives a judgment the outputs that suit the rules best, and says whether they are new.
fn improve(calculus: &mut Calculus, id: FormId, guess: &[usize]) -> bool {
    let (slots, before) = (calculus[id].slots().count(), calculus[id].outputs.clone());
    if !(2..=MOST_SLOTS).contains(&slots) {
        return false;
    }
    let mentions = |rule: &&Rule| {
        rule.premises
            .iter()
            .map(|it| &it.line)
            .chain([&rule.conclusion])
            .any(|it| it.form() == Some(id))
    };
    let judgments = calculus.forms.iter().filter(|form| form.role == Role::Judgment);
    let rules: Vec<Rule> =
        judgments.flat_map(|form| &form.rules).filter(mentions).cloned().collect();
    let choices = (0..(1 << slots) - 1)
        .map(|bits: usize| (0..slots).filter(|slot| bits >> slot & 1 == 1).collect());
    let cost = |outputs: &Vec<usize>| {
        calculus[id].outputs = outputs.clone();
        let departures =
            (0..slots).filter(|slot| outputs.contains(slot) != guess.contains(slot)).count();
        UNKNOWN_COST * rules.iter().map(|rule| unknowns(calculus, rule)).sum::<usize>()
            + DEPARTURE_COST * departures
    };
    // The last output that the notation suggests stays one, since a goal can always give it.
    let candidates = std::iter::once(before.clone())
        .chain(choices)
        .filter(|it| guess.last().is_none_or(|slot| it.contains(slot)));
    calculus[id].outputs = candidates.min_by_key(cost).unwrap_or_default();
    calculus[id].outputs != before
}

/// The judgment with an arrow whose outputs can be its next inputs. Of several, one that no other
/// uses is preferred, and then one that is not a closure of another, and then the largest.
fn step(calculus: &Calculus, judgments: &[FormId]) -> Option<FormId> {
    let steps = |&id: &FormId| {
        let (outputs, sorts) = (&calculus[id].outputs, calculus.slot_sorts(id));
        let inputs = sorts.len() - outputs.len();
        let feeds_back = |&slot: &usize| slot >= inputs && sorts[..inputs].contains(&sorts[slot]);
        let is_reflexive = |rule: &Rule| {
            let children = rule.conclusion.children();
            outputs.iter().all(|&slot| {
                children[..inputs].iter().any(|it| it.ungrouped() == children[slot].ungrouped())
            })
        };
        calculus[id].tokens().any(|token| is_arrow(token) && !token.ends_with('*'))
            && !outputs.is_empty()
            && !calculus[id].rules.is_empty()
            && outputs.iter().all(feeds_back)
            && !calculus[id].rules.iter().any(|rule| rule.premises.is_empty() && is_reflexive(rule))
    };
    let candidates: Vec<FormId> = judgments.iter().copied().filter(steps).collect();
    let uses = |user: FormId, id: FormId| {
        user != id
            && calculus[user]
                .rules
                .iter()
                .flat_map(|it| &it.premises)
                .any(|it| it.line.form() == Some(id))
    };
    let rank =
        |&id: &FormId| (!candidates.iter().any(|&other| uses(other, id)), calculus[id].rules.len());
    candidates.iter().copied().rev().max_by_key(rank)
}

/// Writes `_x` for an input of a premise that occurs nowhere else, and so may be anything.
fn mark_lone_inputs(calculus: &Calculus, rule: &mut Rule) {
    let all = rule.premises.iter().flat_map(Premise::variables).chain(rule.conclusion.variables());
    let all: Vec<Variable> = all.cloned().collect();
    for premise in
        rule.premises.iter_mut().filter(|it| it.each.is_empty() && is_judgment(calculus, &it.line))
    {
        let inputs = in_mode(calculus, &premise.line, false);
        premise.line = premise.line.replace(&mut |variable| {
            let is_lone =
                inputs.contains(&variable) && all.iter().filter(|it| *it == variable).count() == 1;
            is_lone.then(|| {
                Term::Variable(Variable {
                    name: format!("_{}", variable.name),
                    sort: variable.sort,
                })
            })
        });
    }
}

/// The outputs of a rule or an equation that nothing determines, for `@any`.
pub(super) fn open_outputs<'r>(calculus: &Calculus, rule: &'r Rule) -> Vec<&'r str> {
    let (inputs, outputs) = match rule.conclusion.children() {
        [call, result] if !is_judgment(calculus, &rule.conclusion) => {
            (call.variables().collect(), result.variables().collect())
        }
        _ => {
            (in_mode(calculus, &rule.conclusion, false), in_mode(calculus, &rule.conclusion, true))
        }
    };
    let mut known: FxHashSet<&Variable> =
        rule.premises.iter().flat_map(Premise::variables).collect();
    known.extend(inputs);
    outputs
        .into_iter()
        .filter(|output| known.insert(output))
        .map(|output| output.name.as_str())
        .collect()
}
