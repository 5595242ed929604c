//! The refuter never accepts the failure of a goal that the reference solver derives.

use crate::random::{Naming, Random};
use crate::solver::{Theory, Verdict, solve};
use gavel::{Calculus, kernel, refuter};

const FILES: u64 = 40;
const WORK: u64 = 50_000;
const GOALS_PER_FILE: usize = 20;

fn files() -> impl Iterator<Item = (Random, String)> {
    let count = std::env::var("REFERENCE_FILES").map_or(FILES, |count| count.parse().unwrap());
    (0..count).map(|seed| {
        let mut random = Random::new(seed, [Naming::Careless, Naming::Hygienic][seed as usize % 2]);
        let text = random.rule_file();
        (random, text)
    })
}

fn load(text: &str) -> (Calculus, Theory) {
    let calculus = Calculus::from_text("random.rules", text).unwrap();
    let theory = Theory::read(&calculus.core());
    (calculus, theory)
}

#[test]
fn just_the_goals_that_fail_are_refuted() {
    let (mut derivable, mut failing, mut refuted) = (0, 0, 0);
    for (mut random, text) in files() {
        let (calculus, theory) = load(&text);
        for _ in 0..GOALS_PER_FILE {
            let goal = random.goal(&calculus, &theory);
            match solve(&theory, &goal.call) {
                Verdict::Derivable => {
                    assert!(calculus.refute(&goal.text, WORK).is_err(), "{}\n{text}", goal.text);
                    derivable += 1;
                }
                Verdict::NotDerivable => {
                    refuted += usize::from(calculus.refute(&goal.text, WORK).is_ok());
                    failing += 1;
                }
                Verdict::Undecided => {}
            }
        }
    }
    println!("{derivable} derivable; {refuted} refuted of {failing} that fail");
    assert!(derivable * 10 > failing && refuted * 100 >= failing * 98);
}

/// A refutation that was made before a premise was dropped has no gap but the one that this opens.
#[test]
fn a_refutation_is_refused_once_its_goal_is_derivable() {
    let mut refused = 0;
    for (mut random, text) in files() {
        let (calculus, theory) = load(&text);
        let goals = (0..GOALS_PER_FILE).map(|_| random.goal(&calculus, &theory));
        let failing = goals.filter(|goal| solve(&theory, &goal.call) == Verdict::NotDerivable);
        let refuted: Vec<_> = failing
            .filter_map(|goal| Some((calculus.refute(&goal.text, WORK).ok()?, goal)))
            .collect();
        let core = calculus.core();
        let lines: Vec<&str> = core.lines().collect();
        for (at, line) in lines.iter().enumerate() {
            // Each is replaced by a line that holds, so that the lines after it keep their numbers.
            let harmless = match line.split_whitespace().next() {
                Some("premise") => "premise (is-v (nil))",
                Some("fresh" | "differ" | "occurs") => "equal (nil) (nil)",
                _ => continue,
            };
            let weaker = [&lines[..at], &[harmless], &lines[at + 1..]].concat().join("\n");
            let (checked, reference) =
                (kernel::Theory::parse(&weaker).unwrap(), Theory::read(&weaker));
            for (refutation, goal) in refuted.iter().skip(at % 4).step_by(4) {
                if refuter::check(&checked, refutation.as_bytes()).is_ok() {
                    let verdict = solve(&reference, &goal.call);
                    assert_ne!(verdict, Verdict::Derivable, "{}\n{weaker}", goal.text);
                } else {
                    refused += 1;
                }
            }
        }
    }
    assert!(refused > 100, "only {refused} refutations were refused");
}
