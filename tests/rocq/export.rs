//! `gavel render --rocq`.

use crate::common::Folder;

fn export(folder: &Folder, arguments: &[&str]) -> crate::common::Run {
    folder.gavel(&[&["render"], arguments, &["--out", "out", "--rocq"]].concat())
}

#[test]
fn rules_and_properties_read_as_they_were_written() {
    let folder = Folder::empty();
    export(&folder, &["stlc"]).exits(0);
    let files = ["_CoqProject", "Syntax.v", "Rules.v", "Properties.v"];
    insta::assert_snapshot!(files.map(|name| folder.read(&format!("out/{name}"))).join("\n"));
}

#[test]
fn every_side_condition_has_a_translation() {
    let folder = Folder::with("conditions.rules", include_str!("conditions.rules"));
    export(&folder, &["conditions.rules"]).exits(0);
    insta::assert_snapshot!(folder.read("out/Rules.v") + &folder.read("out/Properties.v"));
}

#[test]
fn the_second_library_is_written_only_where_it_is_needed() {
    for (calculus, is_needed) in [("stlc", false), ("copl/EvalML1", true)] {
        let folder = Folder::empty();
        export(&folder, &[calculus]).exits(0);
        assert_eq!(folder.path("out/Conditions.v").exists(), is_needed, "{calculus}");
    }
}

#[test]
fn only_an_accepted_derivation_is_replayed() {
    let folder = Folder::with("wrong.deriv", "⊢ true : Bool by T-False {}");
    export(&folder, &["stlc", "wrong.deriv"]).exits(1);
    assert!(!folder.path("out").exists());
    folder.write("right.deriv", "⊢ true : Bool by T-True {}");
    export(&folder, &["stlc", "right.deriv"]).exits(0);
    assert!(folder.read("out/Derivation.v").contains("step0 := T_True t0."));
}

#[test]
fn a_file_of_the_user_is_never_replaced() {
    let folder = Folder::with("out/Rules.v", "(* Mine. *)");
    export(&folder, &["stlc"]).exits(2).says("will not replace it");
    assert_eq!(folder.read("out/Rules.v"), "(* Mine. *)");
    assert!(!folder.path("out/Syntax.v").exists());
}
