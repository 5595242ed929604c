//! Says in the rule language what an Ott grammar and its rules say.
//!
//! Whatever the import adds is a function, never a rule, so that the rules are Ott's, one for one.

mod binding;
mod environments;
mod formulas;
mod functions;
mod lists;
mod meta;
mod names;
mod premises;
mod priorities;
mod recognise;
mod represented;
mod rivals;
mod rules;
mod sequences;
mod substitutions;
mod syntax;

use super::calculus::*;
use super::grammar::{CategoryId, Grammar, ProductionId};
use super::spec::Annotations;
use super::{Note, Standing};
use crate::source::{Diagnostic, Place};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy)]
pub(super) struct Options {
    pub skips_bad_rules: bool,
    /// The negation of a judgment is the rule language's `not`, and not a judgment that is missing.
    pub denies_judgments: bool,
}

struct Lowering<'g> {
    options: Options,
    grammar: &'g Grammar,
    out: Calculus,
    notes: Vec<Note>,
    sorts: FxHashMap<CategoryId, SortId>,
    /// The stem that stands for each root.
    stems: FxHashMap<String, String>,
    forms: FxHashMap<ProductionId, FormId>,
    /// The meta productions and formulas that some rule has used.
    used: FxHashSet<ProductionId>,
    /// Functions and constants that are made when first needed, by a description.
    helpers: FxHashMap<String, FormId>,
    /// The sorts of the entries of lists, by their notation and what they declare.
    entry_sorts: FxHashMap<String, SortId>,
    represented: FxHashMap<CategoryId, represented::Representation>,
    bindings: binding::Bindings,
    /// The variables of the rule that is being lowered.
    scope: rules::Scope,
    /// The line that is being lowered.
    place: Place,
}

pub(super) fn lower(
    grammar: &Grammar,
    options: Options,
) -> Result<(Calculus, Vec<Note>), Vec<Diagnostic>> {
    let mut lowering = Lowering {
        options,
        grammar,
        out: Calculus::new(),
        notes: vec![],
        sorts: FxHashMap::default(),
        stems: FxHashMap::default(),
        forms: FxHashMap::default(),
        used: FxHashSet::default(),
        helpers: FxHashMap::default(),
        entry_sorts: FxHashMap::default(),
        represented: FxHashMap::default(),
        bindings: binding::Bindings::default(),
        scope: rules::Scope::default(),
        place: grammar[grammar.formula].place.clone(),
    };
    let rules = lowering.parse_rules()?;
    lowering.declare_sorts(&rules);
    lowering.resolve_bindings();
    lowering.declare_forms();
    lowering.set_priorities();
    lowering.define_subsorts_and_contexts().map_err(|error| vec![error])?;
    rules.iter().for_each(|rule| lowering.add_rule(rule));
    lowering.order_clauses();
    lowering.note_what_is_left_out();
    lowering.add_latex();
    lowering.separate_rivals();
    Ok((lowering.out, lowering.notes))
}

impl Lowering<'_> {
    fn note(&mut self, standing: Standing, place: &Place, message: impl Into<String>) {
        let note = Note { standing, place: place.clone(), message: message.into() };
        let is_same = |it: &Note| it.message == note.message && it.place.span == note.place.span;
        if !self.notes.iter().any(is_same) {
            self.notes.push(note);
        }
    }

    /// A note that starts with the notation of a production.
    fn note_on(&mut self, standing: Standing, production: ProductionId, message: &str) {
        let written = &self.grammar[production].written;
        self.note(standing, &written.place, format!("`{}` {message}", written.text()));
    }

    fn note_what_is_left_out(&mut self) {
        let grammar = self.grammar;
        for (place, what) in &grammar.spec.passed_over {
            self.note(Standing::LeftOut, place, what);
        }
        for id in grammar.production_ids() {
            let production = &grammar[id];
            let is_kept = [Some(id), production.promoted].iter().flatten().any(|it| {
                self.forms.contains_key(it) || self.used.contains(it) || grammar.is_grouping(*it)
            });
            let is_optional = production.written.is_meta || production.category == grammar.formula;
            if is_optional && !is_kept && production.written.text() != "judgement" {
                self.note_on(Standing::LeftOut, id, "is used by no rule");
            }
        }
        for category in grammar.categories.iter().filter(|it| it.annotations.hom("aux").is_some()) {
            let message = format!("the annotations that `aux` adds to `{}`", category.name());
            self.note(Standing::LeftOut, &category.place, message);
        }
    }

    fn add_latex(&mut self) {
        let grammar = self.grammar;
        let mut spellings = grammar.typeset.clone();
        spellings.retain(|(terminal, _)| grammar.terminals.contains(terminal));
        for category in grammar.category_ids().filter(|it| self.sorts.contains_key(it)) {
            let category = &grammar[category];
            for root in &category.roots {
                let shared = category.annotations.hom("tex").map(|template| {
                    let name = root.tex.clone().unwrap_or_else(|| root.name.replace('_', "\\_"));
                    let references = category.roots.iter().map(|it| format!("[[{}]]", it.name));
                    references.fold(template.to_owned(), |text, it| text.replace(&it, &name))
                });
                let tex = root.tex.clone().or(shared).filter(|tex| !tex.contains("[["));
                spellings.extend(tex.map(|tex| (self.stems[&root.name].clone(), tex)));
            }
        }
        let macros =
            [("ottkw", "mathbf"), ("ottnt", "mathit"), ("ottmv", "mathit"), ("ottsym", "mathord")];
        for (symbol, tex) in spellings {
            let tex = macros.iter().fold(tex, |tex, (ott, plain)| tex.replace(ott, plain));
            let tex = one_line(&tex).trim_end_matches(['\\', ' ']).replace("//", "/{}/");
            if !tex.is_empty() {
                self.out.latex.push((names::token(&symbol), tex));
            }
        }
    }
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Prose without the brackets that make Ott typeset a part of it.
fn prose(text: &str) -> String {
    let marks = ["$[[", "]]$", "[[", "]]"];
    marks.iter().fold(one_line(text), |text, mark| text.replace(mark, ""))
}

/// The `%` comments go above a line, and the `com` hom beside it.
fn remarks(annotations: &Annotations) -> Remarks {
    let beside = annotations.hom("com").map(prose).filter(|text| !text.is_empty());
    Remarks { above: annotations.comments.clone(), beside }
}
