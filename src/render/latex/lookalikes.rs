//! Keeps apart the symbols of a calculus that TeX would set alike, such as `·` and `⋅`.

use super::math::{self, Setter};
use crate::render::phrase::{Kind, Token};
use crate::theory::{JudgmentKind, Theory};
use indexmap::{IndexMap, IndexSet};

/// A spelling for each symbol that would look like another. One in ASCII is set as it was typed. Of
/// the others the first keeps its glyph, and the rest get their numbers too.
pub(super) fn spellings(theory: &Theory) -> Vec<(String, String)> {
    let setter = Setter { theory, lookalikes: &[] };
    let mut alike: IndexMap<String, IndexMap<String, String>> = IndexMap::new();
    for token in tokens(theory) {
        let latex = setter.token(&token).0;
        alike.entry(appearance(&latex)).or_default().insert(token.text, latex);
    }
    let mut spellings = Vec::new();
    for group in alike.into_values().filter(|group| group.len() > 1) {
        let first_glyph = group.keys().position(|text| !text.is_ascii());
        for (index, (text, latex)) in group.into_iter().enumerate() {
            let spelling = match text.is_ascii() {
                true => math::in_font("gavelliteral", &text),
                false if Some(index) == first_glyph => continue,
                false => format!("{{{latex}}}^{{\\mbox{{\\tiny{}}}}}", math::numbers(text.chars())),
            };
            spellings.push((text, spelling));
        }
    }
    spellings
}

/// The metavariables and terminals that the rule file declares.
fn tokens(theory: &Theory) -> Vec<Token> {
    let is_function =
        |op| theory.judgments.get(&op).is_some_and(|it| it.kind == JudgmentKind::Function);
    let productions = theory.signature.op_ids().filter_map(|op| theory.notation.production(op));
    let declared = productions.filter(|it| !it.rules_only || is_function(it.op));
    let terminals: IndexSet<&str> =
        declared.flat_map(|it| &it.items).filter_map(|item| item.token()).collect();
    let stems = theory.notation.grammar().stems.iter();
    let variables = stems.map(|(stem, _)| Token { kind: Kind::Variable, text: stem.clone() });
    variables.chain(terminals.into_iter().map(Token::terminal)).collect()
}

/// LaTeX without what only groups or spaces it.
fn appearance(latex: &str) -> String {
    let plain = latex.replace("\\gavelkeyword", "\\mathsf").replace("\\mathrel", "");
    plain.replace("\\{", "\\lbrace").replace("\\}", "\\rbrace").replace(['{', '}'], "")
}
