//! Ways in which reasoning about terms with unknowns goes wrong. Every claim that must be refused here
//! has a derivable instance.

use super::*;
use ErrorKind::*;

#[test]
fn a_bound_name_may_be_spelt_in_any_way() {
    let opens = |claim| refutes("Body", "open 1", claim);
    assert!(!opens("(opens (lam a (var a)) (var a))"));
    assert!(!opens("(opens (lam a (var a)) (var b))"));
    assert!(!opens("(opens (lam a (app (var a) (var b))) (app (var c) (var b)))"));
    assert!(opens("(opens (lam a (app (var a) (var b))) (app (var b) (var b)))"));
    assert!(opens("(opens (lam a (app (var a) (var a))) (app (var b) (var c)))"));
    assert!(opens("(opens (lam a (var b)) (var c))"));
    assert!(opens("(opens (lam a (lam b (var a))) (lam c (var c)))"));
    assert!(!opens("(opens (lam a (lam b (var a))) (lam c (var b)))"));
}

#[test]
fn closing_does_not_guess_whether_a_name_is_captured() {
    assert!(!refutes("Body", "close 1", "(opens (lam a (var a)) (var b))"));
    assert!(!refutes("Body", "close 1", "(opens (lam a (var b)) (var b))"));
    assert!(!refutes("Body", "close 1", "(opens (lam a (var a)) ?e:e)"));
    assert!(refutes("Body", "close 1", "(opens (lam a (var a)) (true))"));
}

#[test]
fn two_binders_may_have_one_name_unless_the_outer_is_used() {
    let opens = |claim| refutes("Both", "open 1", claim);
    assert!(opens("(opens (both a b (app (var a) (var b))) (app (var c) (var c)))"));
    assert!(!opens("(opens (both a b (app (var a) (var b))) (app (var b) (var a)))"));
    // With `x = y`, the premise `same x y` of this variant holds.
    let core = edit(CORE, "conclusion (opens (both", "premise (same x y)\nconclusion (opens (both");
    let check = |body: &str| {
        let outline = format!(
            "claim 0 (opens (both a b {body}) ?e:e); table;
            call 1 (same ?y:x:0:_ ?z:x:0:_); answer 1 (same ?y:x:0:_ ?y:x:0:_);
            step 0 premise 1 1; step 1 open 2 case 0 0; proof 0 1 Both; step 2 answer 0; proof 1 2 Same"
        );
        gavel::refuter::check(&Theory::parse(&core).unwrap(), refutation(&outline).as_bytes())
    };
    assert!(check("(var a)").is_ok());
    assert_eq!(check("(var b)").unwrap_err().kind(), Open);
}

#[test]
fn the_names_of_one_pattern_differ_unless_it_repeats_one() {
    let opens = |claim| refutes("Match", "open 1", claim);
    let (distinct, repeated) = ("(pair (one a) (one b))", "(pair (one a) (one a))");
    let claim = |pattern, first, body| {
        format!("(opens (match {pattern} (app (var a) (var {first}))) {body})")
    };
    let claims = [
        claim(distinct, "b", "(app (var c) (var c))"),
        claim(distinct, "b", "(app (var b) (var a))"),
        claim(repeated, "a", "(app (var c) (var c))"),
        claim("?p:p", "b", "(app (var c) (var c))"),
        claim("(pair (one ?y:x) (one ?z:x))", "a", "(app (var c) (var c))"),
    ];
    assert_eq!(claims.each_ref().map(|claim| opens(claim)), [true, false, false, false, false]);
}

#[test]
fn two_name_variables_may_be_equal() {
    let outline = "claim 0 (twins); table; call 1 (same ?y:x:0:_ ?z:x:0:_) apart ?y:x:0:_ ?z:x:0:_;
        step 0 premise 1 1; step 1 condition 2 case 0 0; proof 0 1 Twins";
    pair(outline, "proof 0 1", "proof 0 0", Premise);
    pair(outline, " apart ?y:x:0:_ ?z:x:0:_", "", Open);
    pair(CASES, " case 0 0", "", Open);
    pair(CASES, " case 1 0", "", Open);
    pair(CASES, "(false)", "(true)", Open);
    pair(CASES, "(false)", "(var b)", Open);
}

#[test]
fn a_table_cannot_pick_one_spelling() {
    pair(UNUSED, "?y:x:0:_ (var b)) apart b ?y:x:0:_", "a (var b))", Premise);
    pair(UNUSED, "apart b ?y:x:0:_", "apart b ?y:x:0:_ apart c ?y:x:0:_", Premise);
    pair(UNUSED, " apart b ?y:x:0:_", "", Open);
    pair(UNUSED, "(lam a (var b))", "(lam b (var b))", Premise);
}

#[test]
fn substitution_is_no_constructor() {
    let fails = |claim| refutes("Subst", "condition 1", claim);
    assert!(fails("(becomes (false) a (true) (true))"));
    assert!(fails("(becomes (app ?e:e ?f:e) a (true) (true))"));
    assert!(!fails("(becomes ?e:e a (true) (true))"));
    assert!(!fails("(becomes (app ?e:e (var a)) a (true) (app (true) (true)))"));
    assert!(!fails("(becomes ?e:e a (app (var a) (var a)) (app ?e:e ?e:e))"));
    assert!(!fails("(becomes (var a) ?y:x (true) (true))"));
    assert!(!fails("(becomes (var a) ?y:x (true) (var a))"));
    assert!(fails("(becomes (lam b (var a)) a (var b) (lam b (var b)))"));
    assert!(!fails("(becomes (lam b (var a)) a (var b) (lam c (var b)))"));
    assert!(!fails("(becomes (lam b ?e:e) a (true) (lam c (var c)))"));
    assert!(!refutes("Rename", "condition 1", "(renamed (var ?y:x) a b (var b))"));
    assert!(refutes("Rename", "condition 1", "(renamed (var a) a b (var a))"));
}

#[test]
fn the_first_pair_for_a_name_counts() {
    let fails = |first: &str, result: &str| {
        let names = format!("(names (names (no-names) {first}) a)");
        let values = "(terms (terms (no-terms) (true)) (false))";
        refutes("AtOnce", "condition 1", &format!("(at-once (var a) {names} {values} ({result}))"))
    };
    assert_eq!([fails("a", "true"), fails("a", "false")], [false, true]);
    assert_eq!([fails("b", "true"), fails("b", "false")], [true, false]);
    assert_eq!([fails("?y:x", "true"), fails("?y:x", "false")], [false, false]);
    assert!(refutes(
        "AtOnce",
        "condition 1",
        "(at-once (true) (no-names) (terms ?vs:es ?v:e) ?r:e)"
    ));
    assert!(!refutes("AtOnce", "condition 1", "(at-once (true) ?xs:xs (terms ?vs:es ?v:e) ?r:e)"));
}

#[test]
fn a_condition_that_cannot_be_decided_leaves_its_case() {
    for (rule, fails, may_hold) in [
        ("Untrue", "(untrue (app (true) ?e:e))", "(untrue (app ?e:e (true)))"),
        ("Small", "(small 3)", "(small ?i:i)"),
        ("Small", "(small 3)", "(small -4)"),
        ("Next", "(next 1 3)", "(next ?i:i 3)"),
        ("Next", "(next 9223372036854775807 ?j:i)", "(next 9223372036854775806 ?j:i)"),
        ("Mentions", "(mentions a (lam a (var a)))", "(mentions a (lam b ?e:e))"),
        ("Mentions", "(mentions ?y:x (true))", "(mentions ?y:x (var a))"),
        ("Avoids", "(avoids (pair ?p:p (one a)) (var a))", "(avoids (pair ?p:p (one b)) (var a))"),
        ("Avoids", "(avoids (one ?y:x) (var ?y:x))", "(avoids (one ?y:x) (var ?z:x))"),
    ] {
        assert!(refutes(rule, "condition 1", fails), "{fails}");
        assert!(!refutes(rule, "condition 1", may_hold), "{may_hold}");
    }
}

#[test]
fn an_unknown_of_a_claim_may_use_the_binders_around_it() {
    let fails = |claim| refutes("Identity", "close 1", claim);
    assert!(!fails("(identity (lam a ?e:e))"));
    assert!(!fails("(identity (lam a (var ?y:x)))"));
    assert!(!fails("(identity (lam ?y:x (var b)))"));
    assert!(fails("(identity (lam a (var b)))"));
}

#[test]
fn an_unknown_of_the_table_holds_no_index_beyond_its_depth() {
    let outline = "claim 0 (same a b); table; call 1 (identity ?e:e:0:_);
        answer 1 (identity (lam #0 ?b:e:1:_)); step 0 answer 0; step 1 close 1 case 0 0; proof 1 1 Identity";
    pair(outline, "?b:e:1", "?b:e:0", Claim);
    pair(outline, "?b:e:1", "?b:e:2", Binder);
    pair(outline, "?b:e:1:_", "(var a)", Claim);
}

#[test]
fn a_shape_must_be_closed_under_the_rules() {
    pair(BOXES, "true box 0", "true", Claim);
    pair(BOXES, "true box 0", "box 0", Claim);
    pair(BOXES, "true box 0", "true box 1; shape 1 true", Claim);
    pair(BOXES, "true box 0", "true box _", Open);
    pair(BOXES, "true box 0", "true box 0 var _", Sort);
    pair(BOXES, "(deep (false))", "(deep (box (true)))", Open);
}

#[test]
fn a_split_needs_a_step_for_each_constructor_that_may_fit() {
    let outline = "claim 0 (becomes ?e:e a (true) (false)); table; step 0 condition 1;
        step 1 compare (0 0 0) (0 1) case 0 0 case 1 0;
        step 2 split (0 0) case 0 1 case 1 0 case 2 0 case 3 0 case 4 0 case 5 0 case 6 0 case 7 0;
        proof 0 2 Subst";
    // `false` itself is a case that stays.
    assert_eq!(refusal(refutation(outline)), Some(Open));
    let outline = outline.replace("?e:e a (true) (false)", "?e:e a (true) (var a)");
    pair(&outline, " case 7 0", "", Open);
    pair(&outline, "(0 0) case", "(0 1) case", Sort);
}
