//! The goals of the artifacts, derived afresh, have the types and results that the paper gives them.

use crate::common::{Folder, repository};

fn generate(calculus: &str) -> Folder {
    let goals = std::fs::read(repository(&format!("artifacts/goals/{calculus}.toml")));
    let folder = Folder::with("manifest.toml", goals.expect("the goals"));
    folder.gavel(&["artifacts", "."]).exits(0);
    folder
}

/// The conclusion of the last derivation in a file.
fn conclusion(text: &str) -> &str {
    let root = text.lines().rfind(|line| !line.starts_with([' ', '}']) && !line.is_empty());
    root.and_then(|line| line.rsplit_once(" by ")).expect("a root").0
}

#[test]
fn the_programs_have_their_types_and_results() {
    let folder = generate("gmu");
    let (one, two) = ("S[](Z[](⟨⟩))", "S[](S[](Z[](⟨⟩)))");
    let string = |characters: &[&str]| {
        characters
            .iter()
            .rfold("End[](⟨⟩)".to_owned(), |rest, first| format!("{first}[]({rest})"))
    };
    let list = format!("Cons[()Int](⟨{one}, Cons[()Int](⟨{two}, Nil[()Int](⟨⟩)⟩)⟩)");
    let shown_pair = string(&["Open", "Tally", "Tally", "Comma", "Open", "Close", "Close"]);
    for (name, tau, result) in [
        ("val2string", "()Str", shown_pair),
        ("hoas-eval", "()Int * ()Int", format!("⟨{one}, {two}⟩")),
        ("sprintf", "()Str", string(&["Open", "Tally", "Comma", "Close"])),
        ("top", "()TOP", format!("Top[()Int * ()Int](⟨{one}, {one}⟩)")),
        ("list", "(()Int)List", list),
    ] {
        let [typing, steps] =
            ["typing", "reduction"].map(|part| folder.read(&format!("gmu/{name}-{part}.deriv")));
        assert!(conclusion(&typing).ends_with(&format!(" : {tau}")), "{name}");
        assert!(conclusion(&steps).ends_with(&format!(" ⟶ {result}")), "{name}");
        folder.gavel(&["check", "gmu", &format!("gmu/{name}-typing.deriv")]).exits(0);
        folder.kernel("gmu", &format!("gmu/{name}-reduction.cert")).exits(0);
    }
}

#[test]
fn figure_5_defines_the_constructors() {
    let folder = generate("gmu-guarded");
    folder.gavel(&["check", "gmu-guarded", "gmu-guarded"]).exits(0);
    let derivation = folder.read("gmu-guarded/figure5-cons.deriv");
    let rules = derivation.lines().filter_map(|line| line.rsplit_once(" by ")?.1.split(' ').next());
    let spine: Vec<_> = rules.take(6).collect();
    assert_eq!(spine, ["ty-tlam", "ty-lam", "fold", "ty-inr", "∃-intro", "ty-var"]);
    let steps = folder.read("gmu-guarded/first-reduction.deriv");
    assert!(conclusion(&steps).ends_with(" ⟶ λx:1. x"));
}

#[test]
fn a_package_must_meet_its_guard() {
    let pack = |tau: &str| format!("·; ·; x:{tau} ⊢ pack[∃{{α, α ≡ 1}}. α]⟨{tau} | x⟩ : ?");
    crate::common::gavel(&["derive", "gmu-guarded", &pack("1")]).exits(0);
    crate::common::gavel(&["derive", "gmu-guarded", &pack("1 * 1")]).exits(1);
}
