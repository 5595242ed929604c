//! `gavel artifacts`, on a user's own manifest.

use crate::common::{Folder, edit};
use insta::assert_snapshot;

const MANIFEST: &str = r#"version = 1

[[calculus]]
rules = "../mine.rules"
define.id = "(λx:Bool. x)"
define.twice = "$id ($id true)"
derive.typing = "⊢ $twice : ?"
eval.steps = "$twice"
"#;

fn project(manifest: &str) -> Folder {
    let folder = Folder::with("artifacts/manifest.toml", manifest);
    folder.write("mine.rules", "extends stlc\n");
    folder
}

#[test]
fn writes_files_that_check() {
    let folder = project(MANIFEST);
    folder.gavel(&["artifacts"]).exits(0).says("wrote 7 of 7 files");
    folder.gavel(&["artifacts", "--check"]).exits(0);
    folder.gavel(&["artifacts", "artifacts"]).exits(0).says("wrote 0 of 7 files");
    folder.gavel(&["check", "mine.rules", "artifacts/mine"]).exits(0);
    folder.kernel("mine.rules", "artifacts/mine/steps.cert").exits(0);
    assert_eq!(folder.read("artifacts/mine/theory.core"), folder.read("theory.core"));
}

#[test]
fn a_page_of_the_users_own_is_not_replaced() {
    for page in ["artifacts/index.html", "artifacts/mine/rules.html"] {
        let folder = project(MANIFEST);
        folder.write(page, "<h1>My course</h1>");
        folder.gavel(&["artifacts"]).exits(2).says("is in the way");
        assert_eq!(folder.read(page), "<h1>My course</h1>");
        assert!(!folder.path("artifacts/mine/theory.core").exists());
    }
    let folder = project(MANIFEST);
    folder.gavel(&["artifacts"]).exits(0);
    folder.write("artifacts/index.html", folder.read("artifacts/index.html") + "stale");
    folder.gavel(&["artifacts"]).exits(0).says("wrote 1 of 7 files");
}

#[test]
fn a_goal_does_not_depend_on_the_others() {
    let (one, other) = (project(MANIFEST), project(&edit(MANIFEST, "derive.typing", "#")));
    let [one, other] = [one, other].map(|folder| {
        folder.gavel(&["artifacts"]).exits(0);
        folder.read("artifacts/mine/steps.cert")
    });
    assert_eq!(one, other);
}

#[test]
fn check_names_what_is_stale_missing_and_left_over() {
    let folder = project(MANIFEST);
    folder.gavel(&["artifacts"]).exits(0);
    folder.write("artifacts/mine/typing.cert", "edited");
    std::fs::remove_file(folder.path("artifacts/mine/steps.deriv")).expect("it was written");
    for name in ["mine/old.cert", "gone/theory.core", "mine/notes.txt", "students/a.deriv"] {
        folder.write(&format!("artifacts/{name}"), "kept");
    }
    assert_snapshot!(folder.gavel(&["artifacts", "--check"]).exits(1));
    assert_eq!(folder.read("artifacts/mine/typing.cert"), "edited");

    folder.gavel(&["artifacts"]).exits(0).says("wrote 2 of 7").says("old.cert is left over");
    assert_eq!(folder.read("artifacts/mine/old.cert"), "kept");
    let report = folder.gavel(&["artifacts", "--check", "--json"]).exits(1).json();
    assert_eq!(report["stale"], serde_json::json!([]));
    assert_eq!(report["left_over"].as_array().map(Vec::len), Some(2));
}

#[test]
fn an_edit_to_the_rules_makes_the_theory_stale() {
    let folder = project(MANIFEST);
    folder.gavel(&["artifacts"]).exits(0);
    folder.write("mine.rules", "extends stlc\n\nremove T-If\n");
    folder.gavel(&["artifacts", "--check"]).exits(1).says("stale: artifacts/mine/theory.core");
}

#[test]
fn crlf_from_a_checkout_is_not_stale() {
    let (folder, name) = (project(MANIFEST), "artifacts/mine/typing.deriv");
    folder.gavel(&["artifacts"]).exits(0);
    folder.write(name, folder.read(name).replace('\n', "\r\n"));
    folder.gavel(&["artifacts", "--check"]).exits(0);
}

#[test]
fn a_goal_that_fails_writes_nothing() {
    let folder = project(&edit(MANIFEST, "$twice : ?", "$twice $id : ?"));
    assert_snapshot!(folder.gavel(&["artifacts"]).exits(1));
    assert!(!folder.path("artifacts/mine").exists());
}

#[test]
fn manifests_may_include_each_other() {
    let folder = project("version = 1\ninclude = [\"part.toml\", \"part.toml\"]\n");
    folder.write(
        "artifacts/part.toml",
        edit(MANIFEST, "= 1\n", "= 1\ninclude = [\"manifest.toml\"]"),
    );
    folder.gavel(&["artifacts"]).exits(0).says("wrote 7 of 7 files");
}

#[test]
fn a_faulty_manifest_is_refused_at_the_place() {
    let faults = [
        ("version = 1", "version = 2"),
        ("version = 1", "version = 1\ninclude = [\"absent.toml\"]"),
        ("derive.typing", "assume.typing"),
        ("../mine.rules", "stcl"),
        ("⊢ $twice", "⊢ $twise"),
        ("eval.steps", "eval.\"../steps\""),
        ("eval.steps", "eval.Typing"),
        (": ?", ": : ?"),
    ];
    let run = |(old, new)| project(&edit(MANIFEST, old, new)).gavel(&["artifacts"]).exits(2).stderr;
    assert_snapshot!(faults.map(run).join("\n"));
    project("version = 1\n").gavel(&["artifacts", "--check"]).exits(2).says("lists no calculus");
    Folder::empty().gavel(&["artifacts"]).exits(2).says("no such file");
}

#[test]
fn definitions_that_double_reach_a_limit() {
    let doubling = (0..64).map(|n| format!("define.d{} = \"$d{n} $d{n}\"\n", n + 1));
    let manifest = format!("{MANIFEST}define.d0 = \"true\"\n{}", doubling.collect::<String>());
    project(&manifest).gavel(&["artifacts"]).exits(3).says("16 MiB");
}
