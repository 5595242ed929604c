//! Limits from both sides, and inputs that are large in one way only.

use super::*;
use gavel::kernel::{Term, limits};

#[track_caller]
fn both_sides<T>(limit: usize, attempt: impl Fn(usize) -> Result<T, Error>) {
    assert_eq!(attempt(limit).err(), None);
    let error = attempt(limit + 1).err().expect("a refusal");
    assert_eq!((error.kind(), error.status()), (ErrorKind::Limit, 3));
}

fn apply(checker: &mut Checker, op: &str, args: &[Term]) -> Result<Term, Error> {
    checker.apply(THEORY.op(op).unwrap(), args)
}

fn name(checker: &mut Checker, spelling: &str) -> Term {
    checker.name(THEORY.sort("x").unwrap(), spelling).unwrap()
}

fn show(checker: &mut Checker, term: Term) -> Result<String, Error> {
    let step = checker.step(THEORY.rule("Is").unwrap(), &[term], &[])?;
    let claim = apply(checker, "is", &[term])?;
    checker.show(checker.theorem(step, claim)?)
}

#[test]
fn arity() {
    let theory = |n| format!("gavel-core 1\nsort e\nconstructor c e :{}\nend", " e".repeat(n));
    both_sides(limits::ARITY, |n| Theory::parse(&theory(n)));
}

#[test]
fn pattern_depth() {
    both_sides(limits::PATTERN_DEPTH, |depth| {
        let term = format!("{}(true){}", "(app (true) ".repeat(depth - 2), ")".repeat(depth - 2));
        let rule = format!("rule R\npremise (is {term})\nconclusion (value {term})\nend");
        let text = certificate(&[&format!("Is {term}"), "R from 0"], &format!("(value {term})"));
        check_under(&Theory::parse(&edit(CORE, "end", &rule))?.into(), text)
    });
}

#[test]
fn theory_length() {
    both_sides(limits::THEORY_BYTES, |n| {
        Theory::parse(&format!("{CORE}{}", " ".repeat(n - CORE.len())))
    });
}

#[test]
fn line_length() {
    both_sides(limits::LINE_BYTES, |n| check(format!("{}{}\n", sample(), " ".repeat(n - 1))));
    let endless = std::io::BufReader::new(std::io::repeat(b'a'));
    let error = Checker::new(THEORY.clone()).read_certificate(endless).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[test]
fn printed_length() {
    both_sides(limits::SHOWN_BYTES, |length| {
        let checker = &mut Checker::new(THEORY.clone());
        let name = name(checker, &"a".repeat(length - "(is (var ))".len()));
        let term = apply(checker, "var", &[name])?;
        show(checker, term)
    });
}

#[test]
fn work() {
    // Each step walks a chain of 2,000 links, for about five units a link.
    let repeat = |steps: u64| {
        let checker = &mut Checker::new(THEORY.clone());
        let (x, truth) = (name(checker, "x"), apply(checker, "true", &[])?);
        let mut term = apply(checker, "var", &[x])?;
        for _ in 0..200 {
            term = (0..10).try_fold(term, |term, _| apply(checker, "app", &[term, truth]))?;
        }
        let rule = THEORY.rule("Occurs").unwrap();
        (0..steps).try_for_each(|_| checker.step(rule, &[x, term], &[]).map(drop))
    };
    assert_eq!(repeat(limits::WORK / 100_000), Ok(()));
    assert_eq!(repeat(limits::WORK / 2000).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_term_a_million_deep() {
    let depth = 1_000_000;
    let mut text = String::from("gavel-certificate 1\nname 0 x x\nname 1 x y\nterm 2 var 0\n");
    for id in 3..depth + 3 {
        writeln!(text, "term {id} lam 1 {}", id - 1).unwrap();
    }
    let (body, closed, claim) = (depth + 2, depth + 3, depth + 4);
    writeln!(text, "term {closed} lam 0 {body}\nterm {claim} is {closed}").unwrap();
    writeln!(text, "step 0 Is {closed}\nstep 1 Subst {body} {body} 0 2\nclaim 0 {claim}\nend")
        .unwrap();
    let shown = check(&text).unwrap().remove(0);
    assert!(shown.trim_end_matches(')').ends_with("(lam #1000000 (var #0"));
}

#[test]
fn a_hundred_thousand_nested_binders_each_fresh_for_its_context() {
    let checker = &mut Checker::new(THEORY.clone());
    let (bool, mut context) =
        (apply(checker, "Bool", &[]).unwrap(), apply(checker, "·", &[]).unwrap());
    let mut scopes = Vec::new();
    for level in 0..100_000 {
        let x = name(checker, &format!("x{level}"));
        scopes.push((context, x));
        context = apply(checker, ",", &[context, x, bool]).unwrap();
    }
    let mut step = checker.step(THEORY.rule("T-True").unwrap(), &[context], &[]).unwrap();
    let (mut term, mut ty) = (apply(checker, "true", &[]).unwrap(), bool);
    for &(context, x) in scopes.iter().rev() {
        let values = [context, x, bool, term, ty];
        step = checker.step(THEORY.rule("T-Abs").unwrap(), &values, &[step]).unwrap();
        term = apply(checker, "abs", &[x, bool, term]).unwrap();
        ty = apply(checker, "→", &[bool, ty]).unwrap();
    }
    let claim = apply(checker, "⊢", &[scopes[0].0, term, ty]).unwrap();
    assert!(checker.theorem(step, claim).is_ok());
}

#[test]
fn a_term_that_doubles_sixty_times() -> Result<(), Error> {
    let checker = &mut Checker::new(THEORY.clone());
    let [x, y, z] = ["x", "y", "z"].map(|spelling| name(checker, spelling));
    let mut double = |name| {
        let mut term = apply(checker, "var", &[name])?;
        let mut pattern = apply(checker, "pvar", &[name])?;
        for _ in 0..60 {
            // The two copies are under different numbers of binders.
            let under = apply(checker, "lam", &[z, term])?;
            term = apply(checker, "app", &[term, under])?;
            pattern = apply(checker, "pair", &[pattern, pattern])?;
        }
        Ok::<_, Error>((term, pattern, apply(checker, "case", &[term, pattern, term])?))
    };
    let ((of_x, binds_x, case_x), (of_y, _, case_y)) = (double(x)?, double(y)?);
    let var_y = apply(checker, "var", &[y])?;
    let mut step = |rule, values: &[Term]| {
        checker.step(THEORY.rule(rule).unwrap(), values, &[]).err().map(|error| error.kind())
    };
    assert_eq!(step("Subst", &[case_y, case_x, x, var_y]), None);
    assert_eq!(step("Subst", &[case_x, case_x, x, var_y]), Some(ErrorKind::Condition));
    assert_eq!(step("Rename", &[of_y, of_x, x, y]), None);
    assert_eq!(step("Fresh", &[binds_x, of_y]), None);
    assert_eq!(step("Fresh", &[binds_x, of_x]), Some(ErrorKind::Condition));
    assert_eq!(show(checker, of_x).unwrap_err().kind(), ErrorKind::Limit);
    Ok(())
}

#[test]
#[ignore = "takes 4 GB"]
fn terms_held() {
    let (checker, sort) = (&mut Checker::new(THEORY.clone()), THEORY.sort("i").unwrap());
    assert!((0..limits::TERMS).all(|n| checker.integer(sort, n as i64).is_ok()));
    assert_eq!(checker.integer(sort, -1).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
#[ignore = "takes 2 GB"]
fn words_held() {
    let (checker, sort) = (&mut Checker::new(THEORY.clone()), THEORY.sort("s").unwrap());
    let padding = "a".repeat(limits::WORDS / 1024 - 4);
    assert!((0..1024).all(|n| checker.string(sort, &format!("{n:04}{padding}")).is_ok()));
    assert_eq!(checker.string(sort, "a").unwrap_err().kind(), ErrorKind::Limit);
}
