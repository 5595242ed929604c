//! gavel's search, compared with a naive solver on random rule files.
//!
//! `REFERENCE_FILES=5000 cargo test --test reference` tries more files.

mod random;
mod refutations;
mod solver;

use gavel::{Calculus, ErrorKind};
use random::{Naming, Random};
use solver::{Call, Theory, Verdict, solve};

const FILES: u64 = 100;
/// Few, since in some files every goal costs the search its whole budget.
const GOALS_PER_FILE: u64 = 5;

#[derive(Debug, Default)]
struct Comparison {
    goals: u64,
    derived: u64,
    not_derivable: u64,
    inconclusive: u64,
    disagreements: Vec<String>,
}

impl Comparison {
    fn add_file(&mut self, seed: u64, naming: Naming) {
        let mut random = Random::new(seed, naming);
        let text = random.rule_file();
        let calculus = Calculus::from_text("random.rules", &text)
            .unwrap_or_else(|error| panic!("{error}\n{text}"));
        let theory = Theory::read(&calculus.core());
        let earlier = self.disagreements.len();
        for _ in 0..GOALS_PER_FILE {
            let goal = random.goal(&calculus, &theory);
            self.goals += 1;
            // On a goal that never ends, gavel would use all its fuel and show nothing.
            let expected = solve(&theory, &goal.call);
            if expected == Verdict::Undecided {
                continue;
            }
            let found = calculus.derive(&goal.text).map_err(|error| error.kind());
            let found = found.map(|derivation| theory.import(derivation.judgment()));
            let is_right = |answer| {
                let answer = Call::of(answer);
                let mut args = goal.call.args.iter().zip(&answer.args);
                args.all(|(asked, given)| asked.is_none() || asked == given)
                    && solve(&theory, &answer) != Verdict::NotDerivable
            };
            match (expected, &found) {
                (Verdict::Derivable, Ok(answer)) if is_right(answer) => self.derived += 1,
                (Verdict::NotDerivable, Err(ErrorKind::Rejected)) => self.not_derivable += 1,
                // That has cost a whole budget, and the file's other goals might too.
                (_, Err(ErrorKind::Inconclusive)) => {
                    self.inconclusive += 1;
                    break;
                }
                _ => self.disagreements.push(format!(
                    "file {seed}: `{}` is {expected:?}, but gavel gives {found:?}",
                    goal.text
                )),
            }
        }
        if earlier == 0 && !self.disagreements.is_empty() {
            println!("file {seed}:\n{text}");
        }
    }
}

fn compare(naming: Naming) {
    let files = std::env::var("REFERENCE_FILES").map_or(FILES, |count| count.parse().unwrap());
    let mut all = Comparison::default();
    (0..files).for_each(|seed| all.add_file(seed, naming));
    println!("{all:#?}");
    assert!(all.disagreements.is_empty());
    assert!(all.derived * 10 > all.goals && all.not_derivable * 10 > all.goals, "too few verdicts");
    assert!(all.inconclusive * 4 < files, "gavel leaves too many goals undecided");
}

#[test]
fn verdicts_agree_when_names_are_kept_apart() {
    compare(Naming::Hygienic);
}

#[test]
fn verdicts_agree_whatever_the_names() {
    compare(Naming::Careless);
}

/// The reference itself, on goals whose verdicts follow from the rules at a glance.
#[test]
fn the_reference_decides_known_goals() {
    let rules = "extends stlc

judgment e ~ e'

---------- Body
λx:τ. e ~ e

e1 ~ e2
e2 ~ e3
---------- Trans
e1 ~ e3
";
    let calculus = Calculus::from_text("known.rules", rules).unwrap();
    let theory = Theory::read(&calculus.core());
    let (yes, no) = (Verdict::Derivable, Verdict::NotDerivable);
    for (judgment, left, right, expected) in [
        ("_~_", "λx:Bool. x", "y", yes),
        ("_~_", "λx:Bool. x y", "y y", no),
        ("_~_", "λx:Bool. λy:Bool. x y", "y x", yes),
        ("_~_", "λx:Bool. λy:Bool. x y", "x x", no),
        ("_~_", "true", "?", no),
        ("_⟶_", "(λx:Bool. λy:Bool. x) (λx:Bool. y)", "λx1:Bool. λx:Bool. y", yes),
        ("_⟶_", "(λx:Bool. λy:Bool. x) (λx:Bool. y)", "λy:Bool. λx:Bool. y", no),
        ("_⟶_", "x (if true then x else y)", "?", no),
        ("_⟶_", "true (if true then x else y)", "?", yes),
    ] {
        let read = |text| (text != "?").then(|| theory.import(&calculus.parse("e", text).unwrap()));
        let call = Call { judgment: judgment.into(), args: vec![read(left), read(right)] };
        assert_eq!(solve(&theory, &call), expected, "{left} {judgment} {right}");
    }
}
