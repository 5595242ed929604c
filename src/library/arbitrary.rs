//! The adapter for quickcheck.

use super::{Case, Generator};
use quickcheck::{Arbitrary, Gen};
use std::fmt;
use std::marker::PhantomData;

/// What `Gen::size` is unless a test sets it.
const DEFAULT_SIZE: usize = 100;

/// Names a generator by a type, since that is all that quickcheck goes by.
pub trait Judgments: 'static {
    /// The generator. It is asked for once for each case, so keep it in a `LazyLock`.
    fn generator() -> &'static Generator;
}

/// A [`Case`] from the generator that `J` names. It shrinks only to others that satisfy the premises.
///
/// `Gen::size` is a limit like [`Generator::size`], and the lower of the two counts. Above
/// quickcheck's default of 100 it raises the generator's in proportion.
///
/// Making one panics if nothing that satisfies the premises can be found.
pub struct Generated<J>(Case, PhantomData<fn() -> J>);

impl<J: Judgments> Arbitrary for Generated<J> {
    fn arbitrary(source: &mut Gen) -> Self {
        // quickcheck's integers favour a few special values, which would repeat cases.
        let bytes: [u8; 256] = std::array::from_fn(|byte| byte as u8);
        let seed =
            u64::from_le_bytes([(); 8].map(|()| source.choose(&bytes).copied().unwrap_or(0)));
        let (own, asked) = (J::generator().size, source.size());
        let size = asked.min(own.saturating_mul(asked.max(DEFAULT_SIZE)) / DEFAULT_SIZE);
        let case = J::generator().clone().size(size).generate(seed);
        Generated(case.unwrap_or_else(|error| panic!("{error}")), PhantomData)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().into_iter().map(|case| Generated(case, PhantomData)))
    }
}

impl<J> std::ops::Deref for Generated<J> {
    type Target = Case;

    fn deref(&self) -> &Case {
        &self.0
    }
}

impl<J> Clone for Generated<J> {
    fn clone(&self) -> Self {
        Generated(self.0.clone(), PhantomData)
    }
}

impl<J> fmt::Debug for Generated<J> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}
