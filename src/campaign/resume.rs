//! What a run does with the report that an earlier one left in its folder.

use super::{Progress, Record, Setup, Shard};

pub(crate) enum Resumption {
    /// The same command was interrupted, and goes on from here.
    Continue(Box<Progress>),
    /// The same shard has finished. A scheduler may start all shards again for the sake of one.
    Finished(Box<Record>),
    /// Start from the first case. Another command's unfinished run must not be lost.
    Restart { unfinished: Option<Box<Record>> },
}

impl Resumption {
    /// The policy for a search with this setup, seed and shard.
    pub fn new(earlier: Option<Record>, setup: &Setup, seed: u64, shard: Shard) -> Resumption {
        let is_same = |Record { report, run }: &Record| {
            (report.seed, run.shard) == (seed, shard) && run.setup.difference(setup).is_none()
        };
        match earlier {
            Some(earlier) if is_same(&earlier) && earlier.report.unfinished => {
                Resumption::Continue(Box::new(earlier.run.progress))
            }
            Some(earlier) if is_same(&earlier) && shard != Shard::WHOLE => {
                Resumption::Finished(Box::new(earlier))
            }
            earlier => Resumption::restart(earlier),
        }
    }

    /// The policy for a run that can go on from nothing.
    pub fn restart(earlier: Option<Record>) -> Resumption {
        let unfinished = earlier.filter(|earlier| earlier.report.unfinished);
        Resumption::Restart { unfinished: unfinished.map(Box::new) }
    }
}
