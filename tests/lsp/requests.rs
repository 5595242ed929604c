//! Hover, definitions, the outline, highlighting and completion.

use crate::{STLC, position, start, text_at};
use serde_json::{Value, json};

/// Its last rule is broken, which none of these requests minds.
const PAIRS: &str = "\
extends stlc

syntax e +=
  | fst e        @left 9  // a projection
syntax n ::= 0 | \"s\" n

judgment e ok

// Anything goes.
------ Ok-Fst
fst e1 ok

alias First for Ok-Fst

Gamma |- e : tau1 )
====== safe
e ok
";

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list"))
}

/// The name of each location's file, and the text there.
fn places(locations: &Value, own_text: &str) -> Vec<String> {
    let place = |location: &Value| {
        let path = location["uri"].as_str().unwrap().strip_prefix("file://").unwrap();
        let text = std::fs::read_to_string(path).unwrap_or_else(|_| own_text.to_owned());
        format!("{} {}", path.rsplit('/').next().unwrap(), text_at(&text, &location["range"]))
    };
    list(locations).iter().map(place).collect()
}

#[test]
fn definitions_are_found_here_and_in_a_bundled_calculus() {
    let (_folder, mut client) = start(&[]);
    client.open("a.rules", PAIRS);
    let mut definitions =
        |part| places(&client.ask("definition", "a.rules", position(PAIRS, part)), PAIRS);
    assert_eq!(definitions("tau1"), ["stlc.rules τ"]);
    assert_eq!(definitions("e1 ok"), ["stlc.rules e", "a.rules e"]);
    assert_eq!(definitions("|- e"), ["stlc.rules ⊢"]);
    assert_eq!(definitions("fst e1"), ["a.rules fst"]);
    assert_eq!(definitions("First"), ["a.rules Ok-Fst"]);
    assert_eq!(definitions("stlc"), ["stlc.rules "]);
    assert!(definitions("projection").is_empty());
}

#[test]
fn hover_quotes_the_declaration() {
    let (folder, mut client) = start(&[]);
    folder.write("a.rules", PAIRS);
    let text = "fst true ok by First {}\n⊢ x : Bool by T-Var {}";
    client.open("a.deriv", text);
    let mut hover = |part| client.ask("hover", "a.deriv", position(text, part));
    let rule = "```gavel\n// a.rules, line 10\n// Anything goes.\n------ Ok-Fst\nfst e1 ok\n```";
    assert_eq!(hover("irst")["contents"]["value"], rule);
    assert_eq!(text_at(text, &hover("Var")["range"]), "T-Var");
    assert!(hover("x :")["contents"]["value"].as_str().unwrap().contains("\nnames x, y\n"));
    assert!(hover("Bool")["contents"]["value"].as_str().unwrap().contains("  | τ1 → τ2"));
}

#[test]
fn the_outline_has_rules_under_their_judgments() {
    fn names(symbols: &Value) -> String {
        let name = |it: &Value| match &it["children"] {
            Value::Null => it["name"].as_str().unwrap().to_owned(),
            children => format!("{} [{}]", it["name"].as_str().unwrap(), names(children)),
        };
        list(symbols).iter().map(name).collect::<Vec<_>>().join("; ")
    }
    let (_folder, mut client) = start(&["--rules", "stlc"]);
    client.open("a.rules", PAIRS);
    assert_eq!(
        names(&client.ask("documentSymbol", "a.rules", (0, 0))),
        "e; n; e ok [Ok-Fst]; safe"
    );
    client.open("b.rules", STLC);
    let outline = names(&client.ask("documentSymbol", "b.rules", (0, 0)));
    assert!(outline.starts_with("x, y; τ; e; v; E; Γ; x:τ ∈ Γ [Here; There]; Γ ⊢ e : τ [T-Var;"));
    client.open(
        "a.deriv",
        "⊢ λx:Bool. x : Bool → Bool by T-Abs {\n  x:Bool ⊢ x : Bool by T-Var {}\n}",
    );
    let steps = client.ask("documentSymbol", "a.deriv", (0, 0));
    assert_eq!(
        (names(&steps), &steps[1]["detail"]),
        ("T-Abs; T-Var".into(), &json!("x:Bool ⊢ x : Bool"))
    );
}

#[test]
fn highlighting() {
    let (_folder, mut client) = start(&["--rules", "stlc"]);
    let types = client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    let mut shown = String::new();
    for (name, text) in
        [("a.rules", PAIRS), ("a.deriv", "(* 𝟙\n(* by *) *) ⊢ true : Bool by T-True{} // x")]
    {
        client.open(name, text);
        let tokens = client.ask("semanticTokens/full", name, (0, 0));
        let numbers: Vec<u64> = list(&tokens["data"]).iter().filter_map(Value::as_u64).collect();
        let (mut line, mut at) = (0, 0);
        for token in numbers.chunks(5) {
            (line, at) = (line + token[0], token[1] + if token[0] == 0 { at } else { 0 });
            let range = json!({
                "start": { "line": line, "character": at },
                "end": { "character": at + token[2] },
            });
            let gap = if token[0] == 0 { "  " } else { "\n" };
            let kind = types[token[3] as usize].as_str().unwrap();
            shown += &format!("{gap}{kind}«{}»", text_at(text, &range));
        }
        shown += "\n\n";
    }
    insta::assert_snapshot!(shown.trim());
}

#[test]
fn a_latex_name_completes_to_its_symbol_and_a_rule_s_name_after_by() {
    let (_folder, mut client) = start(&["--rules", "stlc"]);
    let mut first = |text: &str| {
        client.open("a.deriv", text);
        let offers = client.ask("completion", "a.deriv", (0, text.encode_utf16().count()));
        let edit = &offers["items"][0]["textEdit"];
        edit["newText"].as_str().map(|new| text.replace(&text_at(text, &edit["range"]), new))
    };
    let completions = [
        (r"𝟙 \Gamma", "𝟙 Γ"),
        (r"x:\ta", "x:τ"),
        (r"Γ \vdash", "Γ ⊢"),
        (r"a \->", "a →"),
        (r"\in", "∈"),
        (r"e\_1", "e₁"),
        ("⊢ true : Bool by T-Tr", "⊢ true : Bool by T-True"),
    ];
    for (typed, completed) in completions {
        assert_eq!(first(typed).as_deref(), Some(completed));
    }
    assert_eq!(first(r"\x:Bool"), None);
}

#[test]
fn the_outline_knows_maps_parameters_and_bracketed_names() {
    let text = "map Γ ::= x:τ\nparameter Γ\njudgment e ok\n\n———— [T-Ok] // why\ne ok\n";
    let (_folder, mut client) = start(&[]);
    client.open("a.rules", text);
    let outline = client.ask("documentSymbol", "a.rules", (0, 0));
    let names = [&outline[0]["name"], &outline[1]["name"], &outline[1]["children"][0]["name"]];
    assert_eq!(names, ["Γ", "e ok", "T-Ok"]);
    assert_eq!(
        text_at(text, &client.ask("hover", "a.rules", position(text, "Ok"))["range"]),
        "T-Ok"
    );
}
