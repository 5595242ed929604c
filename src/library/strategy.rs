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
        Ok(CaseTree { current: case, is_minimal: false, parent: None, untried: vec![] })
    }
}

/// How proptest shrinks a [`Case`]. Every case on the way satisfies the generator's premises.
///
/// `simplify` moves to the smallest case that the current one shrinks to. `complicate` moves to the
/// next smallest, and after the last of them back to the case that they came from. Neither changes
/// the current case when it returns false.
#[derive(Clone, Debug)]
pub struct CaseTree {
    current: Case,
    /// All that `current` shrinks to has been tried.
    is_minimal: bool,
    /// The case that `current` was shrunk from.
    parent: Option<Case>,
    /// What else the parent shrinks to, the smallest last.
    untried: Vec<Case>,
}

impl ValueTree for CaseTree {
    type Value = Case;

    fn current(&self) -> Case {
        self.current.clone()
    }

    fn simplify(&mut self) -> bool {
        if self.is_minimal {
            return false;
        }
        let mut smaller = self.current.shrink();
        smaller.reverse();
        let Some(smallest) = smaller.pop() else {
            self.is_minimal = true;
            return false;
        };
        self.parent = Some(std::mem::replace(&mut self.current, smallest));
        self.untried = smaller;
        true
    }

    fn complicate(&mut self) -> bool {
        if let Some(sibling) = self.untried.pop() {
            (self.current, self.is_minimal) = (sibling, false);
        } else if let Some(parent) = self.parent.take() {
            (self.current, self.is_minimal) = (parent, true);
        } else {
            return false;
        }
        true
    }
}
