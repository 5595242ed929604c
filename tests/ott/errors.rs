//! Files that Ott would refuse, and what becomes of the file that is written to.

use crate::common::{Folder, edit};
use crate::source;

#[test]
fn a_fault_is_shown_at_its_place_and_nothing_is_written() {
    let faults = [
        ("subrules", "subrule", "expected `::`"),
        ("  v <:: t", "  w <:: t", "`w` is not a nonterminal or metavariable"),
        ("  v <:: t", "  t <:: v", "`v` has no production that this is a case of"),
        ("  v <:: t", "  v <:: t\n t <:: v", "the subrules go round in a circle"),
        ("t_app left t_app", "t_app left t_ap", "did you mean `t_app`?"),
        ("{ l1 : T1 , .. , ln : Tn }", "{ l1 : T1 , .. , ln = Tn }", "the two sides of the dots"),
        ("| __ t  ", "| t t  ", "a context has one hole"),
        ("{{ com reduction }}", "{{ com reduction", "this has no closing `}}`"),
        (":: Frame", "", "this rule has no name"),
        ("E[t] --> E[t']", "", "this rule has no conclusion"),
        ("G |- x : T\n", "G |- x : T\nG |- x : T\n", "a rule has one conclusion"),
        ("G |- unit : Unit", "G |- unit : Top", "this is not of the form `G |- t : T`"),
        ("G |- t2 : T1", "G |- t2 T1", "this is not a `formula`"),
        ("% The simply", ">> The simply", "this comment has no closing `<<`"),
    ];
    for (old, new, message) in faults {
        let folder = Folder::with("bad.ott", edit(&source("examples/records.ott"), old, new));
        folder
            .gavel(&["import", "bad.ott", "--out", "it.rules"])
            .exits(2)
            .says(message)
            .says("--> bad.ott:");
        assert!(!folder.path("it.rules").exists());
    }
}

#[test]
fn a_bad_rule_is_skipped_only_when_asked() {
    let text = edit(&source("examples/records.ott"), "G |- unit : Unit", "G |- unit : Top");
    let folder = Folder::with("bad.ott", text);
    folder.gavel(&["import", "bad.ott"]).exits(2).says("--skip-bad-rules");
    let run = folder.gavel(&["import", "bad.ott", "--skip-bad-rules"]).exits(0);
    assert!([run.stdout, run.stderr].iter().all(|it| it.contains("the rule `T_Unit` is dropped")));
}

#[test]
fn what_is_no_ott_file_is_refused() {
    let folder = Folder::with("empty.ott", "% nothing\n");
    folder.write("stlc.rules", "names x, y\n");
    folder.gavel(&["import", "empty.ott"]).exits(2).says("declare no grammar");
    folder.gavel(&["import", "stlc.rules"]).exits(2).says("expected a section");
    folder.gavel(&["import", "absent.ott"]).exits(2).says("there is no such file");
}

#[test]
fn no_start_of_a_file_makes_it_panic() {
    let text = source("examples/records.ott");
    for end in (0..text.len()).step_by(131) {
        let run = Folder::with("cut.ott", &text[..end]).gavel(&["import", "cut.ott"]);
        assert!(run.status == 0 || run.status == 2 && run.stderr.starts_with("error"), "{run}");
    }
}

#[test]
fn edits_and_sources_are_not_lost() {
    let folder = Folder::with("a.ott", source("examples/records.ott"));
    let import = || folder.gavel(&["import", "a.ott", "--out", "a.rules"]).exits(0);
    import();
    assert!(!import().stdout.contains("kept"));
    for (edits, copy) in [("mine", "a.rules.bak"), ("mine too", "a.rules.bak2")] {
        folder.write("a.rules", edits);
        import().says(&format!("kept the old a.rules as {copy}"));
        assert_eq!(folder.read(copy), edits);
    }
    folder
        .gavel(&["import", "a.ott", "--out", "a.ott"])
        .exits(2)
        .says("is the name of an Ott file");
    assert_eq!(folder.read("a.ott"), source("examples/records.ott"));
}
