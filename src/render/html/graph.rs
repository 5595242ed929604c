//! The page of a reduction graph: a drawing in layers, and a list of the terms in full.

use super::{Tone, Verdict, page};
use crate::source::counted;
use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

const STYLE: &str = include_str!("graph.css");
/// A larger graph is drawn and listed up to these many states.
const MOST_DRAWN: usize = 150;
const MOST_LISTED: usize = 2000;
const WIDEST_LABEL: usize = 40;
/// In pixels.
const LETTER: f32 = 8.0;
const BOX: f32 = 28.0;
const LAYER: f32 = 84.0;
const GAP: f32 = 28.0;
const MARGIN: f32 = 70.0;

/// A state of a reduction graph. The states are in breadth-first order.
pub(crate) struct Vertex {
    pub term: String,
    pub depth: usize,
    /// The index of each state that it steps to, and the rules of that step.
    pub steps: Vec<(usize, String)>,
    /// A word for a state that is a result, or was not explored.
    pub mark: Option<(Tone, &'static str)>,
}

/// A label, with the middle of its box's top edge.
struct Placed {
    label: String,
    x: f32,
    y: f32,
    width: f32,
}

/// Centres each layer, and gives the width of the widest too.
fn lay_out(states: &[Vertex]) -> (Vec<Placed>, f32) {
    let (mut placed, mut widest) = (Vec::<Placed>::new(), 0.0_f32);
    for layer in states.chunk_by(|left, right| left.depth == right.depth) {
        let (first, mut end) = (placed.len(), 0.0);
        for state in layer {
            let mut label: String = state.term.chars().take(WIDEST_LABEL).collect();
            label.extend((label.len() < state.term.len()).then_some('…'));
            let width = LETTER * (label.width() + 2) as f32;
            let y = GAP + LAYER * state.depth as f32;
            placed.push(Placed { label, x: end + width / 2.0, y, width });
            end += width + GAP;
        }
        placed[first..].iter_mut().for_each(|it| it.x -= (end - GAP) / 2.0);
        widest = widest.max(end - GAP);
    }
    (placed, widest)
}

/// A step to the next layer goes down, one within a layer dips below it, and one back goes round.
fn curve(from: &Placed, to: &Placed) -> String {
    let (x, y, bend) = (from.x, from.y + BOX, (LAYER - BOX) / 2.0);
    let points = if to.y > from.y {
        [(x, y), (x, y + bend), (to.x, to.y - bend), (to.x, to.y)]
    } else if to.y == from.y && to.x != from.x {
        let inward = (to.x - x).signum() * LETTER;
        [(x + inward, y), (x + inward, y + bend), (to.x - inward, y + bend), (to.x - inward, y)]
    } else {
        let start = (x + from.width / 2.0, from.y + 0.7 * BOX);
        let end = (to.x + to.width / 2.0, to.y + 0.3 * BOX);
        let side = start.0.max(end.0) + if to.y == from.y { GAP } else { MARGIN };
        [start, (side, start.1 + LETTER), (side, end.1 - LETTER), end]
    };
    let [start, first, second, end] = points.map(|(x, y)| format!("{x:.0} {y:.0}"));
    format!("M {start} C {first} {second} {end}")
}

fn drawing(states: &[Vertex]) -> Markup {
    let (placed, widest) = lay_out(states);
    let (width, height) = (widest + 2.0 * MARGIN, placed.last().map_or(0.0, |it| it.y) + BOX + GAP);
    html! {
        svg width=(width) height=(height) viewBox={ (-width / 2.0) " 0 " (width) " " (height) }
            role="group" aria-label="The reduction graph" {
            marker #arrow viewBox="0 0 8 8" refX="8" refY="4" markerWidth="9" markerHeight="9"
                markerUnits="userSpaceOnUse" orient="auto" { path d="M 0 0 L 8 4 L 0 8 z" {} }
            @for (state, from) in states.iter().zip(&placed) {
                @for (to, rules) in state.steps.iter().filter(|step| step.0 < placed.len()) {
                    path d=(curve(from, &placed[*to])) marker-end="url(#arrow)" { title { (rules) } }
                }
            }
            @for (index, (state, at)) in states.iter().zip(&placed).enumerate() {
                a href={ "#state-" (index) } class=[state.mark.map(|mark| mark.0.class())] {
                    rect x=(at.x - at.width / 2.0) y=(at.y) width=(at.width) height=(BOX) rx="5" {}
                    text x=(at.x) y=(at.y + 0.66 * BOX) { (at.label) }
                }
            }
        }
    }
}

pub(crate) fn graph(states: &[Vertex], title: &str, verdict: &Verdict) -> String {
    let first = |most: usize| &states[..states.len().min(most)];
    let rest = |most: usize| {
        html! { @if states.len() > most { p.note { (counted((states.len() - most) as u64, "more term")) " left out." } } }
    };
    let body = html! {
        (verdict)
        .graph.scroll tabindex="0" { (drawing(first(MOST_DRAWN))) }
        (rest(MOST_DRAWN))
        h2 { "Terms" }
        ol.states {
            @for (index, state) in first(MOST_LISTED).iter().enumerate() {
                li id={ "state-" (index) } class=[state.mark.map(|mark| mark.0.class())] {
                    pre { (index) ": " (state.term) }
                    @if let Some((_, word)) = state.mark { strong { (word) } }
                    @for (to, rules) in &state.steps {
                        p.note { "⟶ " a href=[(*to < MOST_LISTED).then(|| format!("#state-{to}"))] { (to) } " by " (rules) }
                    }
                }
                "\n"
            }
        }
        (rest(MOST_LISTED))
    };
    page(title, &[STYLE], body)
}
