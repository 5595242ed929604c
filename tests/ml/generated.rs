//! Properties of generated programs. Many cases share one program, to save loading the rules.

use crate::{example, run, value_of};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

#[derive(Clone, PartialEq)]
enum Type {
    Int,
    Str,
    List(Box<Type>),
    Pair(Box<Type>, Box<Type>),
    Function(Box<Type>, Box<Type>),
}

impl Type {
    /// Its encoding in `examples/embedding.sml`.
    fn encoding(&self) -> String {
        match self {
            Type::Int => "Int".to_owned(),
            Type::Str => "Str".to_owned(),
            Type::List(element) => format!("(List {})", element.encoding()),
            Type::Pair(left, right) => format!("({} ** {})", left.encoding(), right.encoding()),
            Type::Function(from, to) => format!("({} --> {})", from.encoding(), to.encoding()),
        }
    }

    fn source(&self) -> String {
        match self {
            Type::Int => "int".to_owned(),
            Type::Str => "string".to_owned(),
            Type::List(element) => format!("{} list", element.source()),
            Type::Pair(left, right) => format!("({} * {})", left.source(), right.source()),
            Type::Function(from, to) => format!("({} -> {})", from.source(), to.source()),
        }
    }
}

struct Generator {
    random: Xoshiro256PlusPlus,
    /// There are three names, so that they often shadow one another.
    scope: Vec<(&'static str, Type)>,
}

impl Generator {
    fn new(seed: u64) -> Self {
        Self { random: Xoshiro256PlusPlus::seed_from_u64(seed), scope: Vec::new() }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    fn type_(&mut self, depth: usize) -> Type {
        let choice = self.below(if depth == 0 { 2 } else { 7 });
        let mut part = || Box::new(self.type_(depth - 1));
        match choice {
            0 => Type::Int,
            1 => Type::Str,
            2 => Type::List(part()),
            3 | 4 => Type::Pair(part(), part()),
            _ => Type::Function(part(), part()),
        }
    }

    /// A new variable, and a term in its scope.
    fn binder(&mut self, bound: &Type, type_: &Type, depth: usize) -> (&'static str, String) {
        let name = ["x", "y", "z"][self.below(3)];
        self.scope.push((name, bound.clone()));
        let body = self.term(type_, depth);
        self.scope.pop();
        (name, body)
    }

    fn variable(&mut self, type_: &Type) -> Option<&'static str> {
        let innermost = |name| self.scope.iter().rev().find(|variable| variable.0 == name);
        let visible = ["x", "y", "z"].into_iter().filter_map(innermost);
        let fitting: Vec<_> = visible.filter(|each| each.1 == *type_).map(|each| each.0).collect();
        (!fitting.is_empty() && self.below(4) > 0).then(|| fitting[self.below(fitting.len())])
    }

    /// An atomic term that has a value, and only forms that can be quoted.
    fn term(&mut self, type_: &Type, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return self.variable(type_).map_or_else(|| self.introduction(type_, 0), str::to_owned);
        };
        let other = self.type_(depth.min(1));
        match self.below(7) {
            0 => {
                let function = Type::Function(Box::new(other.clone()), Box::new(type_.clone()));
                format!("({} {})", self.term(&function, depth), self.term(&other, depth))
            }
            1 => {
                let (name, body) = self.binder(&other, type_, depth);
                format!("let val {name} = {} in {body} end", self.term(&other, depth))
            }
            2 => {
                let [a, b] = [(); 2].map(|()| self.term(&Type::Int, depth));
                let [yes, no] = [(); 2].map(|()| self.term(type_, depth));
                format!("(if {a} < {b} then {yes} else {no})")
            }
            3 => {
                let pair = Type::Pair(Box::new(type_.clone()), Box::new(other));
                format!("(case {} of (first, _) => first)", self.term(&pair, depth))
            }
            4 => {
                let (name, step) = self.binder(type_, type_, depth);
                let start = self.term(type_, depth);
                let body = format!("if n = 0 then {name} else again (n - 1) {step}");
                format!("let fun again n {name} = {body} in again 2 {start} end")
            }
            _ => self.introduction(type_, depth + 1),
        }
    }

    fn introduction(&mut self, type_: &Type, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        match type_ {
            Type::Int if depth == 0 => self.below(10).to_string(),
            Type::Str if depth == 0 => format!("\"{}\"", self.below(10)),
            Type::Int => {
                let operator = ["+", "-"][self.below(2)];
                format!("({} {operator} {})", self.term(type_, inner), self.term(type_, inner))
            }
            Type::Str => {
                let (text, number) = (self.term(type_, inner), self.term(&Type::Int, inner));
                format!("({text} ^ Int.toString {number})")
            }
            Type::List(element) => {
                let items: Vec<_> = (0..self.below(3)).map(|_| self.term(element, inner)).collect();
                format!("([{}] : {})", items.join(", "), type_.source())
            }
            Type::Pair(left, right) => {
                format!("({}, {})", self.term(left, inner), self.term(right, inner))
            }
            Type::Function(from, to) => {
                let (name, body) = self.binder(from, to, inner);
                format!("(fn ({name} : {}) => {body})", from.source())
            }
        }
    }

    /// A function that makes a value printable, by applying each function in it to something.
    fn observer(&mut self, type_: &Type) -> String {
        match type_ {
            Type::Int | Type::Str => "(fn v => v)".to_owned(),
            Type::List(element) => format!("(map {})", self.observer(element)),
            Type::Pair(left, right) => {
                format!("(fn (a, b) => ({} a, {} b))", self.observer(left), self.observer(right))
            }
            Type::Function(from, to) => {
                format!("(fn f => {} (f {}))", self.observer(to), self.term(from, 1))
            }
        }
    }
}

/// Checks that a term is observed to be the same before and after a `detour`.
fn is_the_identity(preamble: &str, depth: usize, detour: impl Fn(&Type, &str) -> String) {
    const CASES: u64 = 12;
    for batch in 0..5 {
        let mut program = preamble.to_owned();
        for case in 0..CASES {
            let mut generator = Generator::new(batch * CASES + case);
            let type_ = generator.type_(2);
            let (term, observe) = (generator.term(&type_, depth), generator.observer(&type_));
            program += &format!("val direct{case} = {observe} {term}\n");
            program += &format!("val indirect{case} = {observe} ({})\n", detour(&type_, &term));
        }
        let run = run(&program).exits(0);
        for case in 0..CASES {
            let [direct, indirect] =
                ["direct", "indirect"].map(|name| value_of(&format!("{name}{case}"), &run));
            assert_eq!(direct, indirect, "case {case} of\n{program}");
        }
    }
}

#[test]
fn projection_undoes_embedding() {
    is_the_identity(&example("embedding"), 1, |type_, term| {
        format!("project {0} (embed {0} {term})", type_.encoding())
    });
}

#[test]
fn compiling_a_quoted_term_gives_its_value() {
    is_the_identity("", 3, |_, term| format!("compile `{term}"));
}
