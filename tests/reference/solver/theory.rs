//! Reads a core theory, as `docs/formats.md` describes it.
//!
//! It takes constructors that bind at most one name, and no integers or strings.

use super::term::{Name, Term};
use gavel::View;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

pub enum Pattern {
    Variable(usize),
    Apply(Rc<str>, Vec<Pattern>),
    Wildcard,
}

pub enum Premise {
    Judgment(Rc<str>, Vec<Pattern>),
    Equal(Pattern, Pattern),
    Differ(Pattern, Pattern),
    Fresh(Pattern, Pattern),
    Occurs(Pattern, Pattern),
    /// The constructor of variables, unless it is a renaming; then result, body, name and value.
    Substitute(Option<Rc<str>>, [Pattern; 4]),
}

pub struct Rule {
    /// The sort of each variable.
    pub sorts: Vec<Rc<str>>,
    pub premises: Vec<Premise>,
    pub judgment: Rc<str>,
    pub conclusion: Vec<Pattern>,
}

pub struct Binder {
    pub name: usize,
    pub scope: Vec<usize>,
}

#[derive(Default)]
pub struct Theory {
    pub name_sorts: BTreeSet<Rc<str>>,
    pub binders: BTreeMap<Rc<str>, Binder>,
    pub rules: Vec<Rule>,
}

type Words<'a> = std::iter::Peekable<std::vec::IntoIter<&'a str>>;

/// A quoted word keeps its quotes here, so that it is never taken for a parenthesis.
fn words(mut line: &str) -> Words<'_> {
    let mut found = Vec::new();
    while let Some(first) = line.trim_start().chars().next() {
        line = line.trim_start();
        let end = match first {
            '(' | ')' => 1,
            '"' => 2 + line[1..].find('"').expect("a closing quote"),
            _ => line.find([' ', '(', ')']).unwrap_or(line.len()),
        };
        found.push(&line[..end]);
        line = &line[end..];
    }
    found.into_iter().peekable()
}

fn word(words: &mut Words) -> Rc<str> {
    words.next().expect("another word").trim_matches('"').into()
}

fn pattern(words: &mut Words, variables: &[Rc<str>]) -> Pattern {
    if words.next_if_eq(&"(").is_some() {
        let (op, mut args) = (word(words), Vec::new());
        while words.next_if_eq(&")").is_none() {
            args.push(pattern(words, variables));
        }
        return Pattern::Apply(op, args);
    }
    match word(words) {
        name if &*name == "_" => Pattern::Wildcard,
        name => Pattern::Variable(variables.iter().position(|it| *it == name).expect("a variable")),
    }
}

fn rule<'a>(lines: &mut impl Iterator<Item = Words<'a>>) -> Rule {
    let (mut names, mut sorts, mut premises) = (Vec::new(), Vec::new(), Vec::new());
    loop {
        let mut words = lines.next().expect("a conclusion");
        let keyword = word(&mut words);
        if &*keyword == "var" {
            names.push(word(&mut words));
            sorts.push(word(&mut words));
            continue;
        }
        let constructor = (&*keyword == "subst").then(|| word(&mut words));
        let mut next = || pattern(&mut words, &names);
        premises.push(match (&*keyword, next()) {
            ("conclusion", Pattern::Apply(judgment, conclusion)) => {
                return Rule { sorts, premises, judgment, conclusion };
            }
            ("premise", Pattern::Apply(judgment, args)) => Premise::Judgment(judgment, args),
            ("equal", first) => Premise::Equal(first, next()),
            ("differ", first) => Premise::Differ(first, next()),
            ("fresh", first) => Premise::Fresh(first, next()),
            ("occurs", first) => Premise::Occurs(first, next()),
            ("subst" | "rename", first) => {
                Premise::Substitute(constructor, [first, next(), next(), next()])
            }
            _ => panic!("the reference solver has no `{keyword}`"),
        });
    }
}

fn binder(words: Words) -> Option<Binder> {
    let words: Vec<&str> = words.collect();
    let number = |word: &&str| word.parse().expect("an argument's number");
    match words.split(|word| *word == ";").collect::<Vec<_>>()[1..] {
        [] => None,
        [["binds", name, "in", scope @ ..]] => {
            Some(Binder { name: number(name), scope: scope.iter().map(number).collect() })
        }
        _ => panic!("the reference solver takes one bound name, and not {words:?}"),
    }
}

impl Theory {
    pub fn read(core: &str) -> Theory {
        let mut theory = Theory::default();
        let mut lines = core.lines().filter(|line| !line.trim().is_empty()).map(words);
        while let Some(mut words) = lines.next() {
            match &*word(&mut words) {
                "names" => theory.name_sorts.extend([word(&mut words)]),
                "constructor" => {
                    let op = word(&mut words);
                    theory.binders.extend(binder(words).map(|binder| (op, binder)));
                }
                "rule" => theory.rules.push(rule(&mut lines)),
                _ => {}
            }
        }
        theory
    }

    /// Applies a constructor, which captures the name that it binds.
    pub fn apply(&self, op: &Rc<str>, mut args: Vec<Term>) -> Term {
        if let Some(binder) = self.binders.get(op) {
            let name = std::mem::replace(&mut args[binder.name], Term::Bound(0));
            binder.scope.iter().for_each(|&at| args[at] = args[at].close(&name));
        }
        Term::Apply(op.clone(), args.into())
    }

    /// A term or a judgment that gavel has parsed or derived.
    pub fn import(&self, term: &gavel::Term) -> Term {
        match term.view() {
            View::Form(op, args) => {
                self.apply(&op.into(), args.iter().map(|arg| self.import(arg)).collect())
            }
            View::Name(name) => {
                Term::Free(Name { sort: term.sort().into(), spelling: name.into() })
            }
            other => panic!("the reference solver has no {other:?}"),
        }
    }
}
