//! Lemmas and theorems with their proofs, for a paper's appendix.

use super::math::{self, Setter};
use super::{Form, file};
use crate::render::proof::{Paragraph, Piece, Proofs, Run};

fn sentences(proofs: &Proofs, setter: Setter, pieces: &[Piece]) -> String {
    let set = |run: Run| match run {
        Run::Words(text) => math::text(text),
        Run::Rule(name) => format!("\\textsc{{{}}}", setter.rule_name(name)),
        Run::Formula(phrase) => format!("${}$", setter.breakable(&phrase)),
    };
    proofs.runs(pieces).into_iter().map(set).collect()
}

/// Cases are indented by hand, as LaTeX's lists nest only four deep.
fn paragraph(proofs: &Proofs, setter: Setter, own: &Paragraph, depth: usize) -> String {
    let cases: String =
        own.cases.iter().map(|case| paragraph(proofs, setter, case, depth + 1)).collect();
    format!(
        "{{\\leftskip={depth}em\\noindent {}\\par}}\\smallskip\n{cases}",
        sentences(proofs, setter, &own.text)
    )
}

pub(crate) fn proofs(proofs: &Proofs, verdict: &str) -> String {
    let lookalikes = &super::lookalikes::spellings(proofs.theory);
    let setter = Setter { theory: proofs.theory, lookalikes };
    let mut body = format!("{}\\par\n", math::text(verdict));
    for claim in &proofs.claims {
        let (heading, statement) =
            (math::text(&claim.heading), sentences(proofs, setter, &claim.statement));
        body +=
            &format!("\n\\medskip\\noindent\\textbf{{{heading}.}} {statement}\\par\\smallskip\n");
        body += &paragraph(proofs, setter, &claim.proof, 0);
    }
    file(Form::Document, &proofs.title(), "", &body)
}
