mod direct;
mod goals;
mod names;
mod search;

use super::{Budget, Outcome, Program, Session, explain};
use crate::notation::Mode;
use crate::term::Term;
use crate::theory::Theory;

fn load(text: &str) -> Program {
    match Theory::from_text("test.rules", text) {
        Ok(theory) => Program::new(theory),
        Err(errors) => panic!("{}", errors[0].render(false)),
    }
}

fn parse(session: &mut Session, goal: &str) -> Term {
    let theory = session.theory();
    theory.notation.parse(session.store_mut(), goal, theory.judgment_sort, Mode::Goal).unwrap()
}

/// Each goal comes with what is derived, with `no`, or with how the search gives up.
#[track_caller]
fn check(rules: &str, cases: &[(&str, &str)]) {
    let program = load(rules);
    let theory = program.theory();
    for (goal, expected) in cases {
        let mut session = Session::new(&program);
        let goal = parse(&mut session, goal);
        let found = match session.derive(goal, Budget(200_000)).unwrap() {
            Outcome::Derived(derived) => theory.notation.print(session.store(), derived.judgment()),
            Outcome::Exhausted(_) => {
                assert!(!explain(&mut session, goal).lines.is_empty());
                "no".to_owned()
            }
            Outcome::Limit(limit) => limit.describe(theory),
        };
        assert_eq!(found, *expected);
    }
}
