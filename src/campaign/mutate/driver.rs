//! Tests every mutant of a calculus, and collects the verdicts.

use super::edits::mutants;
use super::{Mutant, Test, Verdict};
use crate::campaign::run::on_threads;
use crate::campaign::{Outcome, Report};
use crate::source::Diagnostic;
use crate::theory::Theory;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

const JSON_VERSION: u32 = 1;

/// Is shown each verdict as soon as those before it are known, and says whether to go on.
type Observer<'a> = &'a (dyn Fn(&Mutant, &Verdict) -> bool + Sync);

/// What a mutation run came to.
pub(crate) struct Mutation {
    pub theory: Arc<Theory>,
    /// The campaign on the rules as they are.
    pub original: Report,
    pub mutants: Vec<Mutant>,
    /// One for each mutant, unless the run was refused or stopped.
    pub verdicts: Vec<Verdict>,
    pub seconds: f64,
}

impl Mutation {
    /// Changes the rules with these names, or all if there are none.
    pub fn run(
        theory: &Arc<Theory>,
        rules: &[String],
        test: &Test,
        jobs: usize,
        observer: Observer,
    ) -> Result<Mutation, Diagnostic> {
        let (mutants, start) = (chosen_mutants(theory, rules)?, Instant::now());
        let original = test.original(theory, jobs)?;
        let verdicts = match original.outcome {
            Outcome::Holds => test_all(test, theory, &mutants, jobs, observer),
            _ => vec![],
        };
        let seconds = start.elapsed().as_secs_f64();
        Ok(Mutation { theory: theory.clone(), original, mutants, verdicts, seconds })
    }

    /// Why no mutant was tried, if none was.
    pub fn refusal(&self) -> Option<String> {
        (self.original.outcome != Outcome::Holds)
            .then(|| format!("{} does not pass as it is, so no mutant was tried", self.theory.name))
    }

    /// How many mutants got each verdict.
    pub fn counts(&self) -> [(&'static str, usize); 4] {
        Verdict::WORDS
            .map(|word| (word, self.verdicts.iter().filter(|it| it.word() == word).count()))
    }

    pub fn to_json(&self) -> Value {
        let (name, seed) = (&self.theory.name, self.original.seed);
        let mut report = json!({ "version": JSON_VERSION, "calculus": name, "seed": seed });
        self.counts().iter().for_each(|&(word, count)| report[word] = count.into());
        report["seconds"] = self.seconds.into();
        let results = self.mutants.iter().zip(&self.verdicts);
        report["mutants"] = results.map(|(mutant, verdict)| to_json(mutant, verdict)).collect();
        report
    }
}

fn chosen_mutants(theory: &Theory, names: &[String]) -> Result<Vec<Mutant>, Diagnostic> {
    let mut mutants = mutants(theory);
    // A function is reported with its arguments, as in `erase(e)`, and its name will do.
    let is_named = |mutant: &Mutant, name: &str| {
        mutant.subject == name || mutant.subject.split('(').next() == Some(name)
    };
    if let Some(name) = names.iter().find(|name| !mutants.iter().any(|it| is_named(it, name))) {
        let error = Diagnostic::new(format!("{} has no rule `{name}` to change", theory.name));
        return Err(error.suggest(name, mutants.iter().map(|it| it.subject.as_str())));
    }
    mutants.retain(|it| names.is_empty() || names.iter().any(|name| is_named(it, name)));
    Ok(mutants)
}

fn test_all(
    test: &Test,
    theory: &Theory,
    mutants: &[Mutant],
    jobs: usize,
    observer: Observer,
) -> Vec<Verdict> {
    let (next, verdicts) = (AtomicUsize::new(0), Mutex::new((Vec::new(), BTreeMap::new())));
    on_threads(jobs, || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        for index in indices.take_while(|&index| index < mutants.len()) {
            let verdict = test.mutant(theory, &mutants[index]);
            let (in_order, early) = &mut *verdicts.lock().unwrap_or_else(PoisonError::into_inner);
            early.insert(index, verdict);
            while let Some(verdict) = early.remove(&in_order.len()) {
                if !observer(&mutants[in_order.len()], &verdict) {
                    next.store(mutants.len(), Relaxed);
                }
                in_order.push(verdict);
            }
        }
    });
    verdicts.into_inner().unwrap_or_else(PoisonError::into_inner).0
}

fn to_json(mutant: &Mutant, verdict: &Verdict) -> Value {
    let mut object = json!({
        "rule": mutant.subject,
        "kind": mutant.kind.name(),
        "change": mutant.change,
        "place": mutant.place.to_string(),
        "verdict": verdict.word(),
    });
    match verdict {
        Verdict::Caught(counterexample) => object["counterexample"] = json!(counterexample),
        Verdict::Survived { cases } => object["cases"] = json!(cases),
        Verdict::Inconclusive { reason } | Verdict::Unloadable { reason } => {
            object["reason"] = json!(reason);
        }
    }
    object
}
