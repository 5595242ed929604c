//! Derivations, as trees that fold. In a long page, a part is laid out only once it is in view.

use super::math::{definitions, rule_link, rules_used};
use super::{Verdict, page, prose};
use crate::render::Tree;
use crate::render::abbreviations::Opening;
use crate::render::figure::{Drawing, Figure, Page, Part, Premise};
use crate::render::phrase::{Kind, Phrase};
use crate::source::counted;
use crate::term::Term;
use crate::theory::RuleId;
use indexmap::IndexSet;
use maud::{Markup, PreEscaped, html};

pub(super) const STYLE: &str = include_str!("tree.css");
const SCRIPT: &str = include_str!("tree.js");
const PAGE: Page = Page { width: 170, height: 16, judgment: 84 };
/// So many parts or faults are more than a reader takes in at a glance.
const MANY: usize = 20;

/// A cell of the table that shows a step's instantiation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cell {
    Variable(RuleId, usize),
    Value(Term),
}

struct Drawer<'a> {
    figure: Figure<'a>,
    sizes: Vec<u64>,
    /// Each is written once, and steps cite them by number.
    cells: IndexSet<Cell>,
    /// Whether a step has been drawn, so that its id is taken.
    is_drawn: Vec<bool>,
}

impl Drawer<'_> {
    fn part_name(&self, step: usize) -> Markup {
        html! { "𝒟" sub { (self.figure.numbers[step].unwrap_or_default()) } }
    }

    /// The cells of a step's variables and their values, in turn.
    fn instantiation(&mut self, step: usize) -> Option<String> {
        let (theory, step) = (self.figure.tree.theory, &self.figure.tree.steps[step]);
        let rule = step.rule?;
        let pairs = theory.rules[rule].variables.iter().zip(&step.values).enumerate();
        let written = pairs.filter(|(_, (variable, _))| !variable.name.starts_with('_'));
        let cells =
            written.flat_map(|(at, (_, &value))| [Cell::Variable(rule, at), Cell::Value(value)]);
        let numbers: Vec<_> =
            cells.map(|cell| self.cells.insert_full(cell).0.to_string()).collect();
        (!numbers.is_empty()).then(|| numbers.join(" "))
    }

    fn draw(&mut self, premise: Premise, is_last: bool) -> Markup {
        let (index, tree) = (premise.step, self.figure.tree);
        if premise.drawing != Drawing::InPlace {
            return html! {
                .cited {
                    a.part-name href={ "#part-" (index) } { (self.part_name(index)) }
                    @if premise.drawing == Drawing::Cited { (self.figure.judgments[index]) }
                }
            };
        }
        let (step, rows) = (&tree.steps[index], self.figure.rows[index].clone());
        let is_wrong = !step.faults.is_empty();
        let is_first = !std::mem::replace(&mut self.is_drawn[index], true);
        let id = (is_wrong && is_first).then(|| format!("step-{index}"));
        let margin =
            (!is_last).then(|| format!("--overhang:{}", self.figure.extent(premise).overhang));
        let rule = step.rule.map(|rule| rule_link(tree.theory, rule));
        let (target, rule) =
            if is_wrong { (Some(format!("#fault-{index}")), rule) } else { (rule, None) };
        html! {
            .step.wrong[is_wrong] id=[id] style=[margin] {
                @if !rows.is_empty() {
                    details open {
                        summary { span { (counted(self.sizes[index] - 1, "step")) } }
                        @for row in &rows {
                            .row {
                                @for (&premise, place) in row.iter().zip(1..) {
                                    (self.draw(premise, place == row.len()))
                                }
                            }
                        }
                    }
                }
                .line data-cells=[self.instantiation(index)] data-rule=[rule] {
                    (self.figure.judgments[index])
                    " " a.name href=[target] { (step.label) }
                }
            }
        }
    }

    fn part(&mut self, at: usize) -> Markup {
        let Part { step, is_root } = self.figure.parts[at];
        let (tree, whole) = (self.figure.tree, Premise { step, drawing: Drawing::InPlace });
        let mut wrong = self.figure.contents(step).0;
        wrong.retain(|&step| !tree.steps[step].faults.is_empty() && !self.is_drawn[step]);
        let height = format!("--height:{}", self.figure.extent(whole).height);
        let id = (!is_root).then(|| format!("part-{step}"));
        html! {
            figure.part.lazy[at >= MANY] id=[id] style=(height) {
                @if !is_root { figcaption.part-name { (self.part_name(step)) } }
                .scroll { .tree { (self.draw(whole, false)) } }
            }
            @for step in wrong {
                .fault id={ "fault-" (step) } {
                    a.name href={ "#step-" (step) } { (tree.steps[step].label) }
                    @for fault in &tree.steps[step].faults { (fault) }
                }
            }
            "\n"
        }
    }

    fn cell(&mut self, cell: Cell) -> Phrase {
        match cell {
            Cell::Variable(rule, index) => {
                let name = &self.figure.tree.theory.rules[rule].variables[index].name;
                Phrase::default().with(Kind::Variable, name)
            }
            Cell::Value(term) => self.figure.abbreviations.show(term, Opening::Outermost),
        }
    }
}

/// Links to the wrong steps, for a tree too large to spot them in.
fn wrong_steps(tree: &Tree) -> Markup {
    let faults =
        tree.steps.iter().enumerate().filter_map(|(at, it)| Some((at, it.faults.first()?)));
    html! {
        ul.faults {
            @for (step, fault) in faults.take(MANY) {
                li { a href={ "#step-" (step) } { (prose(&fault.headline())) } }
            }
        }
    }
}

/// The trees, their abbreviations and the inspector. The page must show the rules that they cite.
pub(super) fn trees(tree: &Tree) -> Markup {
    let mut drawer = Drawer {
        figure: Figure::new(tree, PAGE),
        sizes: tree.sizes(),
        cells: IndexSet::new(),
        is_drawn: vec![false; tree.steps.len()],
    };
    html! {
        p #help .note hidden {
            "Choose a step to see its rule and instantiation. The arrow keys move through a tree, "
            "Space folds a step, and Escape closes the panel."
        }
        @if drawer.figure.parts.len() > 1 { (wrong_steps(tree)) }
        @for at in 0..drawer.figure.parts.len() { (drawer.part(at)) }
        // To a browser that runs scripts this is plain text, which is quicker to load than elements.
        noscript #cells hidden {
            @for cell in std::mem::take(&mut drawer.cells) { (drawer.cell(cell)) "\n" }
        }
        (definitions(&drawer.figure.abbreviations.definitions()))
        aside #inspector hidden aria-label="The chosen step" aria-live="polite" {
            button type="button" aria-label="Close" { "×" }
            div {}
        }
        script { "\n" (PreEscaped(SCRIPT)) }
    }
}

pub(crate) fn derivation(tree: &Tree, title: &str, verdict: &Verdict) -> String {
    let body = html! {
        (verdict)
        @if !tree.roots.is_empty() { (trees(tree)) }
        (rules_used(tree.theory, tree.steps.iter().filter_map(|step| step.rule)))
    };
    page(title, &[STYLE], body)
}
