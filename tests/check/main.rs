//! `gavel check`: written derivations and certificates.

#[path = "../common/mod.rs"]
mod common;
mod errors;
mod files;
mod limits;
mod manual;
mod reading;
mod refutations;

use common::{Folder, Run};

/// A correct derivation in `stlc`, with one step on each line.
const APPLICATION: &str = "\
⊢ (λx:Bool. x) true : Bool by T-App {
  ⊢ λx:Bool. x : Bool → Bool by T-Abs {
    x:Bool ⊢ x : Bool by T-Var {}
  };
  ⊢ true : Bool by T-True {}
}
";

fn check(rules: &str, text: &str) -> Run {
    Folder::with("a.deriv", text).gavel(&["check", rules, "a.deriv"])
}
