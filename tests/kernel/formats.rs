//! The two formats: words, faulty theories, built-ins, and the examples in the manual.

use super::*;
use ErrorKind::*;

#[test]
fn line_endings_and_a_byte_order_mark_change_nothing() {
    let saved = |text: &str| {
        format!("\u{feff}{}", text.trim_end().replace('\n', " \r\n\r\n").replace(' ', "\t "))
    };
    let theory = Theory::parse(&saved(CORE)).unwrap().into();
    assert_eq!(check_under(&theory, saved(&sample())).unwrap(), [SAMPLE_CLAIM]);
}

#[test]
fn bad_words_are_refused() {
    let words = [
        r#""z"#,
        r#""z"z"#,
        r#"z"z"#,
        r"z\",
        r#""\t""#,
        r#""\u{d800}""#,
        r#""\u{110000}""#,
        r#""\u{}""#,
        r#""\u{+7a}""#,
        "(",
        "z z",
        "",
    ];
    for word in words {
        pair(&sample(), "x z", &format!("x {word}"), Syntax);
    }
    assert_eq!(check(edit(&sample(), "x z", r#"x "\u{7a}""#)).unwrap(), [SAMPLE_CLAIM]);
    assert_eq!(refusal(b"gavel-certificate 1\nname 0 x \xff\n"), Some(Syntax));
}

#[test]
fn quoting_is_only_where_needed() {
    let cases = [
        ("λ_:_._", "λ_:_._"),
        ("a#", "a#"),
        ("", r#""""#),
        ("#a", r##""#a""##),
        ("a b", r#""a b""#),
        ("(\"\\\n", r#""(\"\\\n""#),
        ("\r\u{202e}", r#""\u{d}\u{202e}""#),
    ];
    for (word, quoted) in cases {
        assert_eq!(gavel::kernel::quote(word), quoted);
    }
}

#[test]
fn a_faulty_theory_is_refused_at_its_line() {
    let faults = [
        ("gavel-core 1", "gavel-core 3", Version),
        ("sort list", "names e", Duplicate),
        ("sort list", "sorts list", Syntax),
        ("judgment ok :", "judgment true :", Duplicate),
        ("judgment is : e", "judgment is : judgment", Unknown),
        ("judgment is : e", "judgment is e", Syntax),
        ("judgment is : e", "judgment is : x e ; binds 0 in 1", Binder),
        ("constructor true e :", "constructor true x :", Sort),
        ("x e ; binds 0 in 1", "x e binds 0 in 1", Unknown),
        ("x e ; binds 0 in 1", "x e ; binds 0 in 2", Binder),
        ("x e ; binds 0 in 1", "x e ; binds 4294967296 in 1", Binder),
        ("x e ; binds 0 in 1", "x e ; binds 0 in 1 1", Binder),
        ("x e ; binds 0 in 1", "x e ; binds 0 in 1 ; binds 0 in 1", Binder),
        ("binds 0 in 2 3", "binds 0 in 1", Binder),
        ("binds 1 in 3 4", "binds 1 in 0", Binder),
        ("in 1 ; declares 2", "in 1 ; declares 1", Binder),
        ("in 1 ; declares 2", "in 1 ; declares 0", Binder),
        ("in 1 ; declares 2", "in 1 ; declares 3", Binder),
        ("rule Again", "rule Ok", Duplicate),
        ("var ys list", "var xs list", Duplicate),
        ("var ys list", "var _ list", Syntax),
        ("premise (ok)", "premise (true)", Sort),
        ("premise (ok)", "premise (ok", Arity),
        ("premise (ok)", "premise (ok) (ok)", Syntax),
        ("premise (ok)", "premise (is)", Arity),
        ("premise (ok)", "premise (is (true) (true))", Arity),
        ("premise (ok)", "premise (is e)", Unknown),
        ("premise (ok)", "premise (is _)", Unknown),
        ("premise (ok)", "premise (is (Bool))", Sort),
        ("premise (ok)", "premise (is (num (#int s 1)))", Sort),
        ("premise (ok)", "premise (is (num (#int i 9223372036854775808)))", Syntax),
        ("premise (ok)", "trust (ok)", Unknown),
        ("premise (ok)", "compute pow (#int i 1) (#int i 1) (#int i 1)", Unknown),
        ("premise (ok)", "compute add (#int i 1) (#int i 1)", Syntax),
        ("premise (ok)", "compute length (#int i 1) (#int i 1)", Sort),
        ("premise (ok)", "less (#int i 1) (#string s a)", Sort),
        ("equal a b", "less a b", Sort),
        ("equal a b", "equal a (Bool)", Sort),
        ("equal a b", "equal a _", Unknown),
        ("differ a b", "differ _ b", Unknown),
        ("(let _ b _)", "(let _ _ b)", Binder),
        ("(lam x (var x)) _", "(lam x (app _ _)) _", Binder),
        ("(lam x (var x)) _", "(lam _ (var x)) _", Binder),
        ("occurs x e", "occurs e e", Sort),
        ("subst var r e x v", "subst app r e x v", Sort),
        ("subst var r e x v", "subst tvar r e x (Bool)", Sort),
        ("subst var r e x v", "subst var r e x (Bool)", Sort),
        ("subst var r e x v", "subst var (Bool) e x v", Sort),
        ("rename r e x y", "rename r e x e", Sort),
        ("rename r e xs ys", "rename r e xs (#int i 1)", Sort),
    ];
    for (from, to, kind) in faults {
        let error = Theory::parse(&edit(CORE, from, to)).unwrap_err();
        let line = CORE[..CORE.rfind(from).unwrap()].matches('\n').count() + 1;
        assert_eq!(
            (error.kind(), error.line(), error.status()),
            (kind, Some(line), 2),
            "{to}: {error}"
        );
    }
}

#[test]
fn a_theory_is_whole() {
    let kind = |text: &str| Theory::parse(text).unwrap_err().kind();
    assert_eq!(kind(&edit(CORE, "end", "")), Incomplete);
    assert_eq!(kind(&edit(CORE, "  conclusion (ok)\n", "")), Incomplete);
    assert_eq!(kind(&format!("{CORE}sort t\n")), Syntax);
}

#[test]
fn built_ins_compute_what_they_say() {
    // Each line is true, and false with its first operand changed to the last word.
    let facts = [
        "add 5 2 3 6",
        "add 9223372036854775807 9223372036854775806 1 -1",
        "sub -1 2 3 1",
        "mul -6 -2 3 6",
        "div -4 -7 2 -3",
        "div -4 7 -2 -3",
        "div 3 -7 -2 4",
        "mod 1 -7 2 -1",
        "mod -1 7 -2 1",
        "mod 0 -9223372036854775808 -1 1",
        "concat 'aλb 'aλ 'b 'baλ",
        "length 2 'λ𝔸 6",
        "decimal '-12 -12 '-012",
        "char 'λ 955 'λλ",
        "code 955 'aλ 1 206",
        "less -1 0 0",
        "less 4294967295 4294967296 4294967297",
        "at-most 0 0 1",
        "less 'a 'ab 'ab",
        "at-most 'z 'λ '𝔸",
    ];
    for fact in facts {
        let mut words: Vec<_> = fact.split(' ').collect();
        let wrong = words.pop().unwrap();
        assert!(built_in_holds(&words), "{fact}");
        words[1] = wrong;
        assert!(!built_in_holds(&words), "{fact}");
    }
}

#[test]
fn built_ins_neither_wrap_nor_guess() {
    let falsehoods = [
        "add -9223372036854775808 9223372036854775807 1",
        "sub 9223372036854775807 -9223372036854775808 1",
        "mul 0 4294967296 4294967296",
        "div -9223372036854775808 -9223372036854775808 -1",
        "div 0 0 0",
        "mod 1 1 0",
        "char 'a 4294967393",
        "char '\u{fffd} 55296",
        "code 97 'a 4294967296",
        "code 97 'a -1",
        "code 0 'a 1",
    ];
    for falsehood in falsehoods {
        assert!(!built_in_holds(&falsehood.split(' ').collect::<Vec<_>>()), "{falsehood}");
    }
    proof_pair("Is (num 9223372036854775807); Ok", "807", "808", Syntax);
}

fn built_in_holds(words: &[&str]) -> bool {
    let literal = |word: &&str| match word.strip_prefix('\'') {
        Some(text) => format!(" (#string s \"{text}\")"),
        None => format!(" (#int i {word})"),
    };
    let keyword = if matches!(words[0], "less" | "at-most") { "" } else { "compute " };
    let operands: String = words[1..].iter().map(literal).collect();
    let rule = format!("rule R\n{keyword}{}{operands}\nconclusion (ok)\nend", words[0]);
    let theory = Theory::parse(&edit(CORE, "end", &rule)).unwrap().into();
    let verdict = check_under(&theory, certificate(&["R"], "(ok)"));
    verdict.inspect_err(|error| assert_eq!(error.kind(), Condition)).is_ok()
}

#[test]
fn the_example_in_the_manual_works() {
    let manual = include_str!("../../docs/formats.md").replace('\r', "");
    let block =
        |header: &str| manual.split("```\n").find(|block| block.starts_with(header)).unwrap();
    let theory = Theory::parse(block("gavel-core 2")).unwrap().into();
    let claims = check_under(&theory, block("gavel-certificate 1")).unwrap();
    assert!(manual.contains(&format!("accepted {}\n", claims[0])));
}

const WITH_A_PROPERTY: &str = "gavel-core 2
names x
integers i
judgment ok : x
mode ok computes 0
mode ok computes
property apart
  var x x
  var y x
  fresh x y
unless
  var x x
  premise (ok x)
alternative
  var i i
  less i (#int i 3)
end-property
end";

#[test]
fn the_kernel_checks_the_side_conditions_of_a_property() {
    let theory = std::sync::Arc::new(Theory::parse(WITH_A_PROPERTY).unwrap());
    let &[premises, _, alternative] = theory.parts("apart") else { panic!("three parts") };
    let (names, integers) = (theory.sort("x").unwrap(), theory.sort("i").unwrap());
    let mut checker = Checker::new(theory.clone());
    let [a, b] = ["a", "b"].map(|name| checker.name(names, name).unwrap());
    let [two, three] = [2, 3].map(|value| checker.integer(integers, value).unwrap());
    let mut refusal =
        |part, values: &[_]| checker.conditions(part, values).err().map(|it| it.kind());
    assert_eq!(refusal(premises, &[a, b]), None);
    assert_eq!(refusal(premises, &[a, a]), Some(Condition));
    assert_eq!(refusal(premises, &[a]), Some(Arity));
    assert_eq!(refusal(alternative, &[two]), None);
    assert_eq!(refusal(alternative, &[three]), Some(Condition));
    assert_eq!(refusal(alternative, &[a]), Some(Sort));
    assert!(checker.step(premises, &[a, b], &[]).is_err(), "a part concludes nothing");
    assert!(theory.rule("apart").is_none() && theory.parts("other").is_empty());
}

#[test]
fn malformed_modes_and_properties_are_refused() {
    for (from, to, kind) in [
        ("computes 0", "computes 1", Binder),
        ("mode ok computes 0", "mode no computes 0", Unknown),
        ("mode ok computes 0", "mode ok 0", Syntax),
        ("end-property\n", "", Incomplete),
        ("end-property", "conclusion (ok x)", Unknown),
        ("end-property", "end-property\nproperty apart\nend-property", Duplicate),
        ("property apart", "rule apart", Unknown),
        ("less i", "less x", Unknown),
    ] {
        let refusal = Theory::parse(&edit(WITH_A_PROPERTY, from, to)).err();
        assert_eq!(refusal.map(|error| error.kind()), Some(kind), "{from} → {to}");
    }
}
