//! The forms that are worth planting in a term, read off the rules.

use crate::logic::analysis::sorts::Sorts;
use crate::logic::{JudgmentKind, Pattern, RuleId};
use crate::term::{OpId, SortId};
use crate::theory::Theory;

/// A nested form that some rule looks for, such as a redex. Chance alone rarely makes one.
pub(super) struct Template {
    pub pattern: Pattern,
    /// The rule that looks for it, whose variables it has.
    pub rule: RuleId,
}

/// The templates of each sort.
pub(super) fn templates(theory: &Theory) -> Vec<Vec<Template>> {
    let mut templates: Vec<Vec<Template>> = theory.signature.sorts.iter().map(|_| vec![]).collect();
    for (id, rule) in theory.rules.iter().enumerate() {
        let judgment = theory.judgment(rule.conclusion.op);
        if judgment.is_aid
            || !matches!(judgment.kind, JudgmentKind::Declared | JudgmentKind::Subsort)
        {
            continue;
        }
        let args = rule.conclusion.args.iter().zip(&judgment.outputs);
        let inputs = args.filter(|(_, is_output)| !**is_output).map(|(arg, _)| arg);
        let plugs = rule.premises.iter().filter_map(|premise| premise.condition.atom());
        let plugs = plugs.filter(|atom| theory.judgment(atom.op).kind == JudgmentKind::Plug);
        let is_reduction =
            judgment.kind == JudgmentKind::Subsort || is_reduction(theory, judgment.op);
        for pattern in inputs.chain(plugs.map(|atom| &atom.args[1])) {
            let Some(op) = pattern.op() else { continue };
            let known = &mut templates[theory.signature.op(op).sort.index()];
            let is_nested = pattern.args().iter().any(|arg| arg.op().is_some());
            let is_new = !known.iter().any(|template| same_shape(&template.pattern, pattern));
            if is_nested && is_reduction && is_new {
                known.push(Template { pattern: pattern.clone(), rule: id });
            }
        }
    }
    templates
}

/// For each sort, its constructors and templates that bind a name in one part and have one more part.
pub(super) fn binding_forms(sorts: &Sorts, templates: &[Vec<Template>]) -> Vec<Vec<Pattern>> {
    let signature = sorts.signature();
    let of_sort = |sort: SortId| {
        let plain = sorts
            .constructors(sort)
            .iter()
            .map(|&op| Pattern::Apply(op, vec![Pattern::Variable(0); signature.op(op).args.len()]));
        let binds_a_value = |form: &Pattern| {
            let (mut binders, mut inside, mut outside) = (0, 0, 0);
            for (part, op) in form.parts().filter_map(|part| Some((part, part.op()?))) {
                let own = sorts.apparent_binders(op);
                binders += own.len();
                for (index, arg) in part.args().iter().enumerate() {
                    let is_hole = arg.op().is_none() && signature.op(op).args[index] == sort;
                    let is_bound = own.iter().any(|binder| binder.covers(index));
                    *if is_bound { &mut inside } else { &mut outside } += usize::from(is_hole);
                }
            }
            [binders, inside, outside] == [1; 3]
        };
        plain
            .chain(templates[sort.index()].iter().map(|template| template.pattern.clone()))
            .filter(binds_a_value)
            .collect()
    };
    signature.sort_ids().map(of_sort).collect()
}

/// Whether a judgment turns a term into one of the same sort, or says what a term does.
fn is_reduction(theory: &Theory, judgment: OpId) -> bool {
    let (sorts, outputs) =
        (&theory.signature.op(judgment).args, &theory.judgment(judgment).outputs);
    let of_mode =
        |mode: bool| sorts.iter().zip(outputs).filter(move |it| *it.1 == mode).map(|it| it.0);
    of_mode(true).all(|output| of_mode(false).any(|input| input == output))
}

fn same_shape(left: &Pattern, right: &Pattern) -> bool {
    left.parts().map(Pattern::op).eq(right.parts().map(Pattern::op))
}
