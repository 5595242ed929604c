//! Faults in a refutation's table, steps, claims and text.

use super::*;
use ErrorKind::*;

#[test]
fn claims_are_printed_as_they_were_checked() {
    let printed = |outline| check(refutation(outline)).unwrap();
    assert_eq!(printed(UNUSED), ["(uses (lam #0 (var b)))"]);
    assert_eq!(printed(CASES), ["(becomes (var #?1) a (true) (false))"]);
    assert_eq!(printed(PART), ["(#part unboxes 1 e (true) inner #?1)"]);
    assert_eq!(printed("claim 0 (same a b); claim 1 (same b c)"), ["(same a b)", "(same b c)"]);
}

#[test]
fn every_rule_and_every_answer_needs_its_case() {
    pair(BOXES, "proof 1 1 True;", "", Open);
    pair(BOXES, "; proof 1 2 Box", "", Open);
    pair(BOXES, " case 0 1", "", Open);
    pair(BOXES, "case 0 1", "case 1 1", Open);
    pair(BOXES, "answer 1 (boxed ?b:e:0:0);", "", Reference);
    pair(BOXES, "?b:e:0:0);", "?b:e:0:0); answer 1 (boxed (box (false)));", Open);
    pair(PART, "(true)", "(box (true))", Open);
    pair(PART, "; proof 0 0", "", Open);
}

#[test]
fn a_call_that_no_claim_cites_is_checked_too() {
    pair(BOXES, "step 0", "call 2 (boxed (true)); step 0", Open);
}

#[test]
fn a_step_cannot_assume_its_conclusion_or_take_one_line_for_another() {
    let circular = "claim 0 (boxed (true)); table; step 0 premise 0 0; proof 0 0 True";
    assert_eq!(refusal(refutation(circular)), Some(Reference));
    pair(PART, "condition 1", "premise 1 0", Reference);
    pair(PART, "condition 1", "condition 0", Reference);
    pair(PART, "condition 1", "open 1", Reference);
    pair(UNUSED, "open 2", "open 1", Reference);
    pair(UNUSED, "open 2", "open 3", Reference);
    pair(UNUSED, "open 2", "condition 2", Reference);
    pair(BOXES, "step 0 premise 1 1", "step 0 premise 1 0", Premise);
    pair(BOXES, "(boxed ?a:e:0:_)", "(boxed ?a:e:0:0)", Premise);
    pair(CASES, "(0 0 0)", "(0 0)", Sort);
    pair(CASES, "(0 0 0)", "(0 0 1)", Reference);
}

#[test]
fn a_claim_has_no_answers_constraints_or_indices() {
    pair(BOXES, "step 0", "answer 0 (deep (false)); step 0", Claim);
    pair(CASES, "(false));", "(false)) apart a ?y:x;", Syntax);
    pair(UNUSED, "(lam a (var b))", "(lam #0 (var b))", Syntax);
    pair(CASES, "?y:x", "?y:x:1:_", Syntax);
    pair(BOXES, "call 1", "claim 1", Syntax);
    pair(BOXES, "claim 0 (deep (false)); table;", "table; call 0 (deep (false));", Incomplete);
}

#[test]
fn references_must_be_to_what_exists() {
    pair(BOXES, "case 0 1", "case 0 2", Reference);
    pair(BOXES, "case 0 1", "case 0 4294967297", Reference);
    pair(BOXES, "case 0 1", "case 0 18446744073709551617", Reference);
    pair(BOXES, "premise 1 1", "premise 1 2", Reference);
    pair(BOXES, "answer 0", "answer 1", Reference);
    pair(BOXES, "box 0", "box 1", Reference);
    pair(BOXES, "?b:e:0:0", "?b:e:0:18446744073709551616", Reference);
    pair(BOXES, "?b:e:0:0", "?b:e:4294967296:0", Limit);
    pair(BOXES, "proof 1 2", "proof 2 2", Reference);
    pair(BOXES, "2 Box", "2 Crate", Unknown);
    pair(BOXES, "step 1 answer", "step 1 guess", Unknown);
    pair(PART, "unboxes 1", "unboxes 2", Unknown);
    pair(PART, "unboxes 1", "boxes 1", Unknown);
}

#[test]
fn terms_are_well_sorted_and_nothing_is_given_twice() {
    pair(BOXES, "(deep (false))", "(deep a)", Sort);
    pair(BOXES, "(deep (false))", "(false)", Sort);
    pair(BOXES, "(deep (false))", "(deep (false) (false))", Arity);
    pair(PART, " ?inner:e", "", Arity);
    pair(UNUSED, "apart b", "apart (true)", Sort);
    pair(UNUSED, "apart b ?y:x:0:_", "apart ?y:x:0:_ b", Sort);
    pair(UNUSED, "apart b", "apart ?z:x:1:_", Sort);
    pair(BOXES, "step 1", "step 2", Duplicate);
    pair(BOXES, "call 1", "call 0", Duplicate);
    pair(BOXES, "case 0 1", "case 0 1 case 0 0", Duplicate);
    pair(BOXES, "true box 0", "true box 0 true", Duplicate);
    pair(BOXES, "proof 1 1 True", "proof 1 1 Box", Duplicate);
}

#[test]
fn only_a_whole_file_of_a_known_version_is_accepted() {
    let text = refutation(BOXES);
    for length in 0..text.trim_end().len() {
        assert!(check(&text[..length]).is_err(), "{length}");
    }
    assert_eq!(refusal(text.replace("refutation 1", "refutation 2")), Some(Version));
    assert_eq!(refusal(text.replace("refutation 1", "certificate 1")), Some(Version));
    assert_eq!(refusal(text.clone() + "table\n"), Some(Syntax));
    assert_eq!(refusal("gavel-refutation 1\nend"), Some(Incomplete));
    let saved = format!("\u{feff}\r\n{}", text.trim_end().replace('\n', "\r\n"));
    assert!(gavel::refuter::is_refutation(saved.as_bytes()) && check(saved).is_ok());
}

/// Terms 1 to `count`, each of which applies `op` to the one before, and then `rest`.
fn tower(first: &str, op: &str, count: usize, rest: &str) -> String {
    let mut text = format!("gavel-refutation 1\n{first}\n");
    for number in 1..=count {
        let args = format!(" {}", number - 1).repeat(if op == "app" { 2 } else { 1 });
        writeln!(text, "term {number} {op}{args}").unwrap();
    }
    text + &rest.replace('N', &(count + 1).to_string()).replace('T', &count.to_string())
}

#[test]
fn a_deep_term_overflows_no_stack() {
    let rest = "term N boxed T\nclaim 0 N\ntable\nstep 0 premise 1 0\nproof 0 0 Box\nend";
    assert_eq!(refusal(tower("unknown 0 e", "box", 100_000, rest)), Some(Premise));
    let claims = check(tower("unknown 0 e", "box", 100_000, "term N identity T\nclaim 0 N\nend"));
    assert_eq!(claims.unwrap()[0].len(), "(identity #?1)".len() + 100_000 * "(box )".len());
}

#[test]
fn a_term_that_doubles_by_sharing_meets_a_limit() {
    let rest = "term N identity T\nclaim 0 N\nend";
    assert_eq!(refusal(tower("term 0 true", "app", 10, rest)), None);
    assert_eq!(refusal(tower("term 0 true", "app", 60, rest)), Some(Limit));
}

#[test]
fn many_claims_cannot_print_one_long_name_without_end() {
    let claims = |count: usize| {
        let lines: String = (0..count).map(|number| format!("claim {number} 3\n")).collect();
        let name = "a".repeat(1 << 20);
        format!(
            "gavel-refutation 1\nname 0 x {name}\nterm 1 var 0\nterm 2 box 1\nterm 3 identity 2\n{lines}end"
        )
    };
    assert_eq!(refusal(claims(2)), None);
    assert_eq!(refusal(claims(33)), Some(Limit));
}

#[test]
fn a_proof_that_doubles_by_sharing_meets_the_limit_on_work() {
    let steps = |count: usize| {
        let step = |at: usize| format!("step {} premise 1 1 case 0 {at} case 1 {at};", at + 1);
        let answers = "answer 1 (boxed ?a:e:0:_);".repeat(2);
        let steps: String = (0..count).map(step).collect();
        refutation(&format!(
            "claim 0 (same a b); table; call 1 (boxed ?a:e:0:_); {answers} step 0 answer 0; {steps}
            proof 1 0 True; proof 1 {count} Box"
        ))
    };
    assert_eq!(refusal(steps(8)), None);
    assert_eq!(refusal(steps(60)), Some(Limit));
}

#[test]
fn the_example_in_the_manual_is_accepted() {
    let page = include_str!("../../../docs/refutations.md");
    let block = |header: &str| page[page.find(header).unwrap()..].split("```").next().unwrap();
    let theory = Theory::parse(block("gavel-core 2\n")).unwrap();
    let claims = gavel::refuter::check(&theory, block("gavel-refutation 1\n").as_bytes()).unwrap();
    assert!(page.contains(&format!(": refuted {}\n", claims[0])), "{claims:?}");
}
