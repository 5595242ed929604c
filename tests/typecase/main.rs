//! Fω and λL: the papers' programs, what the rules refuse, and the faults of the printed rules.

mod campaigns;
#[path = "../common/mod.rs"]
mod common;
mod errata;
mod programs;
mod refusals;

/// The judgment that a closed λL term has some type, with no label defined.
fn typing(term: &str) -> String {
    format!("·; · ⊢ {term} : ? | ·")
}
