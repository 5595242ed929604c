//! The page of a reduction.

use super::math::{definitions, rule_link, rules_used};
use super::{Verdict, page};
use crate::render::Reduction;
use crate::source::{counted, grouped};
use maud::html;

const STYLE: &str = include_str!("reduction.css");
const WIDEST_STATE: usize = 240;
/// Later terms are laid out once they are in view.
const STEPS_AT_ONCE: u64 = 50;

pub(crate) fn reduction(reduction: &Reduction, title: &str, verdict: &Verdict) -> String {
    let (theory, trace) = (reduction.theory, reduction.trace(WIDEST_STATE));
    let arrow = |number: u64| {
        html! {
            a.number href={ "#step-" (number) } { (grouped(number)) }
            span.arrow { @if number > 0 { "⟶" } }
        }
    };
    let body = html! {
        (verdict)
        ol.reduction {
            @for ((state, rule), number) in trace.moves.iter().zip(0..) {
                li.lazy[number > STEPS_AT_ONCE] id={ "step-" (number) } {
                    (arrow(number))
                    (state)
                    a.name href=(rule_link(theory, *rule)) { (theory.rules[*rule].name) }
                }
                "\n"
            }
            @if trace.omitted > 0 {
                li { span {} span.arrow { "⋮" } span.note { (counted(trace.omitted, "term")) " left out" } }
            }
            li.result id={ "step-" (reduction.steps) } { (arrow(reduction.steps)) (trace.last) }
        }
        (definitions(&trace.definitions))
        (rules_used(theory, trace.moves.iter().map(|(_, rule)| *rule)))
    };
    page(title, &[STYLE], body)
}
