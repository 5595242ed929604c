//! `derive` solves exercises of each CoPL game, and `check` accepts what it writes.

#[path = "../common/mod.rs"]
mod common;

use common::{Folder, gavel};

/// Derives the goal, and has the derivation checked as a proof of `claim`.
#[track_caller]
fn answers(game: &str, goal: &str, claim: &str) {
    let (rules, folder) = (format!("copl/{game}"), Folder::empty());
    folder.gavel(&["derive", &rules, goal, "--out", "answer.deriv"]).exits(0);
    folder.gavel(&["check", &rules, "answer.deriv", "--claim", claim]).exits(0);
}

#[track_caller]
fn solves(game: &str, claim: &str) {
    answers(game, claim, claim);
}

#[track_caller]
fn computes(game: &str, question: &str, answer: &str) {
    answers(game, &format!("{question} ?"), &format!("{question} {answer}"));
}

#[track_caller]
fn refuses(game: &str, claim: &str) {
    gavel(&["derive", &format!("copl/{game}"), claim]).exits(1);
}

#[test]
fn peano_arithmetic() {
    computes("Nat", "S(S(Z)) times S(S(Z)) is", "S(S(S(S(Z))))");
    refuses("Nat", "S(Z) plus S(Z) is S(Z)");
    computes("EvalNatExp", "S(Z) + S(S(Z)) * S(Z) evalto", "S(S(S(Z)))");
}

#[test]
fn three_orders_agree() {
    for game in ["CompareNat1", "CompareNat2", "CompareNat3"] {
        solves(game, "S(Z) is less than S(S(S(S(Z))))");
        refuses(game, "S(S(Z)) is less than S(S(Z))");
        refuses(game, "S(S(Z)) is less than S(Z)");
    }
}

#[test]
fn reductions() {
    solves("ReduceNatExp", "(Z + S(Z)) * (S(Z) + S(Z)) -*-> S(S(Z))");
    solves("ReduceNatExp", "Z * Z + Z * S(Z) ---> Z * Z + Z");
    refuses("ReduceNatExp", "Z * Z + Z * S(Z) -d-> Z * Z + Z");
    refuses("ReduceNatExp", "Z + S(Z) -*-> Z");
}

#[test]
fn integers_and_errors() {
    computes("EvalML1", "2 * if 3 < -1 then 0 else 4 - 9 evalto", "-10");
    refuses("EvalML1", "1 + false evalto ?");
    computes("EvalML1Err", "if 0 < 1 then 1 + false else 2 evalto", "error");
}

#[test]
fn less_than_has_three_spellings() {
    answers("EvalML1", "4 is less than 7", "4 less than 7 is true");
    answers("EvalML1", "7 less than 7 is ?", "7 is not less than 7");
    refuses("EvalML1", "7 is less than 4");
}

#[test]
fn environments_closures_and_lists() {
    computes("EvalML2", "p = 1, q = 2 |- let p = p + q in p * q evalto", "6");
    computes("EvalML3", "|- (fun p -> fun q -> p) 8 evalto", "(p = 8)[fun q -> p]");
    let power = "|- let rec p = fun n -> if n < 1 then 1 else 2 * p (n - 1) in p 6 evalto";
    computes("EvalML3", power, "64");
    let double = "let rec d = fun l -> match l with [] -> [] | h :: r -> h + h :: d r";
    computes("EvalML4", &format!("|- {double} in d (1 :: 5 :: []) evalto"), "2 :: 10 :: []");
}

#[test]
fn simple_types_are_inferred() {
    computes("TypingML4", "|- fun g -> g (g 1) :: [] :", "(int -> int) -> int list");
    solves("TypingML4", "|- let unused = fun p -> [] in 0 : int");
    refuses("TypingML4", "|- fun p -> p p : ?");
    refuses("TypingML4", "|- let same = fun p -> p in if same true then same 1 else 0 : int");
}

#[test]
fn let_generalises_only_what_the_environment_lacks() {
    let game = "PolyTypingML4";
    solves(game, "|- let same = fun p -> p in if same true then same 1 else 0 : int");
    solves(game, "|- let rec loop = fun p -> loop p in if loop 1 then loop true else 0 : int");
    solves(game, "|- fun p -> let k = fun q -> p in k 1 :: k true :: [] : 'b -> 'b list");
    solves(game, "pair : 'a 'b.'a -> 'b -> 'a |- pair : 'b -> 'a -> 'b");
    refuses(game, "|- fun p -> let q = p in if q then q + 1 else 0 : ?");
    refuses(game, "p : 'a |- let q = p in q : 'b");
    refuses(game, "|- let same = fun p -> p in same 1 : 'a");
}
