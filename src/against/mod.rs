//! Tests a user's type checker or interpreter against the rules. `docs/implementations.md` gives the
//! protocol.
//!
//! | part | its job |
//! |---|---|
//! | `question` | says which parts of a generated judgment are sent, and what is to come back |
//! | `process` | runs the user's command, and exchanges lines with it |
//! | `wire` | writes terms as lines, and reads answers |
//! | `oracle` | finds what the rules say, and judges an answer |
//! | `edits` | changes a term, to make a near miss or to shrink it |
//! | `harness` | takes each case through these |
//! | `report` | gives the verdict, and the files that back it |

mod edits;
mod harness;
mod oracle;
mod process;
mod question;
mod report;
mod wire;

pub(crate) use harness::{Options, test};
pub(crate) use question::{Question, Wanted};
pub(crate) use report::Outcome;
pub(crate) use wire::Format;
