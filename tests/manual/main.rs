//! Starting out: `gavel new`, the man page, completions, and the commands that the manual shows.

#[path = "../common/mod.rs"]
mod common;

mod pages;

use common::{Folder, gavel};

#[test]
fn a_new_calculus_has_working_goals() {
    let folder = Folder::empty();
    folder.gavel(&["new", "papers/λ-mine"]).exits(0);
    folder.gavel(&["artifacts", "papers/λ-mine/artifacts"]).exits(0);
    let steps = folder.read("papers/λ-mine/artifacts/λ-mine/reduction.deriv");
    assert!(steps.contains("⟶ succ(succ(zero)) by"), "{steps}");
}

#[test]
fn a_new_calculus_may_share_a_name_with_a_bundled_one() {
    let folder = Folder::empty();
    folder.gavel(&["new", "stlc"]).exits(0);
    folder.gavel(&["artifacts", "stlc/artifacts"]).exits(0);
    assert!(folder.read("stlc/artifacts/stlc/theory.core").contains("T-Succ"));
}

#[test]
fn new_overwrites_nothing() {
    let folder = Folder::with("mine/artifacts/manifest.toml", "kept");
    folder.gavel(&["new", "mine"]).exits(2).says("is there already");
    assert_eq!(folder.read("mine/artifacts/manifest.toml"), "kept");
    assert!(!folder.path("mine/mine.rules").exists());
}

#[test]
fn new_refuses_what_is_no_name() {
    for name in [".", "..", "a\"b", "two words", ".hidden"] {
        Folder::empty().gavel(&["new", name]).exits(2).says("cannot name a calculus");
    }
}

#[test]
fn the_man_page_and_completions_know_every_command() {
    let (help, page) = (gavel(&["--help"]).exits(0).stdout, gavel(&["man"]).exits(0).stdout);
    let scripts =
        ["bash", "zsh", "fish"].map(|shell| gavel(&["completions", shell]).exits(0).stdout);
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = listed.map_while(|line| line.split_whitespace().next());
    let commands: Vec<_> = commands.filter(|&name| name != "help").collect();
    assert!(commands.contains(&"derive") && page.contains("\\-\\-trace"));
    for command in commands {
        assert!(page.contains(&format!("GAVEL {}", command.to_uppercase())), "{command}");
        assert!(scripts.iter().all(|script| script.contains(command)), "{command}");
    }
}
