//! Productions marked `@means`.

use crate::common::{Folder, Run};

fn with_productions(productions: &str) -> Folder {
    Folder::with("derived.rules", format!("extends stlc\n\nsyntax e +=\n{productions}"))
}

fn load(productions: &str) -> Run {
    with_productions(productions).gavel(&["rules", "derived.rules", "--core"])
}

const AND: &str = "  | e1 and e2  @left 3  @means if e1 then e2 else false\n";

#[test]
fn derived_form_leaves_the_core_theory_as_it_was() {
    let plain = Folder::empty().gavel(&["rules", "stlc", "--core"]).exits(0);
    assert_eq!(load(AND).exits(0).stdout, plain.stdout);
}

#[test]
fn faulty_meanings_are_refused() {
    for (production, message) in [
        ("e and e  @means if e then e else false", "`e` stands for two arguments"),
        ("e1 and e2  @means if e1 then e1 else false", "`e2` is missing from the meaning"),
        ("neg(e)  @means if e then e1 else false", "`e1` is not a metavariable of this production"),
        ("again(e)  @means again(e)", "only earlier derived forms"),
        ("put(x, e)  @means e[x ↦ true]", "no call or substitution"),
        ("just(e)  @means e", "more than a metavariable"),
    ] {
        load(&format!("  | {production}\n")).exits(2).says(message);
    }
}
