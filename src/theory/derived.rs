//! Reads what each production marked `@means` stands for.

use super::draft::Draft;
use super::line::Line;
use super::read;
use super::syntax::Sugar;
use crate::source::Diagnostic;
use crate::term::{OpId, Term, View};

/// A production that stands for another term.
#[derive(Clone, Debug)]
pub(super) struct DerivedText {
    pub op: OpId,
    pub parameters: Vec<Line>,
    pub meaning: Line,
}

/// Says whether all have a meaning. No other line can be read unless they do.
pub(super) fn read_derived_forms(draft: &mut Draft) -> bool {
    let texts = std::mem::take(&mut draft.syntax.derived);
    texts.iter().all(|text| {
        let declared = draft.syntax.signature.op(text.op).clone();
        let Some(meaning) = read::parse(draft, &text.meaning, declared.sort) else { return false };
        let parameters = text.parameters.iter().zip(&declared.args);
        let parameters: Vec<Term> =
            parameters.map(|(name, &sort)| draft.store.meta(sort, &name.text)).collect();
        let fault = fault_in_meaning(draft, text, &parameters, meaning);
        if fault.is_none() {
            draft.notation.derive_form(text.op, &draft.store, &parameters, meaning);
        }
        fault.map(|fault| draft.errors.push(fault)).is_none()
    })
}

fn fault_in_meaning(
    draft: &Draft,
    text: &DerivedText,
    parameters: &[Term],
    meaning: Term,
) -> Option<Diagnostic> {
    let used = draft.metavariables(meaning);
    for (index, (name, meta)) in text.parameters.iter().zip(parameters).enumerate() {
        if parameters[..index].contains(meta) {
            let error = name.error(format!("`{}` stands for two arguments", name.text));
            return Some(error.help("number them"));
        } else if !used.contains(meta) {
            return Some(name.error(format!("`{}` is missing from the meaning", name.text)));
        }
    }
    let stray = used.iter().find(|meta| !parameters.contains(meta));
    let message = match (stray.map(|&meta| draft.store.view(meta)), find_sugar(draft, meaning)) {
        (Some(View::Meta(name)), _) => {
            format!("`{name}` is not a metavariable of this production")
        }
        (_, Some(Sugar::Derived)) => "a meaning may use only earlier derived forms".to_owned(),
        (_, Some(_)) => "a meaning is a term, with no call or substitution in it".to_owned(),
        _ if parameters.contains(&meaning) => "a meaning is more than a metavariable".to_owned(),
        _ => return None,
    };
    Some(text.meaning.error(message))
}

fn find_sugar(draft: &Draft, term: Term) -> Option<Sugar> {
    draft
        .sugar(term)
        .or_else(|| draft.store.args(term).iter().find_map(|&arg| find_sugar(draft, arg)))
}
