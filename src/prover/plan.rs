//! Decides which lemmas to try and in what order, and keeps those that the theorems use.

use super::backward::Clause;
use super::conjectures::{Attempt, Conjecture, Templates};
use super::inversion::Inversion;
use super::roles::Roles;
use super::script::Proof;
use super::search::{OpenGoal, Prover};
use crate::rocq::{Formula, Model, Term};
use crate::term::OpId;
use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use std::rc::Rc;
use std::time::Instant;

/// Properties are given by their places in the rule file.
pub(crate) struct Request<'a> {
    pub wanted: &'a [usize],
    pub assumed: &'a [usize],
    /// Those that the user has proved in Rocq.
    pub by_hand: &'a [usize],
    pub deadline: Option<Instant>,
    /// Is told the name of each lemma that is tried.
    pub on_progress: &'a dyn Fn(&str),
}

#[derive(Clone)]
pub(crate) enum Basis {
    /// With the judgment that the induction is on.
    Found(Proof, Option<Term>),
    Assumed,
    ByHand,
}

#[derive(Clone)]
pub(crate) struct Lemma {
    pub name: Rc<str>,
    pub title: &'static str,
    pub statement: Formula,
    /// The property that it is.
    pub property: Option<usize>,
    /// It is about a judgment, and so depends on no property.
    pub is_general: bool,
    pub basis: Basis,
    /// The words of its proof, among which are the lemmas that it cites.
    pub words: FxHashSet<String>,
}

/// A lemma or property for which no proof was found.
#[derive(Clone)]
pub(crate) struct Gap {
    pub name: Rc<str>,
    pub statement: Formula,
    pub open: OpenGoal,
}

/// All that the search came to. None of it is proved until Rocq has checked it.
pub(crate) struct Development {
    /// The text of each inversion lemma that is used.
    pub inversions: Vec<String>,
    /// Each after those that it cites.
    pub lemmas: Vec<Lemma>,
    /// For each wanted property that has no proof, the gaps that are to blame.
    pub gaps: Vec<(usize, Vec<Gap>)>,
    pub is_out_of_time: bool,
}

struct Planner<'m> {
    prover: Prover<'m>,
    templates: Templates<'m>,
    request: &'m Request<'m>,
    lemmas: Vec<Lemma>,
    /// The judgments whose lemmas have been tried.
    covered: IndexSet<OpId>,
    /// Conjectures that failed, each with the gaps to blame.
    failed: Vec<(Clause, Option<Inversion>, Vec<Gap>)>,
}

impl Planner<'_> {
    fn search(&self, attempt: &Attempt) -> Result<(Proof, FxHashSet<String>), Box<OpenGoal>> {
        let (mut proof, mut words) =
            (self.prover.prove(&attempt.statement, &attempt.method)?, FxHashSet::default());
        proof.prune(&mut words);
        Ok((proof, words))
    }

    fn offer(&mut self, clause: Clause, inversion: Option<Inversion>) {
        match inversion {
            Some(inversion) => self
                .prover
                .proved_inversions
                .push(Inversion { name: clause.name, ..inversion }.into()),
            None => self.prover.lemmas.push(clause),
        }
    }

    /// Runs a search, and then withdraws the lemmas that were offered for it.
    fn for_now<T>(&mut self, search: impl FnOnce(&mut Self) -> T) -> T {
        let (lemmas, inversions) = (self.prover.lemmas.len(), self.prover.proved_inversions.len());
        let result = search(self);
        self.prover.lemmas.truncate(lemmas);
        self.prover.proved_inversions.truncate(inversions);
        result
    }

    fn attempt(
        &mut self,
        name: Rc<str>,
        conjecture: &Conjecture,
        property: Option<usize>,
        is_general: bool,
    ) -> Result<(), Vec<Gap>> {
        (self.request.on_progress)(&name);
        // The first attempt is the likeliest, so its failure is the one to show.
        let mut first: Option<(&Attempt, Box<OpenGoal>)> = None;
        for attempt in &conjecture.attempts {
            match self.search(attempt) {
                Ok((proof, words)) => {
                    let premises = super::formulas::implication(&attempt.statement).1;
                    let induction = attempt
                        .method
                        .induction
                        .and_then(|premise| super::formulas::as_atom(&premises[premise]).cloned());
                    let (statement, basis) =
                        (attempt.statement.clone(), Basis::Found(proof, induction));
                    self.offer(
                        Clause { name: name.clone(), formula: statement.clone() },
                        attempt.inversion.clone(),
                    );
                    self.lemmas.push(Lemma {
                        name,
                        title: conjecture.title,
                        statement,
                        property,
                        is_general,
                        basis,
                        words,
                    });
                    return Ok(());
                }
                Err(open) => first = first.or(Some((attempt, open))),
            }
        }
        let Some((attempt, open)) = first.filter(|_| !conjecture.is_guess) else {
            return Err(vec![]);
        };
        let own = Gap {
            name: conjecture.name.as_str().into(),
            statement: attempt.statement.clone(),
            open: *open,
        };
        let gaps = self.blame(conjecture).unwrap_or_else(|| vec![own]);
        if property.is_none() {
            self.failed.push((
                Clause { name, formula: attempt.statement.clone() },
                attempt.inversion.clone(),
                gaps.clone(),
            ));
        }
        Err(gaps)
    }

    /// If a conjecture would follow from those that failed before it, their gaps.
    fn blame(&mut self, conjecture: &Conjecture) -> Option<Vec<Gap>> {
        self.failed.first()?;
        let (_, words) = self.for_now(|planner| {
            planner
                .failed
                .clone()
                .into_iter()
                .for_each(|(clause, inversion, _)| planner.offer(clause, inversion));
            conjecture.attempts.iter().find_map(|attempt| planner.search(attempt).ok())
        })?;
        let mut gaps: Vec<Gap> = Vec::new();
        for gap in self
            .failed
            .iter()
            .filter(|failed| words.contains(&*failed.0.name))
            .flat_map(|failed| &failed.2)
        {
            gaps.extend(gaps.iter().all(|known| known.name != gap.name).then(|| gap.clone()));
        }
        (!gaps.is_empty()).then_some(gaps)
    }

    fn conjecture(&mut self, conjectures: Vec<Conjecture>, is_general: bool) {
        for conjecture in conjectures {
            let name = self.prover.names.borrow_mut().claim(&conjecture.name, &[]);
            // A failure is kept, in case it turns out to matter.
            let _ = self.attempt(name.into(), &conjecture, None, is_general);
        }
    }

    /// Tries the lemmas about the judgments that a property depends on.
    fn cover(&mut self, property: usize) {
        let needed = self
            .templates
            .roles
            .judgments_under(&self.templates.model.properties[property].formula);
        for op in self.templates.model.judgment_groups().concat() {
            if needed.contains(&op) && self.covered.insert(op) {
                self.conjecture(self.templates.about_judgment(op), true);
            }
        }
    }

    fn is_settled(&self, property: usize) -> bool {
        self.lemmas.iter().any(|lemma| lemma.property == Some(property))
    }

    /// With `uses_others`, the properties that are settled serve as lemmas. They are left out at
    /// first, as one such as progress gives a fact to split wherever a term has a type.
    fn property(&mut self, index: usize, uses_others: bool) -> Result<(), Vec<Gap>> {
        self.cover(index);
        let (statement, failed) = (&self.templates.model.properties[index], self.failed.len());
        let result = self.for_now(|planner| {
            for lemma in planner
                .lemmas
                .clone()
                .into_iter()
                .filter(|lemma| uses_others && lemma.property.is_some())
            {
                planner.offer(Clause { name: lemma.name, formula: lemma.statement }, None);
            }
            planner.conjecture(
                planner.templates.about_property(&statement.name, &statement.formula),
                false,
            );
            let name = format!("{}_proof", statement.name);
            let conjecture = planner.templates.by_any_method(name.clone(), "", &statement.formula);
            planner.attempt(name.into(), &conjecture, Some(index), false)
        });
        self.failed.truncate(failed);
        result
    }

    fn take_on_trust(&mut self, index: usize, basis: Basis) {
        let property = &self.templates.model.properties[index];
        let (name, statement) =
            (format!("{}_proof", property.name).into(), property.formula.clone());
        self.lemmas.push(Lemma {
            name,
            title: "",
            statement,
            property: Some(index),
            is_general: false,
            basis,
            words: FxHashSet::default(),
        });
    }
}

pub(crate) fn develop(model: &Model, request: &Request) -> Development {
    let roles = Roles::new(model);
    let (prover, templates) =
        (Prover::new(model, &roles, request.deadline), Templates { model, roles: &roles });
    let mut planner = Planner {
        prover,
        templates,
        request,
        lemmas: vec![],
        covered: IndexSet::new(),
        failed: vec![],
    };
    for index in 0..model.properties.len() {
        if request.assumed.contains(&index) {
            planner.take_on_trust(index, Basis::Assumed);
        } else if request.by_hand.contains(&index) {
            planner.cover(index);
            planner.take_on_trust(index, Basis::ByHand);
        }
    }
    let mut gaps: Vec<Vec<Gap>> = vec![vec![]; model.properties.len()];
    for &index in request.wanted {
        if !planner.is_settled(index) {
            gaps[index] = planner.property(index, false).err().unwrap_or_default();
        }
    }
    // Any property may be a lemma for another. Each is tried again for as long as there is a new one.
    let count =
        |planner: &Planner| planner.lemmas.iter().filter(|lemma| lemma.property.is_some()).count();
    let mut tried_with: Vec<Option<usize>> =
        (0..gaps.len()).map(|index| request.wanted.contains(&index).then_some(0)).collect();
    while request.wanted.iter().any(|&index| !planner.is_settled(index)) {
        let is_due = |&index: &usize| {
            !planner.is_settled(index) && tried_with[index] != Some(count(&planner))
        };
        let Some(index) = (0..gaps.len()).filter(is_due).min_by_key(|&index| tried_with[index])
        else {
            break;
        };
        tried_with[index] = Some(count(&planner));
        if let Err(found) = planner.property(index, true) {
            // More lemmas make for a longer goal, so the first failure is kept unless they got further.
            let is_further = |old: &Gap| {
                found.first().is_some_and(|new| {
                    new.name != old.name || new.open.progress > old.open.progress
                })
            };
            if gaps[index].first().is_none_or(is_further) {
                gaps[index] = found;
            }
        }
    }
    let unsettled = request.wanted.iter().filter(|&&index| !planner.is_settled(index));
    let gaps: Vec<_> = unsettled.map(|&index| (index, gaps[index].clone())).collect();
    // Whoever finishes a proof by hand has use for all the general lemmas.
    let keeps_general = !gaps.is_empty() || !request.by_hand.is_empty();
    let (mut used, mut lemmas) = (FxHashSet::<String>::default(), Vec::new());
    for lemma in planner.lemmas.into_iter().rev() {
        let is_asked_for = lemma.property.is_some_and(|index| {
            request.wanted.contains(&index) || request.by_hand.contains(&index)
        });
        if is_asked_for || used.contains(&*lemma.name) || keeps_general && lemma.is_general {
            used.extend(lemma.words.iter().cloned());
            lemmas.insert(0, lemma);
        }
    }
    let is_out_of_time = !gaps.is_empty() && planner.prover.is_out_of_time();
    let inversions = planner
        .prover
        .inversions
        .into_inner()
        .into_values()
        .filter(|(inversion, _)| used.contains(&*inversion.name));
    Development {
        inversions: inversions.map(|(_, text)| text).collect(),
        lemmas,
        gaps,
        is_out_of_time,
    }
}
