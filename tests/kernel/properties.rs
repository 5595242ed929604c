//! The kernel against a naive model with named binders, and against random edits.

use super::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[derive(Clone, Debug, PartialEq)]
enum Tree {
    Name(String),
    Node(&'static str, Vec<Tree>),
}

use Tree::{Name, Node};

impl std::fmt::Display for Tree {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Name(name) => write!(out, "{name}"),
            Node(op, args) => {
                write!(out, "({op}")?;
                args.iter().try_for_each(|arg| write!(out, " {arg}"))?;
                write!(out, ")")
            }
        }
    }
}

/// Each binder of `theory.core`, as its own argument and then its scope.
fn binders(op: &str) -> &'static [&'static [usize]] {
    match op {
        "lam" | "such" => &[&[0, 1]],
        "let" => &[&[0, 2]],
        "two" => &[&[0, 2, 3], &[1, 3, 4]],
        "case" => &[&[1, 2]],
        _ => &[],
    }
}

fn declared(tree: &Tree) -> Vec<String> {
    let mut names = match tree {
        Name(name) => vec![name.clone()],
        Node("pvar" | "pair", args) => args.iter().flat_map(declared).collect(),
        Node("view" | "such", args) => declared(args.last().unwrap()),
        Node(..) => Vec::new(),
    };
    let mut seen = std::collections::HashSet::new();
    names.retain(|name| seen.insert(name.clone()));
    names
}

/// Gives every bound name a new spelling, in the way that the kernel prints them.
fn apart(tree: &Tree, mark: &str) -> Tree {
    fn walk(tree: &Tree, mark: &str, scope: &[(String, String)], count: &mut usize) -> Tree {
        let (op, args) = match tree {
            Name(name) => {
                let binding = scope.iter().rev().find(|pair| pair.0 == *name);
                return Name(binding.map_or(name, |pair| &pair.1).clone());
            }
            Node(op, args) => (op, args),
        };
        let mut scopes = vec![scope.to_vec(); args.len()];
        for binder in binders(op) {
            for (position, name) in declared(&args[binder[0]]).into_iter().enumerate() {
                let new = format!("{mark}{count}.{position}").trim_end_matches(".0").to_owned();
                binder.iter().for_each(|&arg| scopes[arg].push((name.clone(), new.clone())));
            }
            *count += 1;
        }
        Node(
            op,
            args.iter().zip(scopes).map(|(arg, scope)| walk(arg, mark, &scope, count)).collect(),
        )
    }
    walk(tree, mark, &[], &mut 0)
}

/// Replaces subtrees without a look at binders, which is right once they are apart.
fn graft(tree: &Tree, pairs: &[(Tree, Tree)]) -> Tree {
    match (pairs.iter().find(|pair| pair.0 == *tree), tree) {
        (Some(pair), _) => pair.1.clone(),
        (None, Node(op, args)) => Node(op, args.iter().map(|arg| graft(arg, pairs)).collect()),
        (None, name) => name.clone(),
    }
}

fn same(left: &Tree, right: &Tree) -> bool {
    apart(left, "#") == apart(right, "#")
}

fn is_free(name: &Tree, tree: &Tree) -> bool {
    let tree = apart(tree, "b");
    graft(&tree, &[(name.clone(), Name("other".into()))]) != tree
}

fn list<'a>(op: &'static str, items: impl Iterator<Item = &'a Tree>) -> Tree {
    items.fold(Node("nil", vec![]), |list, item| Node(op, vec![list, item.clone()]))
}

fn name() -> impl Strategy<Value = Tree> + Clone {
    prop::sample::select(&["x", "y", "z"][..]).prop_map(|name| Name(name.into()))
}

fn pattern(term: BoxedStrategy<Tree>) -> BoxedStrategy<Tree> {
    let variable = name().prop_map(|x| Node("pvar", vec![x]));
    let leaf = prop_oneof![
        3 => variable.clone(),
        1 => (term.clone(), variable).prop_map(|(e, p)| Node("view", vec![e, p])),
        1 => (name(), term, name()).prop_map(|parts| Node("such", <[_; 3]>::from(parts).into())),
    ];
    let join =
        |parts: Vec<Tree>| parts.into_iter().reduce(|p, q| Node("pair", vec![p, q])).unwrap();
    prop::collection::vec(leaf, 1..4).prop_map(join).boxed()
}

fn term() -> BoxedStrategy<Tree> {
    let node = |op, parts: Vec<BoxedStrategy<Tree>>| parts.prop_map(move |args| Node(op, args));
    let x = || name().boxed();
    let leaf = prop_oneof![4 => node("var", vec![x()]), 1 => node("label", vec![x()])];
    let grow = move |e: BoxedStrategy<Tree>| {
        prop_oneof![
            node("app", vec![e.clone(), e.clone()]),
            node("lam", vec![x(), e.clone()]),
            node("let", vec![x(), e.clone(), e.clone()]),
            node("two", vec![x(), x(), e.clone(), e.clone(), e.clone()]),
            node("case", vec![e.clone(), pattern(e.clone()), e]),
        ]
    };
    leaf.prop_recursive(4, 32, 2, grow).boxed()
}

fn config() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases: 1000, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn substitution_is_the_naive_one(e in term(), pairs in prop::collection::vec((name(), term()), 1..4)) {
        let variable = |(x, v): &(Tree, Tree)| (Node("var", vec![x.clone()]), v.clone());
        let variables: Vec<_> = pairs.iter().map(variable).collect();
        let (xs, vs) = (list("xs", pairs.iter().map(|p| &p.0)), list("es", pairs.iter().map(|p| &p.1)));
        let right = graft(&apart(&e, "b"), &variables);
        for result in [&right, &graft(&e, &variables), &e] {
            prop_assert_eq!(holds(&format!("Substs {result} {e} {xs} {vs}")), same(result, &right));
        }
        let (x, v) = &pairs[0];
        let right = graft(&apart(&e, "b"), &variables[..1]);
        for result in [&right, &graft(&e, &variables[..1])] {
            prop_assert_eq!(holds(&format!("Subst {result} {e} {x} {v}")), same(result, &right));
        }
    }

    #[test]
    fn renaming_is_the_naive_one(e in term(), pairs in prop::collection::vec((name(), name()), 0..4)) {
        let (xs, ys) = (list("xs", pairs.iter().map(|p| &p.0)), list("xs", pairs.iter().map(|p| &p.1)));
        let right = graft(&apart(&e, "b"), &pairs);
        for result in [&right, &graft(&e, &pairs), &e] {
            prop_assert_eq!(holds(&format!("Renames {result} {e} {xs} {ys}")), same(result, &right));
        }
    }

    #[test]
    fn equality_is_alpha_equivalence(e in term(), x in name(), y in name()) {
        let swapped = graft(&e, &[(x.clone(), y.clone()), (y.clone(), x.clone())]);
        for other in [apart(&e, "b"), swapped, graft(&e, &[(x, y)])] {
            prop_assert_eq!(holds(&format!("Equal {e} {other}")), same(&e, &other));
            prop_assert_eq!(holds(&format!("Differ {other} {e}")), !same(&e, &other));
        }
    }

    #[test]
    fn freshness_is_the_naive_one(e in term(), x in name(), p in pattern(term())) {
        prop_assert_eq!(holds(&format!("Occurs {x} {e}")), is_free(&x, &e));
        let clash = declared(&p).into_iter().any(|name| is_free(&Name(name), &e));
        prop_assert_eq!(holds(&format!("Fresh {p} {e}")), !clash);
    }

    #[test]
    fn a_printed_claim_reads_back_as_itself(e in term()) {
        let step = format!("Is {e}");
        let shown = check(certificate(&[&step], &format!("(is {e})"))).unwrap().remove(0);
        prop_assert_eq!(&shown, &format!("(is {})", apart(&e, "#")));
        prop_assert_eq!(check(certificate(&[&step], &shown.replace('#', "b"))), Ok(vec![shown]));
    }

    #[test]
    fn any_word_survives_quoting(chars in prop::collection::vec(any::<char>(), 0..6)) {
        let word: String = chars.into_iter().collect();
        let quoted = gavel::kernel::quote(&word);
        let theory = Theory::parse(&format!("gavel-core 1\nsort {quoted}\nend")).unwrap();
        prop_assert!(theory.sort(&word).is_some());
    }

    #[test]
    fn an_edited_word_is_refused_or_proves_the_same(at: prop::sample::Index, from: prop::sample::Index, how in 0..3) {
        let text = sample().replace('\n', " \n ");
        let mut words: Vec<_> = text.split(' ').collect();
        let (at, other) = (at.index(words.len()), *from.get(&words));
        match how {
            0 => words[at] = other,
            1 => words.insert(at, other),
            _ => words[at] = "",
        }
        if let Ok(claims) = check(words.join(" ")) {
            prop_assert_eq!(claims, [SAMPLE_CLAIM]);
        }
    }

    #[test]
    fn an_edited_byte_is_refused_or_proves_the_same(at: prop::sample::Index, byte: u8) {
        let mut text = sample().into_bytes();
        *at.get_mut(&mut text) = byte;
        if let Ok(claims) = check(text) {
            prop_assert_eq!(claims, [SAMPLE_CLAIM]);
        }
    }

    #[test]
    fn an_edited_theory_gives_a_verdict(at: prop::sample::Index, from: prop::sample::Index) {
        let text = CORE.replace('\n', " \n ").replace('(', "( ").replace(')', " )");
        let mut words: Vec<_> = text.split(' ').filter(|word| !word.is_empty()).collect();
        let at = at.index(words.len());
        words[at] = *from.get(&words);
        let verdict = Theory::parse(&words.join(" ")).and_then(|theory| check_under(&theory.into(), sample()));
        match verdict {
            Ok(claims) => prop_assert_eq!(claims.len(), 1),
            Err(error) => prop_assert!(error.line().is_some() && error.status() < 3),
        }
    }
}
