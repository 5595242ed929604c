//! Writes a calculus as a Rocq project. `docs/proofs.md` describes the encoding.
//!
//! Proofs are written as terms, not found by tactics, so that `coqc` has only to check them.

mod fresh;
mod judgments;
mod lower;
mod model;
mod names;
mod print;
mod replay;
mod syntax;
mod term;

pub(crate) use fresh::{Freshness, Known};
pub(crate) use lower::Rule;
pub(crate) use model::Model;
pub(crate) use names::{Names, comment};
pub(crate) use print::{applied, binding, congruence};
pub(crate) use replay::{Derivation, Use};
pub(crate) use term::{Formula, Head, LIST, Term, Var};

use crate::term::SortKind;

const NOMINAL: &str = include_str!("library/Nominal.v");
const CONDITIONS: &str = include_str!("library/Conditions.v");
/// What the first line of each of gavel's files holds, before the version of the format.
const MARK: &str = "gavel-rocq ";
const PROJECT: &str = "_CoqProject";

/// Files, each after those that it requires.
#[derive(Clone, Default)]
pub(crate) struct Project {
    /// The name of each module, and its text unless the user writes it.
    pub modules: Vec<(String, Option<String>)>,
}

/// Whether gavel wrote this text, and so may replace it.
pub(crate) fn is_generated(text: &str) -> bool {
    text.lines().next().is_some_and(|line| line.contains(MARK))
}

impl Project {
    pub fn add_text(&mut self, name: &str, text: &str) {
        let text = format!("(* {MARK}1: gavel writes this file, and replaces any edit. *)\n{text}");
        self.modules.push((name.to_owned(), Some(text)));
    }

    /// Adds a module that exports those which it `requires`.
    pub fn add(&mut self, name: &str, summary: &str, requires: &str, body: &str) {
        let summary = names::comment(summary);
        let body = body.trim_start_matches('\n');
        self.add_text(name, &format!("{summary}\nFrom Calculus Require Export {requires}.\nLocal Open Scope list_scope.\n\n{body}"));
    }

    /// Each file's name and text.
    pub fn files(&self) -> Vec<(String, String)> {
        let file =
            |(name, text): &(String, Option<String>)| Some((format!("{name}.v"), text.clone()?));
        let mut files: Vec<_> = self.modules.iter().filter_map(file).collect();
        let listed: String = self.modules.iter().map(|(name, _)| format!("{name}.v\n")).collect();
        files.push((PROJECT.into(), format!("# {MARK}1\n-Q . Calculus\n{listed}")));
        files
    }
}

fn has_side_condition(formula: &Formula) -> bool {
    matches!(formula, Formula::Atom(Term::Apply(Head::Side(_), _)))
        || formula.layer().1.into_iter().any(has_side_condition)
}

impl Model<'_> {
    /// Most calculi can do without `Conditions.v`, which takes a while to check.
    fn needs_conditions(&self) -> bool {
        let is_literal =
            |sort| matches!(self.signature.sort(sort).kind, SortKind::Integers | SortKind::Strings);
        let ops = self.op_names.keys().map(|&op| self.signature.op(op));
        let mut binders = ops.flat_map(|op| op.binders.iter().map(|binder| op.args[binder.arg]));
        let mut premises = self.rules.values().flat_map(|rule| &rule.premises);
        self.theory.user_sorts().any(is_literal)
            || binders.any(|sort| !self.is_name(sort))
            || premises.any(|premise| matches!(premise.head(), Some(Head::Side(_))))
            || self.properties.iter().any(|property| has_side_condition(&property.formula))
    }

    /// The definitions, with a derivation if one is given.
    pub fn project(&self, derivation: Option<&Derivation>) -> Project {
        let mut project = Project::default();
        project.add_text("Nominal", NOMINAL);
        let needs_conditions = self.needs_conditions();
        if needs_conditions || derivation.is_some() {
            project.add_text("Conditions", CONDITIONS);
        }
        let (name, library) =
            (&self.theory.name, if needs_conditions { "Nominal Conditions" } else { "Nominal" });
        project.add("Syntax", &format!("The syntax of {name}."), library, &self.syntax());
        project.add(
            "Binding",
            "Renaming and substitution in each sort, with their laws.",
            "Syntax",
            &self.binding(),
        );
        project.add(
            "Rules",
            &format!("The judgments of {name}."),
            "Binding",
            &self.judgment_definitions(),
        );
        let statement = |it: &lower::Statement| {
            format!("\nDefinition {} : Prop :=\n  {}.\n", it.name, self.statement(&it.formula))
        };
        let statements: String = self.properties.iter().map(statement).collect();
        project.add(
            "Properties",
            &format!("The properties of {name}, as statements."),
            "Rules",
            &statements,
        );
        let summary =
            "For each judgment J: J_strong (induction), J_cases (inversion) and J_ren (renaming).";
        project.add("Induction", summary, "Rules", &self.induction());
        if let Some(derivation) = derivation {
            project.add(
                "Derivation",
                &format!("A derivation in {name}."),
                "Conditions Rules",
                &self.replay(derivation),
            );
        }
        project
    }
}
