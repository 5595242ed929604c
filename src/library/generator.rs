//! Random derivable judgments.

use super::term::Home;
use super::{Error, ErrorKind, Term};
use crate::campaign::{Campaign, LARGEST_SIZE};
use crate::logic::instantiate_atom;
use crate::term::{self, Store};
use crate::theory::Theory;
use std::fmt;
use std::sync::Arc;

/// Makes up values for which some premises hold. [`Calculus::generator`](super::Calculus::generator)
/// gives one.
///
/// With the `proptest` feature it is a `Strategy`. For `quickcheck`, see `Generated`.
///
/// ```
/// let stlc = gavel::Calculus::load("stlc")?;
/// let case = stlc.generator("· ⊢ e : Bool")?.generate(1)?;
/// let value = stlc.eval(&case["e"].to_string())?.to_string();
/// assert!(value == "true" || value == "false");
/// # Ok::<(), gavel::Error>(())
/// ```
#[derive(Clone)]
pub struct Generator {
    campaign: Arc<Campaign>,
    pub(super) size: usize,
}

/// A term for each metavariable of a generator's premises. The kernel has checked that they hold.
///
/// `case["e"]` is the term for `e`, and panics if the premises have no such metavariable.
#[derive(Clone)]
pub struct Case {
    generator: Generator,
    values: Vec<Term>,
    judgment: Term,
}

impl Generator {
    pub(super) fn new(theory: &Theory, premises: &str) -> Result<Generator, Error> {
        let campaign = Campaign::for_premises(theory, premises)
            .map_err(|errors| Error::of(ErrorKind::Invalid, &errors))?;
        Ok(Generator { size: campaign.size, campaign: Arc::new(campaign) })
    }

    /// Limits a derivation to about this many rules with premises.
    #[must_use]
    pub fn size(self, size: usize) -> Self {
        Generator { size: size.clamp(1, LARGEST_SIZE), ..self }
    }

    /// The case for this seed. It is inconclusive if many attempts all came to nothing.
    pub fn generate(&self, seed: u64) -> Result<Case, Error> {
        let case = self
            .campaign
            .sample(seed, self.size)
            .and_then(|(store, values)| self.case(&store, &values));
        let message = "nothing was found that satisfies the premises";
        case.ok_or_else(|| Error::new(ErrorKind::Inconclusive, message.to_owned()))
    }

    fn case(&self, from: &Store, values: &[term::Term]) -> Option<Case> {
        let theory = self.campaign.program.theory().clone();
        let mut store = theory.new_store();
        let values = store.import_all(from, values);
        let judgment = instantiate_atom(&mut store, self.campaign.generated().1?, &values);
        let home = Arc::new(Home { theory, store });
        let term = |id| Term { home: home.clone(), id };
        Some(Case {
            generator: self.clone(),
            judgment: term(judgment),
            values: values.into_iter().map(term).collect(),
        })
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Generator")
            .field("calculus", &self.campaign.theory().name)
            .finish_non_exhaustive()
    }
}

impl Case {
    /// The last premise that had something to make up, as it holds here.
    pub fn judgment(&self) -> &Term {
        &self.judgment
    }

    /// The term for a metavariable, if the premises have it.
    pub fn get(&self, metavariable: &str) -> Option<&Term> {
        let mut variables = self.generator.campaign.generated().0.iter();
        variables.position(|variable| variable.name == metavariable).map(|at| &self.values[at])
    }

    /// Smaller cases that satisfy the same premises, the smallest first.
    pub fn shrink(&self) -> Vec<Case> {
        let ids: Vec<term::Term> = self.values.iter().map(|value| value.id).collect();
        let (store, smaller) =
            self.generator.campaign.smaller_cases(&self.judgment.home.store, &ids);
        smaller.iter().filter_map(|values| self.generator.case(&store, values)).collect()
    }
}

impl std::ops::Index<&str> for Case {
    type Output = Term;

    fn index(&self, metavariable: &str) -> &Term {
        self.get(metavariable).unwrap_or_else(|| panic!("the premises have no `{metavariable}`"))
    }
}

/// A case shows as its judgment.
impl fmt::Debug for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.judgment.fmt(out)
    }
}
