//! Recursion over users' data, which may be deeper than any stack.

use crate::term::recurse;

/// Asking how much stack is left takes time, so only one level in this many asks.
const LEVELS_PER_CHECK: u32 = 8;

#[cold]
#[inline(never)]
fn with_room<R>(level: impl FnOnce() -> R) -> R {
    recurse(level)
}

pub(super) trait Recursive: Sized {
    /// How many levels are in progress.
    fn nesting(&mut self) -> &mut u32;

    /// Runs one level of a recursion, on a new stack segment if this one is low.
    #[inline(always)]
    fn nested<R>(&mut self, level: impl FnOnce(&mut Self) -> R) -> R {
        *self.nesting() += 1;
        let result = match *self.nesting() % LEVELS_PER_CHECK == LEVELS_PER_CHECK - 1 {
            true => with_room(|| level(self)),
            false => level(self),
        };
        *self.nesting() -= 1;
        result
    }
}
