//! `parse(print(t)) = t`, over the bundled notations and over random ones.

use super::{Cause, Mode};
use crate::term::{SortId, SortKind, Store, Term, Terms};
use crate::theory::{BUNDLED, Theory};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

/// Makes terms from a list of choices, so that shrinking the list shrinks the term.
struct Builder<'a> {
    theory: &'a Theory,
    store: Store,
    choices: std::slice::Iter<'a, u8>,
}

impl Builder<'_> {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[usize::from(self.choices.next().copied().unwrap_or(0)) % options.len()]
    }

    /// Whether a sort has a term no deeper than `most`.
    fn fits(&self, sort: SortId, most: usize) -> bool {
        let signature = &self.theory.signature;
        signature.sort(sort).kind != SortKind::Data
            || most > 0
                && self.theory.constructors(sort).iter().any(|&op| {
                    signature.op(op).args.iter().all(|&arg| arg != sort && self.fits(arg, most - 1))
                })
    }

    fn term(&mut self, sort: SortId, depth: usize) -> Term {
        let signature = &self.theory.signature;
        match signature.sort(sort).kind {
            SortKind::Names => {
                let index = self.pick(&[0, 1, 2]);
                self.store.nth_name(sort, index)
            }
            SortKind::Integers => {
                let value = self.pick(&[0, 7, -3, i64::MAX, i64::MIN]);
                self.store.integer(sort, value)
            }
            SortKind::Strings => {
                let value = self.pick(&["", "a b", "\"\\\n", "(* //"]);
                self.store.string(sort, value)
            }
            SortKind::Data => {
                let mut ops = self.theory.constructors(sort).to_vec();
                ops.retain(|&op| {
                    signature.op(op).args.iter().all(|&arg| self.fits(arg, (depth - 1).min(4)))
                });
                let op = self.pick(&ops);
                let args = signature.op(op).args.iter();
                let args: Terms = args.map(|&arg| self.term(arg, depth - 1)).collect();
                self.store.apply(op, &args)
            }
        }
    }
}

fn round_trip(theory: &Theory, sort: SortId, choices: &[u8]) -> Result<(), (Cause, String)> {
    let mut builder = Builder { theory, store: theory.new_store(), choices: choices.iter() };
    let term = builder.term(sort, 5);
    let (mut store, notation) = (builder.store, &theory.notation);
    let text = notation.print(&store, term);
    match notation.parse(&mut store, &text, sort, Mode::Term) {
        Ok(read) if read == term => Ok(()),
        // A binder with a fixed name, such as `this`, is respelt in print.
        Ok(read) if !notation.grammar().hidden.is_empty() && store.alpha_equal(read, term) => {
            Ok(())
        }
        Ok(read) => Err((
            Cause::Other,
            format!("`{text}` was read as `{}`", notation.print_grouped(&store, read)),
        )),
        Err(error) => Err((error.cause, format!("`{text}`: {}", error.message))),
    }
}

/// Some of these fuse with one another, or open a comment.
const TOKENS: &[&str] =
    &["+", "*", "-", "!", ":", "::", "<", ">", "/", ".", "^", "λ", "if", "else", "of"];

/// Each `#` is a token, and each `_` a term.
#[rustfmt::skip]
const SHAPES: &[&str] = &[
    "_ # _", "_#_", "# _", "#_", "_ #", "_ _", "# _ #", "# _ # _", "_ # _ # _", "# _ # _ # _",
    "#x ⇒ _", "_[_]", "(_, _)", "# (es)", "_{es}", "_ # t", "# t _",
];

fn production(shape: &str, tokens: &[&str], fixity: Option<(&str, u8)>) -> String {
    let (mut tokens, mut slots) = (tokens.iter(), 1..);
    let piece = |c: char| match c {
        '#' => match tokens.next().unwrap() {
            word if word.starts_with(char::is_alphabetic) => format!(" {word} "),
            symbol => symbol.to_string(),
        },
        '_' => format!("e{}", slots.next().unwrap()),
        other => other.to_string(),
    };
    let text: String = shape.chars().map(piece).collect();
    fixity.map_or(text.clone(), |(kind, level)| format!("{text}  @{kind} {level}"))
}

/// A rule file with up to five random productions, which take their tokens in turn. It always has
/// a dangling `otherwise`, which no level settles.
fn notation(tokens: impl Strategy<Value = Vec<&'static str>>) -> impl Strategy<Value = String> {
    let fixity = prop::option::of((select(&["left", "right", "nonassoc"][..]), 1..4_u8));
    let shapes = prop::sample::subsequence(SHAPES, 1..=5);
    (shapes, tokens, prop::collection::vec(fixity, 5)).prop_map(|(shapes, tokens, fixities)| {
        let parts = shapes.iter().zip(tokens.chunks(3)).zip(fixities);
        let lines = parts.map(|((shape, tokens), fixity)| production(shape, tokens, fixity));
        format!(
            "names x, y\nintegers i\nstrings s\nsyntax t ::= Int | t1 → t2  @right 1\n\
             syntax es ::= e1; …; en\n\
             syntax e ::= x | i | s | when e1 do e2 | when e1 do e2 otherwise e3\n  | {}\n",
            lines.collect::<Vec<_>>().join("\n  | ")
        )
    })
}

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn choices(terms: usize) -> impl Strategy<Value = Vec<Vec<u8>>> {
    prop::collection::vec(prop::collection::vec(any::<u8>(), 0..40), terms)
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn random_notations_read_back(
        text in notation(Just(TOKENS.to_vec()).prop_shuffle()),
        terms in choices(20),
    ) {
        let theory = Theory::from_text("random.rules", &text).unwrap();
        for choices in terms {
            let outcome = round_trip(&theory, theory.user_sorts().last().unwrap(), &choices);
            prop_assert!(outcome.is_ok(), "{:?}", outcome);
        }
    }

    /// With `a + b`, `+ b` and `a b`, there may be no way to write a term.
    #[test]
    fn notations_that_share_tokens_never_read_back_as_another_term(
        text in notation(prop::collection::vec(select(TOKENS), TOKENS.len())),
        terms in choices(20),
    ) {
        let Ok(theory) = Theory::from_text("random.rules", &text) else {
            return Err(TestCaseError::reject("two productions are the same"));
        };
        for choices in terms {
            let outcome = round_trip(&theory, theory.user_sorts().last().unwrap(), &choices);
            prop_assert!(matches!(outcome, Ok(()) | Err((Cause::Ambiguity, _))), "{:?}", outcome);
        }
    }
}

#[test]
fn bundled_notations_read_back() {
    for (name, _) in BUNDLED {
        let theory = Theory::bundled(name).unwrap();
        let sorts = theory.sorts.iter().filter(|it| it.parent.is_none()).map(|it| it.sort);
        let inputs = (select(sorts.collect::<Vec<_>>()), choices(1));
        let mut runner = proptest::test_runner::TestRunner::new(config(1000));
        let outcome = runner.run(&inputs, |(sort, terms)| {
            round_trip(&theory, sort, &terms[0]).map_err(|(_, why)| TestCaseError::fail(why))
        });
        outcome.unwrap_or_else(|failure| panic!("{name}: {failure}"));
    }
}

/// Reads a judgment and prints it again.
fn reprint(calculus: &'static str, text: &str) -> String {
    let theory = Theory::bundled(calculus).unwrap();
    let mut store = theory.new_store();
    match theory.notation.parse(&mut store, text, theory.judgment_sort, Mode::Goal) {
        Ok(term) => theory.notation.print(&store, term),
        Err(error) => error.message,
    }
}

#[test]
fn ascii_spellings_are_read() {
    let read = reprint("stlc", r"., x:Bool |- (\y:(Bool->Bool)->Bool. (y x)) : ?");
    assert_eq!(read, "x:Bool ⊢ λy:(Bool → Bool) → Bool. y x : ?1");
}

#[test]
fn operand_that_would_run_on_is_printed_in_parentheses() {
    assert_eq!(reprint("stlc", "f λx:Bool. x ⟶ y"), "f (λx:Bool. x) ⟶ y");
}

#[test]
fn star_after_a_parenthesis_is_a_term_where_it_can_be() {
    let read = reprint("gmu", "T : (*) -> *, (* a comment *) A : (*, *) -> * ok");
    assert_eq!(read, "T : (*) → *, A : (*, *) → * ok");
}
