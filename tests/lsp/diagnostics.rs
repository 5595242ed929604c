//! Errors, wrong steps and counterexamples.

use crate::common::edit;
use crate::{STLC, position, start, text_at};
use serde_json::{Value, json};

/// The underlined text and the first line of each diagnostic, in the order of the text.
fn marks(text: &str, mut diagnostics: Vec<Value>) -> Vec<String> {
    diagnostics.sort_by_key(|it| it["range"]["start"]["line"].as_u64());
    let headline = |it: &Value| it["message"].as_str().unwrap().lines().next().unwrap().to_owned();
    diagnostics
        .iter()
        .map(|it| format!("{} | {}", text_at(text, &it["range"]), headline(it)))
        .collect()
}

#[test]
fn an_error_comes_and_goes_with_an_edit() {
    let (_folder, mut client) = start(&[]);
    assert!(client.open("a.rules", &STLC.replace('\n', "\r\n")).is_empty());
    let (line, at) = position(STLC, "e2 : τ2\n");
    let found = client.edit("a.rules", line, [at, at + 1], "q");
    assert_eq!((found.len(), &found[0]["severity"]), (1, &json!(1)));
    assert_eq!(text_at(&edit(STLC, "e2 : τ2\n", "q2 : τ2\n"), &found[0]["range"]), "q2");
    assert!(client.edit("a.rules", line, [at, at + 1], "e").is_empty());
}

#[test]
fn rules_are_checked_while_the_grammar_is_broken() {
    let slips =
        edit(&edit(STLC, "Γ ⊢ e1 e2 : τ2", "Γ ⊢ e1 e2 : τ3"), "Γ ⊢ e3 : τ\n", "Γ ⊢ e4 : τ\n");
    let (_folder, mut client) = start(&[]);
    let breaks = [("  | Bool\n", "  | Bool\n  |\n"), ("context E ⊂ e", "context E ⊂ exp")];
    for (old, new) in breaks {
        let text = edit(&slips, old, new);
        let found = marks(&text, client.open("a.rules", &text));
        let about_rules = [
            "τ3 | nothing determines the output `τ3`",
            "e4 | the input `e4` occurs nowhere else in this rule",
        ];
        assert_eq!(found[1..], about_rules, "{found:?}");
    }
}

#[test]
fn an_unsaved_edit_reaches_the_files_that_depend_on_it() {
    let (folder, mut client) = start(&[]);
    folder.write("base.rules", STLC);
    client.open("base.rules", STLC);
    assert!(client.open("more.rules", "extends base\nremove T-If\n").is_empty());
    assert!(client.open("a.deriv", "⊢ true : Bool by T-True {}").is_empty());

    let (line, at) = position(STLC, "T-True");
    client.edit("base.rules", line, [at, at + 6], "T-Yes");
    assert_eq!(client.await_diagnostics("a.deriv", 1)[0]["code"], "unknown-rule");
    client.edit("base.rules", line + 1, [0, 0], "?");
    let inherited = client.await_diagnostics("more.rules", 1);
    assert_eq!(text_at("extends base", &inherited[0]["range"]), "base");
    assert!(
        inherited[0]["message"].as_str().unwrap().contains(&format!("base.rules:{}", line + 2))
    );
}

#[test]
fn wrong_steps_are_underlined_around_a_line_that_does_not_parse() {
    let text = "\
// rules: stlc
⊢ if (λx:Bool. x) true then true else false : Bool by T-App {
  ⊢ (λx:Bool. x) true : Bool by T-App {
    ⊢ λx:Bool x : Bool → Bool by T-Abs {
      x:Bool ⊢ x : Bool by T-Vra {}
    };
    ⊢ true : Bool by T-False {}
  };
  ⊢ true : Bool ?
  ⊢ false : Bool by T-False {}
}";
    let (_folder, mut client) = start(&[]);
    insta::assert_snapshot!(marks(text, client.open("a.deriv", text)).join("\n"));
}

#[test]
fn a_derivation_s_calculus_is_named_or_given_or_near() {
    let step = "Z plus Z is Z by P-Zero {}";
    let (folder, mut client) = start(&[]);
    folder.write("one.rules", "");
    folder.write("two.rules", "");
    assert!(marks(step, client.open("a.deriv", step))[0].contains("calculus is not known"));
    assert!(
        client.open("b.deriv", &format!("// A comment\n// rules: copl/Nat\n{step}")).is_empty()
    );
    let misnamed = format!("// rules: copl/Nta\n{step}");
    assert!(
        marks(&misnamed, client.open("c.deriv", &misnamed))[0]
            .starts_with("copl/Nta | there is no")
    );
    folder.write("course/nat.rules", "extends copl/Nat");
    assert!(client.open("course/week1/D.DERIV", step).is_empty());

    let (_folder, mut client) = start(&["--rules", "copl/Nat"]);
    assert!(client.open("a.deriv", step).is_empty());
}

#[test]
fn a_save_shows_each_counterexample_at_its_property() {
    let text = edit(STLC, "↪ e2\n", "↪ true\n")
        + "\n· ⊢ e : τ\n=== all-values\ne = v\n\nΓ ⊢ e : τ\n=== typed\nΓ ⊢ e : τ\n";
    let (folder, mut client) = start(&["--time", "1"]);
    folder.write("a.rules", &text);
    assert!(client.open("a.rules", &text).is_empty());
    let saved = json!({ "textDocument": { "uri": client.uri("a.rules") } });
    client.notify("textDocument/didSave", saved.clone());
    let found = marks(&text, client.await_diagnostics("a.rules", 2));
    assert!(
        found[0].starts_with("preservation | preservation fails for if true then"),
        "{found:?}"
    );
    assert!(found[1].starts_with("all-values | all-values fails for"), "{found:?}");

    let moved = client.edit("a.rules", 0, [0, 0], "\n");
    assert_eq!(marks(&format!("\n{text}"), moved), found);
    folder.write("a.rules", STLC);
    client.open("a.rules", STLC);
    client.notify("textDocument/didSave", saved);
    let holds = "no counterexample to progress, preservation in";
    client.receive(|it| it["params"]["message"].as_str().is_some_and(|it| it.contains(holds)));
}

#[test]
fn a_property_that_no_case_tests_gets_a_warning() {
    let text = "extends stlc\n\n· ⊢ e : τ\ne ⟶ e'\ne = v\n=== never\ne = v\n";
    let (folder, mut client) = start(&["--time", "0.3"]);
    folder.write("a.rules", text);
    client.open("a.rules", text);
    client.notify(
        "textDocument/didSave",
        json!({ "textDocument": { "uri": client.uri("a.rules") } }),
    );
    let found = marks(text, client.await_diagnostics("a.rules", 1));
    assert!(found[0].starts_with("never | ") && found[0].ends_with("inconclusive"), "{found:?}");
}
