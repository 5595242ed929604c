//! Sets phrases, rules and definitions.

use super::{anchor, headings, notes};
use crate::render::abbreviations::Definition;
use crate::render::comments::Comments;
use crate::render::outline::Inference;
use crate::render::phrase::{Kind, Phrase, Token, Word, is_greek, typeset};
use crate::theory::{RuleId, Theory};
use maud::{Markup, Render, html};

/// A rule's premises share a line up to this many characters.
const WIDEST_PREMISES: usize = 90;
/// Definitions are laid out in runs of this length, each once it is in view.
const DEFINITIONS_AT_ONCE: usize = 50;

impl Render for Word<'_> {
    fn render(&self) -> Markup {
        let is_upright = is_greek(self.base) && self.base.starts_with(char::is_uppercase);
        html! {
            @match (self.is_vector, is_upright) {
                (true, _) => var.vec { (self.base) },
                (false, false) => var { (self.base) },
                (false, true) => (self.base),
            }
            ("′".repeat(self.primes))
            @if !self.subscript.is_empty() { sub { (self.subscript) } }
        }
    }
}

impl Render for Token {
    fn render(&self) -> Markup {
        let text = self.text.as_str();
        html! {
            @match self.kind {
                Kind::Keyword | Kind::Symbol | Kind::Space => (typeset(text)),
                Kind::Variable => (Word::new(text)),
                Kind::Abbreviation => a href={ "#" (anchor("term", text)) } { (Word::new(text)) },
                Kind::Literal if text.starts_with('"') => code { (text) },
                Kind::Literal => (text),
                Kind::Prose => small { (text) },
            }
        }
    }
}

impl Render for Phrase {
    fn render(&self) -> Markup {
        let tokens = |phrase: &Phrase| html! { @for token in &phrase.tokens { (token) } };
        html! {
            span.math {
                @for (stretch, is_marked) in self.stretches() {
                    @if is_marked { mark { (tokens(&stretch)) } } @else { (tokens(&stretch)) }
                }
            }
        }
    }
}

/// The bar of a rule or property, with what stands above and below it. Its name links to `id`.
pub(super) fn fraction(inference: &Inference, id: &str) -> Markup {
    let mut width = 0;
    let shares_line = |last: &Phrase, next: &Phrase| {
        width += last.width() + 4;
        let fits = width + next.width() <= WIDEST_PREMISES;
        width *= usize::from(fits);
        fits
    };
    html! {
        .fraction {
            .above {
                @for line in inference.premises.chunk_by(shares_line) {
                    div { @for premise in line { (premise) " " } }
                }
            }
            a.name href={ "#" (id) } { (inference.name) }
            .below { @for line in &inference.conclusions { div { (line) } } }
        }
    }
}

/// `kind` is `rule` or `property`.
pub(super) fn inference(kind: &str, inference: &Inference) -> Markup {
    let id = anchor(kind, &inference.name);
    html! { (headings(&inference.comments)) figure class=(kind) id=(id) { (fraction(inference, &id)) (notes(&inference.comments.notes)) } "\n" }
}

/// A link to where [`rules_used`] shows a rule.
pub(super) fn rule_link(theory: &Theory, rule: RuleId) -> String {
    format!("#{}", anchor("rule", &theory.rules[rule].name))
}

/// These rules, each once, in the order of the file.
pub(super) fn rules_used(theory: &Theory, rules: impl Iterator<Item = RuleId>) -> Markup {
    let rules: std::collections::BTreeSet<RuleId> = rules.collect();
    html! {
        @if !rules.is_empty() {
            h2 { "Rules used" }
            .rules {
                @for rule in rules.iter().filter_map(|&rule| Inference::of_rule(theory, rule)) {
                    (inference("rule", &Inference { comments: Comments::default(), ..rule }))
                }
            }
        }
    }
}

pub(super) fn definitions(definitions: &[Definition]) -> Markup {
    html! {
        @if !definitions.is_empty() { h2 { "Abbreviations" } }
        @for (index, run) in definitions.chunks(DEFINITIONS_AT_ONCE).enumerate() {
            .definitions.lazy[index > 0] {
                @for definition in run {
                    p id=(anchor("term", &definition.name)) {
                        (definition.head()) " = " (definition.meaning)
                    }
                    "\n"
                }
            }
        }
    }
}
