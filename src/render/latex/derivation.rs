//! Derivations and reductions.

use super::math::{self, Setter};
use super::{Form, file, formulas, judgment, note, row, rows};
use crate::render::abbreviations::Definition;
use crate::render::figure::{Drawing, Figure, GAP, Page, Premise};
use crate::render::{Reduction, Tree};
use crate::source::counted;

/// TeX can nest only some twenty rules.
const PAGE: Page = Page { width: 116, height: 14, judgment: 72 };
const WIDEST_STATE: usize = 160;
const WRONG: &str = "$\\,^{\\times}$";

fn part_name(figure: &Figure, step: usize) -> String {
    format!("\\mathcal{{D}}_{{{}}}", figure.numbers[step].unwrap_or_default())
}

/// A space as wide as so many characters of a rule's name.
fn space(characters: usize) -> String {
    format!("\\hspace{{{:.1}em}}", characters as f64 * 0.56)
}

/// Names stick out of their rules' boxes, so that they do not lengthen every bar below them.
fn draw(
    setter: Setter,
    figure: &Figure,
    Premise { step, drawing }: Premise,
    depth: usize,
) -> String {
    let conclusion = || judgment(setter, &figure.judgments[step]);
    match drawing {
        Drawing::Named => return part_name(figure, step),
        Drawing::Cited => {
            return format!("\\gavelpart{{{}}}{{{}}}", part_name(figure, step), conclusion());
        }
        Drawing::InPlace => {}
    }
    let indent = format!("\n{}", "  ".repeat(depth + 1));
    let set_row = |row: &Vec<Premise>| {
        let mut out = String::new();
        for (index, &premise) in row.iter().enumerate() {
            out += &draw(setter, figure, premise, depth + 1);
            if index + 1 < row.len() {
                out += &(space(figure.extent(premise).overhang + GAP) + &indent);
            }
        }
        out
    };
    let rows: Vec<String> = figure.rows[step].iter().map(set_row).collect();
    let premises =
        if rows.is_empty() { " ".into() } else { rows.join(&format!("\\\\\\\\{indent}")) };
    let step = &figure.tree.steps[step];
    let mark = if step.faults.is_empty() { "" } else { WRONG };
    let name = setter.rule_name(&step.label);
    format!(
        "\\inferrule*[Right={{{name}{mark}}}]{indent}{{{premises}}}{indent}{{{}}}",
        conclusion()
    )
}

fn definitions(setter: Setter, definitions: &[Definition]) -> String {
    let set =
        |it: &Definition| row(&setter.math(&it.head()), "=", &setter.breakable(&it.meaning), "");
    match definitions {
        [] => String::new(),
        _ => format!(
            "\\par\\noindent where\n{}",
            rows(&definitions.iter().map(set).collect::<Vec<_>>())
        ),
    }
}

/// As a fragment it is set where it is read in.
pub(crate) fn derivation(tree: &Tree, title: &str, form: Form) -> String {
    let lookalikes = &super::lookalikes::spellings(tree.theory);
    let (figure, setter) = (Figure::new(tree, PAGE), Setter { theory: tree.theory, lookalikes });
    let mut body = String::new();
    for parts in figure.parts.chunk_by(|_, next| !next.is_root) {
        let drawn = parts.iter().map(|part| {
            let whole = Premise { step: part.step, drawing: Drawing::InPlace };
            let name = if part.is_root {
                String::new()
            } else {
                part_name(&figure, part.step) + " \\;=\\; "
            };
            name + &draw(setter, &figure, whole, 0) + &space(figure.extent(whole).overhang)
        });
        body += &formulas(&drawn.collect::<Vec<_>>());
    }
    for step in &tree.steps {
        for fault in &step.faults {
            let (name, message) = (setter.rule_name(&step.label), math::prose(&fault.message));
            body += &note(&format!("\\textsc{{{name}}}{WRONG}: {message}"));
        }
    }
    body += &definitions(setter, &figure.abbreviations.definitions());
    file(form, title, "", &format!("{{\\small\n{body}\\par}}\n"))
}

/// Each term with its redex underlined, and the rule that reduces it.
pub(crate) fn reduction(reduction: &Reduction, title: &str, summary: &str) -> String {
    let lookalikes = &super::lookalikes::spellings(reduction.theory);
    let setter = Setter { theory: reduction.theory, lookalikes };
    let trace = reduction.trace(WIDEST_STATE);
    let arrow = |index| if index == 0 { "" } else { "\\longrightarrow" };
    let mut lines = Vec::new();
    for (state, rule) in &trace.moves {
        let name = setter.rule_name(&reduction.theory.rules[*rule].name);
        let name =
            format!("\\hspace*{{\\fill}}\\mbox{{\\footnotesize\\textsc{{{name}}}}}\\smallskip");
        lines.push(row("", arrow(lines.len()), &setter.breakable(state), &name));
    }
    if trace.omitted > 0 {
        let gap = format!("\\gavelwords{{{} left out}}", counted(trace.omitted, "term"));
        lines.push(row("", "\\vdots", &gap, ""));
    }
    lines.push(row("", arrow(lines.len()), &setter.breakable(&trace.last), ""));
    let body = math::text(summary)
        + "\\par\\medskip\n"
        + &rows(&lines)
        + "\\medskip"
        + &definitions(setter, &trace.definitions);
    file(Form::Document, title, "", &body)
}
