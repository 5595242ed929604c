//! Reads properties and labels.

use super::auxiliary::{self, Heading};
use super::draft::Draft;
use super::file::RuleText;
use super::indices::{self, Resolved};
use super::line::{Entry, Line};
use super::rule::{Label, LabelTest, Property, Statement, WrittenLine};
use super::rules::{check_aids, without_ranges};
use super::scope::Scope;
use super::{lints, lower, read};
use crate::logic;
use crate::term::Term;

const UNIVERSAL: [&str; 2] = ["∀", "forall "];
const EXISTENTIAL: [&str; 2] = ["∃", "exists "];

/// The lines on one side of the bar or of an `or`, with the metavariables that they quantify.
#[derive(Default)]
struct Block {
    /// Each quantified one, with the number of lines before it.
    quantified: Vec<(usize, WrittenLine)>,
    lines: Vec<WrittenLine>,
}

/// Splits `∀x, y.` off a line, unless the calculus has its own reading of the line.
fn quantifier(
    draft: &mut Draft,
    line: &Line,
    signs: [&str; 2],
) -> Option<(Vec<WrittenLine>, Line)> {
    let rest = line.from(signs.iter().find(|&sign| line.text.starts_with(sign))?.len());
    if read::attempt(draft, line, draft.syntax.judgment_sort).is_ok() {
        return None;
    }
    let (names, rest) = rest.split_once(".").unwrap_or_else(|| (rest.clone(), rest.part(0..0)));
    let variable = |word: Line| {
        let sort = draft.notation.sort_named(&word.text)?;
        let term = read::attempt(draft, &word, sort).ok()?;
        let line = Line { text: format!("{}{}", signs[0], word.text), ..word };
        Some(WrittenLine { line, term, each: vec![] })
    };
    let variables: Vec<_> = names.words().into_iter().map(variable).collect::<Option<_>>()?;
    (!variables.is_empty()).then_some((variables, rest))
}

fn block(draft: &mut Draft, entries: &[Entry], signs: [&str; 2]) -> Option<Block> {
    let (mut block, mut is_whole) = (Block::default(), true);
    for mut entry in entries.iter().cloned() {
        while let Some((variables, rest)) = quantifier(draft, &entry.line, signs) {
            block.quantified.extend(variables.into_iter().map(|it| (block.lines.len(), it)));
            entry.line = rest;
        }
        let other = if signs == UNIVERSAL { EXISTENTIAL } else { UNIVERSAL };
        if quantifier(draft, &entry.line, other).is_some() {
            let error =
                entry.line.error("`∀` stands above the bar of a property, and `∃` below it");
            draft.errors.push(error);
            is_whole = false;
        } else if !entry.line.text.is_empty() {
            let lines = read::premises(draft, &[entry]);
            is_whole &= lines.is_some();
            block.lines.extend(lines.into_iter().flatten());
        }
    }
    is_whole.then_some(block)
}

pub(super) fn read_property(draft: &mut Draft, text: &RuleText) -> Option<Property> {
    let ((above, mut picked), (lines_below, more)) =
        (without_ranges(&text.above), without_ranges(&text.below));
    picked.extend(more);
    let mut below: Vec<Vec<Entry>> = vec![vec![]];
    for mut entry in lines_below {
        if let Some(rest) = entry.line.after_keyword("or") {
            below.push(vec![]);
            entry.line = rest;
        }
        below.last_mut()?.push(entry);
    }
    let above = block(draft, &above, UNIVERSAL);
    let below: Vec<_> = below.iter().map(|entries| block(draft, entries, EXISTENTIAL)).collect();
    let (above, below) = (above?, below.into_iter().collect::<Option<Vec<_>>>()?);
    if below.iter().any(|block| block.lines.is_empty()) {
        draft.errors.push(text.bar.line.error("each side of an `or` needs a line"));
        return None;
    }
    let lines: Vec<&WrittenLine> =
        [&above].into_iter().chain(&below).flat_map(|it| &it.lines).collect();
    let resolved = indices::resolve(draft, &lines, false, picked);
    lints::check_differences(draft, &resolved);
    let (name, place) = (text.bar.line.text.clone(), text.bar.line.place.clone());
    let mut scope = Scope { shared: indices::shared(draft, &resolved), ..Scope::new(&place) };
    scope.shared.extend(above.quantified.iter().map(|it| it.1.term));
    let (own, mut rest) = resolved.split_at(above.lines.len());
    let hypotheses = hypotheses(draft, &above, own, &mut scope);
    let subject = text.bar.get("subject").and_then(|name| {
        let found = scope.names.get(&name.text).and_then(|pattern| pattern.variable());
        let error = || name.error(format!("`{}` is not a metavariable above the bar", name.text));
        draft.errors.extend(found.is_none().then(error));
        found
    });
    let (mut alternatives, mut existentials) = (Vec::new(), Vec::new());
    for block in below {
        let own = rest.split_off(..block.lines.len())?;
        let declared: Vec<WrittenLine> = block.quantified.into_iter().map(|it| it.1).collect();
        lints::check_existentials(draft, own, &scope.known, &declared);
        let mut inner = scope.clone();
        let statement = |(written, line)| statement(draft, written, line, &mut inner);
        alternatives.push(block.lines.iter().zip(own).map(statement).collect());
        existentials.push(declared);
        scope.variables = inner.variables;
    }
    let logic = logic::Property { name, variables: scope.variables, hypotheses, alternatives };
    Some(Property { logic, place, subject, existentials })
}

/// The premises, with one that any term satisfies for each `∀x` that no other makes up.
fn hypotheses(
    draft: &mut Draft,
    block: &Block,
    lines: &[Resolved],
    scope: &mut Scope,
) -> Vec<Statement> {
    let mentioned: Vec<Term> = lines.iter().flat_map(|line| line.metavariables(draft)).collect();
    let mut statements = Vec::new();
    for at in 0..=lines.len() {
        for (_, written) in
            block.quantified.iter().filter(|it| it.0 == at && !mentioned.contains(&it.1.term))
        {
            let sort = draft.store.sort(written.term);
            let heading = Heading::relation(draft, "any", "∀~_", &[sort]);
            let any = auxiliary::define(draft, heading, &written.line.place, |draft, op| {
                auxiliary::rule(draft, op, |_, scope| vec![scope.anonymous(sort)]);
            });
            let variable = lower::variable(draft, written.term, scope);
            scope.holds(any, [&variable]);
            scope.known.push(written.term);
            let conditions = std::mem::take(&mut scope.conditions);
            statements.push(Statement { written: written.clone(), conditions });
        }
        statements
            .extend(lines.get(at).map(|line| statement(draft, &block.lines[at], line, scope)));
    }
    statements
}

fn statement(
    draft: &mut Draft,
    written: &WrittenLine,
    line: &Resolved,
    scope: &mut Scope,
) -> Statement {
    lower::premise(draft, line, scope);
    check_aids(draft, &scope.conditions, &line.line);
    Statement { written: written.clone(), conditions: std::mem::take(&mut scope.conditions) }
}

/// Parses the conditions of a label or a search aid.
pub(super) fn conditions<'l>(
    draft: &mut Draft,
    lines: impl Iterator<Item = &'l Line>,
) -> Vec<Resolved> {
    let entries: Vec<_> =
        lines.map(|line| Entry { line: line.clone(), attributes: vec![] }).collect();
    let lines = read::premises(draft, &entries).unwrap_or_default();
    indices::resolve(draft, &lines.iter().collect::<Vec<_>>(), false, vec![])
}

/// Lowers such conditions among the variables of a rule.
pub(super) fn lower_conditions(draft: &mut Draft, lines: &[Resolved], scope: &mut Scope) {
    for line in lines {
        let own = line.metavariables(draft);
        let is_of_rule = |meta: &Term| scope.names.contains_key(draft.spelling(*meta));
        let known: Vec<Term> = own.iter().copied().filter(is_of_rule).collect();
        scope.shared.extend([&own[..], &own].concat());
        scope.known.extend(known);
        lower::premise(draft, line, scope);
    }
}

pub(super) fn read_label(draft: &mut Draft, entry: &Entry, conditions: &[Resolved]) -> Label {
    if !entry.has("rule") {
        let error = entry.line.error("a label needs a rule");
        draft.errors.push(error.help("write it like `label \"applies\" @rule R-Beta`"));
    }
    let mut tests = Vec::new();
    for name in entry.words("rule") {
        let Some(rule) = draft.rule_named(&name) else { continue };
        let cited = &draft.rules[rule];
        let mut scope = Scope::of(&name.place, &cited.variables, &cited.premises);
        lower_conditions(draft, conditions, &mut scope);
        tests.push(LabelTest { rule, variables: scope.variables, conditions: scope.conditions });
    }
    Label { text: entry.line.text.trim_matches('"').to_owned(), tests }
}
