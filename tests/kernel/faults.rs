//! Ways in which small checkers have been wrong: each a valid certificate and one edit of it.

use super::*;
use ErrorKind::*;

#[test]
fn substitution_does_not_capture() {
    let proof = "Subst (lam z (var y)) (lam y (var x)) x (var y)";
    proof_pair(proof, "(lam z", "(lam y", Condition);
    proof_pair("Rename (lam z (label y)) (lam y (label x)) x y", "(lam z", "(lam y", Condition);
}

#[test]
fn substitution_stops_at_a_shadowing_binder() {
    let proof = "Subst (let x (true) (var x)) (let x (var x) (var x)) x (true)";
    proof_pair(proof, "(true) (var x))", "(true) (true))", Condition);
}

#[test]
fn subst_replaces_variables_and_rename_every_occurrence() {
    let term = "(app (var x) (label x))";
    proof_pair(
        &format!("Subst (app (var y) (label x)) {term} x (var y)"),
        "y) (label x",
        "y) (label y",
        Condition,
    );
    proof_pair(
        &format!("Rename (app (var y) (label y)) {term} x y"),
        "(label y",
        "(label x",
        Condition,
    );
}

#[test]
fn lists_are_replaced_at_once_and_must_pair_up() {
    let swap = "Substs (app (var y) (var x)) (app (var x) (var y)) \
                (xs (xs (nil) x) y) (es (es (nil) (var y)) (var x))";
    proof_pair(swap, "(app (var y)", "(app (var x)", Condition);
    let first = "Substs (true) (var x) (xs (xs (nil) x) x) (es (es (nil) (true)) (var z))";
    proof_pair(first, "Substs (true)", "Substs (var z)", Condition);
    let idle = "Substs (true) (true) (xs (nil) x) (es (nil) (true))";
    for wrong in ["(nil)", "(es (es (nil) (true)) (true))", "(τs (nil) (Bool))", "(xs (nil) y)"] {
        proof_pair(idle, "(es (nil) (true))", wrong, Condition);
    }
    for wrong in ["(nil)", "(αs (nil) α)", "(es (nil) (var x))"] {
        proof_pair(idle, "(xs (nil) x)", wrong, Condition);
    }
    let rename = "Renames (true) (true) (xs (αs (nil) α) x) (xs (αs (nil) α1) y)";
    proof_pair(rename, "(αs (nil) α1)", "(xs (nil) z)", Condition);
}

#[test]
fn alpha_equivalence_is_checked_both_ways() {
    let shadowed = "(lam z (lam z (var z)))";
    let inner = "(lam x (lam y (var y)))";
    proof_pair(&format!("Equal {shadowed} {inner}"), "(var y)", "(var x)", Condition);
    proof_pair(&format!("Equal {inner} {shadowed}"), "(var y)", "(var x)", Condition);
    proof_pair(
        &format!("Differ {shadowed} (lam x (lam y (var x)))"),
        "(var x)",
        "(var y)",
        Condition,
    );
    proof_pair(
        "Is (lam x (var x)); Open y (var y) from 0 ∴ (is (var y))",
        "Open y",
        "Open x",
        Premise,
    );
}

#[test]
fn the_later_binder_is_the_inner() {
    let proof = "Equal (two x x (var x) (var x) (var x)) (two a b (var a) (var b) (var b))";
    proof_pair(proof, "(var a) (var b)", "(var a) (var a)", Condition);
}

#[test]
fn an_open_term_goes_under_every_binding_form_unchanged() {
    let forms = [
        "(lam N □)",
        "(abs N (Bool) □)",
        "(let N (true) □)",
        "(two N c □ (true) (true))",
        "(two c N (true) □ (true))",
        "(two c N (true) (true) □)",
        "(case (true) (pair (pvar c) (pvar N)) □)",
        "(case (true) (view □ (pvar N)) (true))",
        "(case (true) (such N □ c) (true))",
    ];
    let value = "(lam w (app (var w) (var y)))";
    for form in forms {
        for depth in 0..=3 {
            let under = |binder: &str, hole: &str| {
                (0..depth)
                    .fold(hole.to_owned(), |body, _| form.replace('N', binder).replace('□', &body))
            };
            let subst = |result: String| {
                holds(&format!("Subst {result} {} x {value}", under("y", "(var x)")))
            };
            assert!(subst(under("z", value)), "{form} {depth}");
            assert_eq!(subst(under("y", value)), depth == 0, "{form} {depth}");
        }
    }
}

#[test]
fn a_fresh_name_occurs_nowhere() {
    let abs = |other: &str| {
        let context = format!("(, (, (·) {other} (Bool)) z (Bool))");
        let body = format!("T-True (, {context} x (Bool))");
        let step = format!("T-Abs {context} x (Bool) (true) (Bool) from 0");
        refusal(certificate(&[&body, &step, "Ok"], "(ok)"))
    };
    assert_eq!((abs("y"), abs("x")), (None, Some(Condition)));
    let deep =
        "Fresh (pair (pvar a) (pvar x)) (app (lam x (var x)) (lam y (app (true) (label z))))";
    proof_pair(deep, "label z", "label x", Condition);
    proof_pair("Fresh (view (var x) (pvar y)) (var x)", "(pvar y)", "(pvar x)", Condition);
    proof_pair("Apart x y", "y", "x", Condition);
    proof_pair("Occurs x (lam y (var x))", "lam y", "lam x", Condition);
}

#[test]
fn names_that_share_a_mask_bit_are_told_apart() {
    let others = (0..200).fold("(true)".to_owned(), |term, n| format!("(app {term} (var n{n}))"));
    let others = others.replace("(var n100)", "(lam x (var x))");
    proof_pair(&format!("Is {others}; Fresh (pvar x) {others}"), "pvar x", "pvar n164", Condition);
    proof_pair(&format!("Is {others}; Occurs n164 {others}"), "Occurs n164", "Occurs x", Condition);
}

#[test]
fn differ_matches_shapes() {
    proof_pair(
        "NotLet (app (let x (var y) (var x)) (true)) (var x)",
        "(var y)",
        "(var x)",
        Condition,
    );
    proof_pair("NotLet (app (lam x (true)) (true)) (true)", "lam x", "let x (true)", Condition);
    proof_pair("NotIdentity (app (lam y (var x)) (true)) x", "(var x)", "(var y)", Condition);
}

#[test]
fn an_index_or_an_unknown_cannot_be_written() {
    let text = certificate(&["Is (var x)"], "(is (var x))");
    pair(&text, "name 0 x x", "bound 0 0 0", Syntax);
    pair(&text, "name 0 x x", "name 0 x #0", Syntax);
    pair(&text, "term 1 var 0", "term 1 var ?", Syntax);
    pair(&text, "term 1 var 0", "term 1 ?", Unknown);
}

#[test]
fn a_name_spelt_like_a_generated_one_stays_free() {
    let term = "(lam y (app (var y) (var \"#0\")))";
    let shown = check(certificate(&[&format!("Is {term}")], &format!("(is {term})"))).unwrap();
    assert_eq!(shown, ["(is (lam #0 (app (var #0) (var \"#0\"))))"]);
    proof_pair(&format!("Equal {term} {term}"), "\"#0\"", "y", Condition);
}

#[test]
fn a_step_cites_only_earlier_steps() {
    let proof = "Ok; Again from 0; Ok";
    proof_pair(proof, "from 0", "from 1", Reference);
    proof_pair(proof, "from 0", "from 2", Reference);
    pair(&sample(), "term 0 ·", "term 0 app 0 0", Reference);
}

#[test]
fn unknown_rules_and_versions_are_refused() {
    pair(&sample(), "T-True", "T-Truth", Unknown);
    pair(&sample(), "x z", "y z", Unknown);
    for header in
        ["gavel-certificate 2", "gavel-certificate 10", "gavel-certificate 1 1", "gavel-core 1"]
    {
        pair(&sample(), "gavel-certificate 1", header, Version);
    }
}

#[test]
fn counts_are_exact() {
    pair(&sample(), "from 1 2", "from 1", Arity);
    pair(&sample(), "from 1 2", "from 1 2 2", Arity);
    pair(&sample(), "from 1 2", "from 2 1", Premise);
    proof_pair("Equal (true) (true)", " (true)", "", Arity);
    proof_pair("Equal (true) (true)", " (true)", " (true) (true)", Arity);
    proof_pair("Is (var x); Ok", "var x", "var", Arity);
    proof_pair("Is (var x); Ok", "var x", "var x x", Arity);
    proof_pair("Ok; Again from 0", " from 0", "", Arity);
    proof_pair("Ok; Ok", "Ok", "Ok from 0", Arity);
}

#[test]
fn sorts_and_subsorts_are_kept() {
    for wrong in ["(Bool)", "x", "5", "(ok)", "(var α)", "(num 'a)"] {
        proof_pair("Is (true); Ok", "(true)", wrong, Sort);
    }
    pair(&sample(), "x z", "e z", Sort);
    let beta = "V-True; Beta x (var y) (true) (var y) from 0; Ok";
    proof_pair(beta, "(true)", "(app (true) (true))", Premise);
}

#[test]
fn a_step_that_no_claim_cites_is_checked() {
    proof_pair("Apart x y; Ok", "y", "x", Condition);
}

#[test]
fn an_earlier_answer_does_not_stand_in_for_a_later_one() {
    let typing = "T-True (, (·) x (Bool)); T-Abs (·) x (Bool) (true) (Bool) from 0; \
                  T-Abs (·) x (Bool) (true) (Bool) from 0; Ok";
    proof_pair(typing, "T-Abs (·)", "T-Abs (, (·) y (Bool))", Premise);
    let twice = "Subst (true) (var x) x (true); Subst (true) (var x) x (true)";
    proof_pair(twice, "x (true)", "x (var y)", Condition);
    proof_pair(twice, "x (true)", "y (true)", Condition);
}

#[test]
fn a_hash_does_not_stand_in_for_equality() {
    // So many random keys that about ten pairs share a 32-bit hash.
    let mut checker = Checker::new(THEORY.clone());
    let (sort, mut seen, mut key) =
        (THEORY.sort("i").unwrap(), std::collections::HashSet::new(), 1_u64);
    for _ in 0..300_000 {
        key ^= key << 13;
        key ^= key >> 7;
        key ^= key << 17;
        assert!(seen.insert(checker.integer(sort, key as i64).unwrap()));
    }
}

#[test]
fn the_claim_is_exactly_what_was_derived() {
    let proof = "Is (app (var x) (var y)) ∴ (is (app (var x) (var y)))";
    proof_pair(proof, "(is", "(value", Claim);
    proof_pair(proof, "(var y)", "(var x)", Claim);
    proof_pair(proof, "(var y)", "(true)", Claim);
    pair(&sample(), "claim 3", "claim 2", Claim);
    let other = Theory::parse(&edit(CORE, "(⊢ Γ (true) (Bool))", "(⊢ Γ (true) (→ (Bool) (Bool)))"));
    assert_eq!(check_under(&other.unwrap().into(), sample()).unwrap_err().kind(), Premise);
}

#[test]
fn nothing_is_not_a_proof() {
    for text in ["", "\n", "gavel-certificate 1\n", "gavel-certificate 1\nend\n"] {
        assert_eq!(refusal(text), Some(Incomplete));
    }
    let text = certificate(&["Ok"], "(ok)");
    pair(&text, "claim 0 0\n", "", Incomplete);
    pair(&text, "step 0 Ok", "step 0 ?", Unknown);
    pair(&text, "step 0 Ok", "hole 0 Ok", Syntax);
    pair(&text, "end", "step 1 Ok\nend", Syntax);
}

#[test]
fn references_do_not_wrap() {
    for offset in [1_u128 << 32, 1 << 64] {
        pair(&sample(), "from 0", &format!("from {offset}"), Reference);
        pair(&sample(), "term 7 var 6", &format!("term 7 var 6 {}", offset + 6), Reference);
        pair(&sample(), "claim 3", &format!("claim {}", offset + 3), Reference);
        pair(&sample(), "step 3", &format!("step {}", offset + 3), Duplicate);
    }
    pair(&sample(), "from 0", "from -0", Syntax);
}

#[test]
fn many_binders_are_kept_apart() {
    for count in [65, 257] {
        let nested = |stem: &str, used: usize| {
            let body = format!("(var {stem}{used})");
            (0..count).fold(body, |body, n| format!("(lam {stem}{n} {body})"))
        };
        let wide = |stem: &str, used: usize| {
            let first = format!("(pvar {stem}0)");
            let all = (1..count).fold(first, |all, n| format!("(pair {all} (pvar {stem}{n}))"));
            format!("(case (true) {all} (var {stem}{used}))")
        };
        for term in [&nested as &dyn Fn(&str, usize) -> String, &wide] {
            let proof = format!("Equal {} {}", term("a", count - 1), term("b", count - 1));
            proof_pair(&proof, &format!("(var b{})", count - 1), "(var b0)", Condition);
        }
    }
}

#[test]
fn nothing_is_defined_twice() {
    pair(&sample(), "name 1 x x\n", "name 1 x x\nname 1 x y\n", Duplicate);
    pair(&sample(), "step 2", "step 1", Duplicate);
    pair(&sample(), "step 2", "step 3", Duplicate);
}

#[test]
fn every_prefix_and_every_suffix_is_refused() {
    let text = sample();
    for length in 0..text.trim_end().len() {
        assert!(refusal(&text.as_bytes()[..length]).is_some(), "{length}");
    }
    for suffix in ["end x", "end\nend", "end\nclaim 3 0", "end\n# note", "end\n\0"] {
        pair(&text, "end", suffix, Syntax);
    }
}

#[test]
fn a_declared_number_sizes_nothing() {
    pair(&sample(), "term 0", "term 4000000000", Duplicate);
}

#[test]
fn handles_do_not_outlive_their_checker() {
    let (ok, rule) = (THEORY.op("ok").unwrap(), THEORY.rule("Ok").unwrap());
    let prove = |checker: &mut Checker| {
        let (claim, step) =
            (checker.apply(ok, &[]).unwrap(), checker.step(rule, &[], &[]).unwrap());
        (step, checker.theorem(step, claim).unwrap())
    };
    let (mut first, mut second) = (Checker::new(THEORY.clone()), Checker::new(THEORY.clone()));
    let (step, theorem) = prove(&mut first);
    assert_eq!(Ok(theorem.judgment()), first.apply(ok, &[]));
    first.clear();
    for checker in [&mut first, &mut second] {
        assert_ne!(prove(checker).1, theorem);
        assert_eq!(checker.show(theorem).unwrap_err().kind(), Foreign);
        let cited = checker.step(THEORY.rule("Again").unwrap(), &[], &[step]);
        assert_eq!(cited.unwrap_err().kind(), Foreign);
    }
    let mut empty = Checker::new(Theory::parse("gavel-core 1\nend").unwrap().into());
    assert_eq!(empty.apply(ok, &[]).unwrap_err().kind(), Foreign);
    assert_eq!(empty.step(rule, &[], &[]).unwrap_err().kind(), Foreign);
    assert_eq!(empty.name(THEORY.sort("x").unwrap(), "x").unwrap_err().kind(), Foreign);
}
