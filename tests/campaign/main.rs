//! `gavel test`, `gen` and `merge`.

#[path = "../common/mod.rs"]
mod common;
mod long_runs;
mod planted;
mod reports;
mod verdicts;

/// A fault that the first few cases show.
const WRONG_BRANCH: &str = "extends stlc

Γ ⊢ e1 : Bool
Γ ⊢ e2 : τ
Γ ⊢ e3 : τ'
--- T-If
Γ ⊢ if e1 then e2 else e3 : τ
";

/// A report without its times, which no two runs share.
fn untimed(mut report: serde_json::Value) -> serde_json::Value {
    report["seconds"].take();
    if let Some(found) = report.get_mut("counterexample") {
        found["seconds"].take();
    }
    report
}
