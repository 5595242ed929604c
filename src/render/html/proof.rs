//! The page of a calculus's lemmas and theorems.

use super::{Verdict, page};
use crate::render::proof::{Paragraph, Piece, Proofs, Run};
use maud::{Markup, html};

const STYLE: &str = "li { margin: 0.4em 0 }\n.claim { font-style: italic }\n.claim .math { font-style: normal }\n\
                     p .math, li .math { white-space: normal }\n";

fn sentences(proofs: &Proofs, pieces: &[Piece]) -> Markup {
    html! {
        @for run in proofs.runs(pieces) {
            @match run {
                Run::Words(text) => (text),
                Run::Rule(name) => span.name { (name) },
                Run::Formula(phrase) => (phrase),
            }
        }
    }
}

fn cases(proofs: &Proofs, paragraph: &Paragraph) -> Markup {
    html! {
        @if !paragraph.cases.is_empty() {
            ul { @for case in &paragraph.cases { li { (sentences(proofs, &case.text)) (cases(proofs, case)) } "\n" } }
        }
    }
}

pub(crate) fn proofs(proofs: &Proofs, verdict: &Verdict) -> String {
    let body = html! {
        (verdict)
        @for claim in &proofs.claims {
            h2 { (claim.heading) }
            p.claim { (sentences(proofs, &claim.statement)) }
            p { (sentences(proofs, &claim.proof.text)) }
            (cases(proofs, &claim.proof))
            "\n"
        }
    };
    page(&proofs.title(), &[STYLE], body)
}
