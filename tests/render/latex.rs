use crate::common::Folder;
use crate::{HOSTILE, TWICE, written};

/// The commands that a rule file's fragment defines.
fn commands(name: &str, rules: &str) -> String {
    let latex = written(&Folder::with(name, rules), &["render", name, "--fragment"], "out.tex", 0);
    latex[latex.find("\\newcommand").expect("a command")..].to_owned()
}

#[test]
fn a_fragment_has_a_command_for_each_rule() {
    insta::assert_snapshot!(commands("stlc.rules", include_str!("../../rules/stlc.rules")));
}

#[test]
fn a_rule_file_can_override_any_spelling() {
    let rules = "extends stlc\nlatex ⊢ as \\Vdash\nlatex τ as \\mathbb{T}\nlatex Bool as \\mathbf{2}\n\
                 latex T-Abs as {\\to}I\n";
    let latex = commands("mine.rules", rules);
    for wanted in [r"\mathrel{\Vdash}", r"{\mathbb{T}}_1", r"{\mathbf{2}}", r"\ensuremath{{\to}I}"]
    {
        assert!(latex.contains(wanted), "no {wanted} in {latex}");
    }
    assert!(!latex.contains("\\tau") && !latex.contains("\\vdash"));
}

#[test]
fn rules_whose_names_have_the_same_letters_get_different_commands() {
    let rule = |name| format!("\n--- {name}\nA ok\n");
    let rules: String = ["a-b", "a_b", "grammar", "β1'", "&"].map(rule).concat();
    let latex = commands("end.rules", &format!("syntax t ::= A\njudgment t ok\n{rules}"));
    let names: Vec<_> = latex
        .split("\\newcommand{\\calculusEnd")
        .filter_map(|it| it.split_once('}'))
        .map(|it| it.0)
        .collect();
    assert_eq!(names[..5], ["AB", "ABNoTwo", "GrammarNoTwo", "BetaOnePrime", "NoTwo"]);
}

#[test]
fn hostile_text_reaches_tex_as_characters() {
    let name = "\\input{x}&%$#_.rules";
    let latex = written(&Folder::with(name, HOSTILE), &["render", name], "out.tex", 0);
    assert!(latex.is_ascii() && !latex.contains("\\input{") && !latex.contains("<script"));
    assert_eq!(latex.matches("\\end{document}").count(), 1);
    assert!(latex.contains(r"right={\gavelchar{92}input\gavelchar{123}x\gavelchar{125}}"));
}

#[test]
fn a_derivation_is_set_alike_from_a_goal_a_file_and_a_certificate() {
    let folder = Folder::empty();
    let tree = |latex: String| latex[latex.find("{\\small").expect("a tree")..].to_owned();
    let direct = tree(written(&folder, &["derive", "stlc", TWICE], "out.tex", 0));
    assert_eq!(direct.matches("\\inferrule*").count(), 7);
    written(&folder, &["derive", "stlc", TWICE], "twice.deriv", 0);
    written(&folder, &["check", "stlc", "twice.deriv"], "twice.cert", 0);
    for file in ["twice.deriv", "twice.cert"] {
        assert_eq!(tree(written(&folder, &["render", "stlc", file], "out.tex", 0)), direct);
    }
}

#[test]
fn a_rule_keeps_its_parentheses_and_gets_the_symbols_that_its_ascii_spells() {
    let rules = "extends stlc\njudgment e ⟶* e'\n\n--- Mine\n(\\x:(tau1 -> tau2). e) -->* e\n";
    let wanted = r"(\lambda x{:}(\tau_1 \to \tau_2).\,e) \mathrel{\longrightarrow^*} e";
    let latex = commands("mine.rules", rules);
    assert!(latex.contains(wanted), "{latex}");
}

#[test]
fn distinct_symbols_are_set_differently() {
    let symbols = "𝟙 1 𝟘 0 𝟏 𝐚 𝑎 a 𝒂 𝒶 𝔞 𝕒 𝖺 𝚊 𝐀 𝑨 𝒜 𝓐 𝛂 𝛼 α · ⋅ □ ◻ ∑ Σ ↝ ⤳ -> → − - :: ∷";
    let productions: String = symbols.split(' ').map(|it| format!("  | \"{it}\" t\n")).collect();
    let latex = commands("u.rules", &format!("syntax t ::=\n{productions}  | end\n"));
    let set = latex.split("\\;t").filter_map(|before| {
        ["{::=}", "{|}", "\\mid\\; "].iter().find_map(|sign| before.split_once(sign))
    });
    let bare = |(_, symbol): (_, &str)| symbol.replace("\\mathrel", "").replace(['{', '}'], "");
    let distinct: std::collections::HashSet<_> = set.map(bare).collect();
    assert_eq!(distinct.len(), productions.lines().count() + 1, "{latex}");
    assert!(latex.contains(r"\gavelmathbb{1}") && latex.contains(r"\mathbf{a}"), "{latex}");
}
