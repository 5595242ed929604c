//! The adapter for proptest.

use super::{Case, Generator};

use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

impl Strategy for Generator {
    type Tree = CaseTree;
    type Value = Case;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let seed = proptest::num::u64::ANY.new_tree(runner)?.current();
        let case = self.generate(seed).map_err(|error| error.to_string())?;
        Ok(CaseTree { current: case, failing: None, untried: vec![] })
    }
}

/// How proptest shrinks a [`Case`]. Every case on the way satisfies the generator's premises.
#[derive(Clone, Debug)]
pub struct CaseTree {
    current: Case,
    /// The case that `current` was shrunk from.
    failing: Option<Case>,
    /// What else that one shrinks to, the smallest last.
    untried: Vec<Case>,
}

impl ValueTree for CaseTree {
    type Value = Case;

    fn current(&self) -> Case {
        self.current.clone()
    }

    fn simplify(&mut self) -> bool {
        let mut smaller = self.current.shrink();
        smaller.reverse();
        let Some(smallest) = smaller.pop() else { return false };
        self.failing = Some(std::mem::replace(&mut self.current, smallest));
        self.untried = smaller;
        true
    }

    fn complicate(&mut self) -> bool {
        if let Some(next) = self.untried.pop() {
            self.current = next;
            return true;
        }
        // Saying no ends the shrinking, at the last case that failed.
        if let Some(failing) = self.failing.take() {
            self.current = failing;
        }
        false
    }
}
