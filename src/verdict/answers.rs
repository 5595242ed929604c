//! All the answers to a goal with unknowns.

use crate::engine::{Budget, Derived, Session};
use crate::term::Term;

/// The fuel for finding out in passing whether a goal has a second answer.
const GLANCE: Budget = Budget(50_000);

/// Derivable instances of a goal that differ in more than their bound names.
pub(crate) struct Answers {
    pub found: Vec<Derived>,
    /// The search stopped at a limit, so there may be more.
    pub is_truncated: bool,
}

impl Answers {
    pub fn of(engine: &mut Session, goal: Term, most: usize, budget: Budget) -> Answers {
        // A search that meets a limit gives nothing, so bisect for the most that one can give.
        let (mut found, mut too_many) = (Vec::new(), most + 2);
        while found.len() + 1 < too_many {
            let wanted = (2 * found.len() + 2).min((found.len() + too_many).div_ceil(2));
            match engine.derive_many(goal, wanted, budget) {
                Ok(all) if all.len() < wanted => {
                    return Answers { found: all, is_truncated: false };
                }
                Ok(some) => found = some,
                Err(_) => too_many = wanted,
            }
        }
        found.truncate(most);
        Answers { found, is_truncated: true }
    }

    /// Whether a brief search finds two answers.
    pub fn are_several(engine: &mut Session, goal: Term) -> bool {
        engine.store().has_meta(goal)
            && engine.derive_many(goal, 2, GLANCE).is_ok_and(|it| it.len() > 1)
    }
}
