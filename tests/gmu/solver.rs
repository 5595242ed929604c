//! Theorem 3.2: Figure 7 derives `Δ ⊢ τ1 ≡ τ2` exactly when a plain unifier says that it holds.

use crate::common::gavel;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::Cell;

const SIGNATURE: &str = "N : () → *, L : (*) → *, P : (*, *) → *";
const VARIABLES: usize = 5;

#[derive(Clone, Debug, PartialEq)]
enum Type {
    Variable(usize),
    /// A de Bruijn index. `∀` is the only constructor that binds.
    Bound(usize),
    Apply(&'static str, Vec<Type>),
}

use Type::{Apply, Bound, Variable};

type Equation = (Type, Type);

impl Type {
    fn map_leaves(&self, depth: usize, leaf: &impl Fn(&Type, usize) -> Type) -> Type {
        let Apply(head, args) = self else { return leaf(self, depth) };
        let depth = depth + usize::from(*head == "∀");
        Apply(head, args.iter().map(|arg| arg.map_leaves(depth, leaf)).collect())
    }

    fn has_leaf(&self, depth: usize, test: &impl Fn(&Type, usize) -> bool) -> bool {
        let Apply(head, args) = self else { return test(self, depth) };
        args.iter().any(|arg| arg.has_leaf(depth + usize::from(*head == "∀"), test))
    }

    fn replace(&self, variable: usize, by: &Type) -> Type {
        self.map_leaves(0, &|leaf, _| if *leaf == Variable(variable) { by } else { leaf }.clone())
    }

    fn show(&self, depth: usize) -> String {
        let (head, args) = match self {
            Variable(index) => return format!("α{index}"),
            Bound(index) => return format!("β{}", depth - 1 - index),
            Apply(head, args) => (*head, args),
        };
        let inner = depth + usize::from(head == "∀");
        let args: Vec<_> = args.iter().map(|arg| arg.show(inner)).collect();
        match head {
            "1" => "1".into(),
            "∀" => format!("(∀β{depth}. {})", args[0]),
            "*" | "→" => format!("({} {head} {})", args[0], args[1]),
            _ => format!("({}){head}", args.join(", ")),
        }
    }
}

/// The most general unifier, as replacements to make in order.
fn unify(mut equations: Vec<Equation>) -> Option<Vec<(usize, Type)>> {
    let mut solution = Vec::new();
    while let Some(equation) = equations.pop() {
        match equation {
            (left, right) if left == right => {}
            (Variable(variable), other) | (other, Variable(variable)) => {
                let forbids = |leaf: &Type, depth| match leaf {
                    Bound(index) => *index >= depth,
                    _ => *leaf == Variable(variable),
                };
                if other.has_leaf(0, &forbids) {
                    return None;
                }
                for (left, right) in &mut equations {
                    (*left, *right) =
                        (left.replace(variable, &other), right.replace(variable, &other));
                }
                solution.push((variable, other));
            }
            (Apply(one, left), Apply(other, right)) if one == other => {
                equations.extend(left.into_iter().zip(right));
            }
            _ => return None,
        }
    }
    Some(solution)
}

fn solve(tau: &Type, solution: &[(usize, Type)]) -> Type {
    solution.iter().fold(tau.clone(), |tau, (variable, by)| tau.replace(*variable, by))
}

fn any_type() -> impl Strategy<Value = Type> + Clone {
    let leaf = prop_oneof![
        5 => (0..VARIABLES).prop_map(Variable),
        2 => (0..2usize).prop_map(Bound),
        1 => Just(Apply("1", vec![])),
        1 => Just(Apply("N", vec![])),
    ];
    let tree = leaf.prop_recursive(3, 8, 2, |inner| {
        let heads = [("*", 2), ("→", 2), ("P", 2), ("L", 1), ("∀", 1), ("∀", 1)];
        (prop::sample::select(heads.to_vec()), inner.clone(), inner)
            .prop_map(|((head, arity), one, other)| Apply(head, [one, other][..arity].to_vec()))
    });
    let close = |leaf: &Type, depth| match leaf {
        Bound(index) if *index >= depth => Variable(*index),
        _ => leaf.clone(),
    };
    tree.prop_map(move |tau| tau.map_leaves(0, &close))
}

/// Unrelated types nearly always clash, so most equations relate a type to an instance of it.
fn any_equation() -> impl Strategy<Value = Equation> {
    let related = (any_type(), 0..VARIABLES, any_type(), any::<bool>());
    prop_oneof![
        1 => (any_type(), any_type()),
        3 => ((0..VARIABLES).prop_map(Variable), any_type()),
        5 => related.prop_map(|(tau, variable, by, is_flipped)| {
            let instance = tau.replace(variable, &by.replace(variable, &Apply("1", vec![])));
            if is_flipped { (instance, tau) } else { (tau, instance) }
        }),
    ]
    .prop_filter("a trivial equation", |(left, right)| left != right)
}

/// Each variable is declared just before its first use, as pat-cons would.
fn context(equations: &[Equation]) -> String {
    let (mut entries, mut declared) = (Vec::new(), [false; VARIABLES]);
    let mut declare = |entries: &mut Vec<String>, is_needed: &dyn Fn(usize) -> bool| {
        for variable in (0..VARIABLES).filter(|&variable| is_needed(variable)) {
            if !std::mem::replace(&mut declared[variable], true) {
                entries.push(format!("α{variable}"));
            }
        }
    };
    for (left, right) in equations {
        let uses = |tau: &Type, variable| tau.has_leaf(0, &|leaf, _| *leaf == Variable(variable));
        declare(&mut entries, &|variable| uses(left, variable) || uses(right, variable));
        entries.push(format!("{} ≡ {}", left.show(0), right.show(0)));
    }
    declare(&mut entries, &|_| true);
    entries.join(", ")
}

#[test]
fn the_solver_agrees_with_a_plain_unifier() {
    let config = Config {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let [contradictory, entailed, refused] = [const { Cell::new(0) }; 3];
    let cases =
        (prop::collection::vec(any_equation(), 1..=3), any_equation(), prop::bool::weighted(0.6));
    let outcome = TestRunner::new(config).run(&cases, |(equations, (left, right), aims)| {
        let solution = unify(equations.clone());
        let left = if aims { Apply("*", vec![left, equations[0].0.clone()]) } else { left };
        let right = solution.as_ref().filter(|_| aims).map_or(right, |it| solve(&left, it));
        let holds = solution.as_ref().is_none_or(|it| solve(&left, it) == solve(&right, it));
        match (&solution, holds) {
            (None, _) => contradictory.update(|count| count + 1),
            (_, true) => entailed.update(|count| count + usize::from(left != right)),
            (_, false) => refused.update(|count| count + 1),
        }
        let (context, left, right) = (context(&equations), left.show(0), right.show(0));
        let goal = format!("{SIGNATURE}; {context} ⊢ {left} ≡ {right}");
        let run = gavel(&["derive", "gmu", &goal]);
        prop_assert_eq!(run.status, i32::from(!holds), "{}\n{}", goal, run);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    let counts = [contradictory.get(), entailed.get(), refused.get()];
    assert!(counts.iter().all(|&count| count >= 30), "too few of one kind: {counts:?}");
}
