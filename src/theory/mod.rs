//! Loads and checks a rule file, and lowers it to a core theory. Nothing here searches.

mod auxiliary;
mod binders;
mod builtin;
mod closure;
mod collections;
mod convention;
mod core;
mod declare;
mod derived;
mod draft;
mod each;
mod extend;
mod file;
mod forms;
mod generated;
mod indices;
mod line;
mod lints;
mod load;
mod lower;
mod negation;
mod operations;
mod overlap;
mod patterns;
mod productions;
mod property;
mod read;
mod refinement;
mod rule;
mod rules;
mod scope;
mod search;
mod sequences;
mod sorts;
mod syntax;
mod unordered;
mod vacuity;

pub(crate) use core::{Part, Role};
pub(crate) use extend::{BUNDLED, Origin, ReadSource};
pub(crate) use file::{bar, declaration, is_keyword};
pub(crate) use line::{Entry, Line, lines};
pub(crate) use refinement::ill_formed;
pub(crate) use rule::*;
pub(crate) use syntax::{Call, DeclaredSort};

use crate::kernel;
use crate::notation::Notation;
use crate::source::{Diagnostic, Source};
use crate::term::{OpId, Signature, SortId, Store};
use indexmap::{IndexMap, IndexSet};
use std::sync::Arc;

/// A calculus, loaded.
pub(crate) struct Theory {
    pub name: String,
    /// The rule file, last, after those that it extends.
    pub sources: Vec<(Origin, Arc<Source>)>,
    pub signature: Arc<Signature>,
    pub notation: Notation,
    /// The store of every [`WrittenLine`].
    pub written: Store,
    pub sorts: Vec<DeclaredSort>,
    pub judgments: IndexMap<OpId, Judgment>,
    pub rules: Vec<Rule>,
    pub searches: Vec<Search>,
    pub properties: Vec<Property>,
    pub labels: Vec<Label>,
    pub aliases: Vec<(String, RuleId)>,
    /// What each operator means that only rules and goals may use.
    pub calls: rustc_hash::FxHashMap<OpId, Call>,
    /// Rules that are left out on purpose, each with the author's reason.
    pub left_out: Vec<(String, String)>,
    /// Symbols, keywords and metavariables, with how they are to be typeset.
    pub latex: Vec<(String, String)>,
    pub judgment_sort: SortId,
    /// The `@step` judgment, and the operator that holds just its inputs.
    pub step: Option<(OpId, OpId)>,
    pub warnings: Vec<Diagnostic>,
    /// What the kernel made of [`Theory::core`].
    pub kernel: Option<Arc<kernel::Theory>>,
    constructors: Vec<Vec<OpId>>,
    refinements: rustc_hash::FxHashMap<OpId, Vec<(usize, OpId)>>,
    shadowing: Vec<SortId>,
}

impl Theory {
    /// Loads a path or a bundled calculus.
    pub fn load(name: &str) -> Result<Arc<Theory>, Vec<Diagnostic>> {
        Theory::load_with(&Origin::find(name).map_err(|error| vec![error])?, &Origin::read)
    }

    /// Loads a bundled calculus, whatever files are about.
    pub fn bundled(name: &'static str) -> Result<Arc<Theory>, Vec<Diagnostic>> {
        Theory::load_with(&Origin::Bundled(name), &Origin::read)
    }

    /// Loads a text as if it were the file at `path`.
    pub fn from_text(path: &str, text: &str) -> Result<Arc<Theory>, Vec<Diagnostic>> {
        let origin = Origin::File(path.into());
        Theory::load_with(&origin, &|wanted| {
            if *wanted == origin { Ok(Source::new(path, text)) } else { wanted.read() }
        })
    }

    pub fn load_with(origin: &Origin, read: ReadSource) -> Result<Arc<Theory>, Vec<Diagnostic>> {
        let mut merger = extend::Merger::new(read);
        merger.include(origin).map_err(|error| vec![error])?;
        load::load(origin.name(), merger).map(Arc::new)
    }

    /// Loads texts that are in the order of [`Theory::sources`], and reads no file.
    pub fn from_sources(
        name: &str,
        sources: &[Arc<Source>],
    ) -> Result<Arc<Theory>, Vec<Diagnostic>> {
        let mut merger = extend::Merger::new(&Origin::read);
        sources.iter().for_each(|source| merger.append(source));
        load::load(name.to_owned(), merger).map(Arc::new)
    }

    /// Hands the core theory to the kernel, which has limits and checks of its own.
    fn read_core(&self) -> Result<kernel::Theory, Diagnostic> {
        self.parse_core().map_err(|error| {
            let core = self.core();
            let before = core.lines().take(error.line().unwrap_or_default());
            let index = before.filter(|line| line.starts_with("rule ")).count().checked_sub(1);
            let mut rules =
                self.rules.iter().filter(|rule| !self.judgment(rule.conclusion.op).is_aid);
            let place = index.and_then(|index| rules.nth(index)).map(|rule| rule.place.clone());
            Diagnostic {
                place,
                is_limit: error.kind() == kernel::ErrorKind::Limit,
                ..Diagnostic::new(format!("the kernel refuses the core theory: {error}"))
            }
        })
    }

    pub fn judgment(&self, op: OpId) -> &Judgment {
        &self.judgments[&op]
    }

    pub fn user_sorts(&self) -> impl Iterator<Item = SortId> + use<> {
        (0..self.judgment_sort.0).map(SortId)
    }

    pub fn constructors(&self, sort: SortId) -> &[OpId] {
        self.constructors.get(sort.index()).map_or(&[], Vec::as_slice)
    }

    /// The arguments of a form that must be in a subsort, each with that subsort's judgment.
    pub fn refinements(&self, op: OpId) -> &[(usize, OpId)] {
        self.refinements.get(&op).map_or(&[], Vec::as_slice)
    }

    /// Whether the variable convention is off for this sort of names.
    pub fn shadows(&self, sort: SortId) -> bool {
        self.shadowing.contains(&sort)
    }

    /// An operator by the name that the core theory gives it.
    pub fn op_named(&self, name: &str) -> Option<OpId> {
        self.signature.op_ids().find(|&op| self.signature.op(op).name == name)
    }

    /// A rule by its name or an alias.
    pub fn rule_named(&self, name: &str) -> Option<RuleId> {
        let alias = || self.aliases.iter().find(|alias| alias.0 == name).map(|alias| alias.1);
        self.rules.iter().position(|rule| rule.name == name).or_else(alias)
    }

    /// Whether this is a rule with a bar that the kernel knows: no equation, aid or lowered rule.
    pub fn is_declared(&self, rule: RuleId) -> bool {
        let judgment = self.judgment(self.rules[rule].conclusion.op);
        judgment.kind == JudgmentKind::Declared && !judgment.is_aid && !judgment.is_auxiliary
    }

    /// How people write a premise, if they ever do.
    pub fn written_form(&self, premise: &Premise) -> Option<WrittenForm> {
        let judgment = self.judgment(premise.condition.atom()?.op);
        match judgment.kind {
            JudgmentKind::Declared if !judgment.is_auxiliary => {
                Some(WrittenForm { op: judgment.op, is_optional: judgment.is_side, repeats: false })
            }
            JudgmentKind::Each(_) => {
                let element = self.rules[*judgment.rules.last()?].premises.last();
                let element = element.filter(|it| matches!(it.reason, Reason::Written(_)))?;
                Some(WrittenForm { repeats: true, ..self.written_form(element)? })
            }
            _ => None,
        }
    }

    /// These judgments, and all that their rules lead to.
    pub fn judgments_behind(&self, judgments: impl IntoIterator<Item = OpId>) -> IndexSet<OpId> {
        let (mut found, mut next) = (IndexSet::from_iter(judgments), 0);
        while let Some(&op) = found.get_index(next) {
            let premises = self.judgment(op).rules.iter().flat_map(|&it| &self.rules[it].premises);
            found.extend(premises.flat_map(|premise| premise.condition.judgments()));
            next += 1;
        }
        found
    }

    pub fn new_store(&self) -> Store {
        Store::new(self.signature.clone())
    }
}

#[cfg(test)]
mod tests;
