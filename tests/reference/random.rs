//! Random rule files over one small syntax, and random goals for them.
//!
//! Another test binary includes it with `#[path = "../reference/random.rs"] mod random;`, beside
//! the module `solver`.

use super::solver::{Call, Theory};
use gavel::Calculus;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};
use std::collections::HashMap;

const FREE_NAMES: [&str; 2] = ["x", "y"];

const SYNTAX: &str = "\
names x, y

syntax e ::=
  | x
  | nil
  | unit
  | λx. e               @bind x in e
  | let x = e1 in e2    @bind x in e2
  | e1 e2               @left 9

syntax v ⊂ e ::=
  | nil
  | λx. e

context E ⊂ e ::=
  | □
  | E e
  | v E

judgment e good

judgment e1 ∼ e2

judgment e ↪ e'         @out e'

judgment e ⇒ e'         @out e'
";

#[derive(Clone, Copy)]
struct Judgment {
    symbol: &'static str,
    inputs: usize,
    outputs: usize,
}

const JUDGMENTS: [Judgment; 4] = [
    Judgment { symbol: "good", inputs: 1, outputs: 0 },
    Judgment { symbol: "∼", inputs: 2, outputs: 0 },
    Judgment { symbol: "↪", inputs: 1, outputs: 1 },
    Judgment { symbol: "⇒", inputs: 1, outputs: 1 },
];

impl Judgment {
    fn text(self, args: &[String]) -> String {
        format!("{} {} {}", args[0], self.symbol, args[1..].concat()).trim_end().to_owned()
    }

    fn core_name(self) -> String {
        format!("_{}{}", self.symbol, "_".repeat(self.inputs + self.outputs - 1))
    }
}

/// How rules and goals treat bound names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    /// Each name that a rule binds is fresh for its conclusion, and a goal's binders are spelt apart.
    /// No verdict can then depend on which name a search picks.
    Hygienic,
    /// Rules let bound names escape and invent new ones, and goals have only two names in all.
    Careless,
}

pub struct Goal {
    pub text: String,
    pub call: Call,
}

pub struct Random {
    source: Xoshiro256PlusPlus,
    naming: Naming,
    /// The inputs of each rule's conclusion. A goal that is an instance of them gets further.
    heads: Vec<(Judgment, Vec<String>)>,
    /// How many binders the goals have had.
    binders: usize,
}

/// The metavariables of the rule that is being written.
#[derive(Default)]
struct Metavariables {
    terms: Vec<String>,
    free: Vec<String>,
    bound: Vec<String>,
}

impl Metavariables {
    fn new_term(&mut self, stem: &str) -> String {
        self.terms.push(format!("{stem}{}", self.terms.len() + 1));
        self.terms[self.terms.len() - 1].clone()
    }

    fn new_name(&mut self, is_bound: bool) -> String {
        let name = format!("x{}", self.free.len() + self.bound.len() + 1);
        if is_bound { &mut self.bound } else { &mut self.free }.push(name.clone());
        name
    }

    fn names(&self) -> Vec<String> {
        [&self.free[..], &self.bound].concat()
    }
}

impl Random {
    pub fn new(seed: u64, naming: Naming) -> Random {
        Random {
            source: Xoshiro256PlusPlus::seed_from_u64(seed),
            naming,
            heads: vec![],
            binders: 0,
        }
    }

    fn below(&mut self, count: usize) -> usize {
        (self.source.next_u64() % count as u64) as usize
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        (!items.is_empty()).then(|| items[self.below(items.len())].clone())
    }

    fn constant(&mut self) -> String {
        ["nil", "unit"][self.below(2)].to_owned()
    }

    pub fn rule_file(&mut self) -> String {
        let mut text = SYNTAX.to_owned();
        for number in 0..16 {
            let (premises, conclusion) = self.rule(JUDGMENTS[number % JUDGMENTS.len()]);
            let premises: String = premises.iter().map(|line| format!("{line}\n")).collect();
            text += &format!("\n{premises}---------- R{number}\n{conclusion}\n");
        }
        text
    }

    /// A rule whose outputs follow from its inputs. It may well recurse without end.
    fn rule(&mut self, judgment: Judgment) -> (Vec<String>, String) {
        let mut known = Metavariables::default();
        let mut args: Vec<_> = (0..judgment.inputs).map(|_| self.pattern(&mut known, 2)).collect();
        self.heads.push((judgment, args.clone()));
        let count = [0, 0, 1, 1, 1, 2, 2, 3][self.below(8)];
        let mut premises: Vec<_> = (0..count).map(|_| self.premise(&mut known)).collect();
        args.extend((0..judgment.outputs).map(|_| self.expression(&known, 2)));
        if self.below(8) == 0 {
            args.iter_mut().for_each(|arg| *arg = format!("E[{arg}]"));
        }
        if self.naming == Naming::Hygienic {
            for name in &known.bound {
                premises.extend(args.iter().map(|arg| format!("{name} ∉ fv({arg})")));
            }
        }
        (premises, judgment.text(&args))
    }

    fn premise(&mut self, known: &mut Metavariables) -> String {
        let (term, name) = (self.expression(known, 1), self.pick(&known.names()));
        match (self.below(12), name) {
            (0, Some(name)) => format!("{name} ∉ fv({term})"),
            (1, Some(name)) => format!("{name} ∈ fv({term})"),
            (2, _) => format!("{term} ≠ {}", self.expression(known, 1)),
            (3, _) => format!("{term} ≠ {}", ["_e _e", "λ_x. _e", "_x"][self.below(3)]),
            (4, _) => format!("{term} = {}", self.pattern(known, 1)),
            (5, _) if self.naming == Naming::Careless => {
                format!("{} ∉ fv({term})", known.new_name(false))
            }
            _ => {
                let judgment = JUDGMENTS[self.below(JUDGMENTS.len())];
                let mut args = vec![term];
                args.extend((1..judgment.inputs).map(|_| self.expression(known, 1)));
                args.extend((0..judgment.outputs).map(|_| self.pattern(known, 1)));
                judgment.text(&args)
            }
        }
    }

    /// A term to be matched. Most of its metavariables are new.
    fn pattern(&mut self, known: &mut Metavariables, depth: usize) -> String {
        // Deep patterns seldom match, so most parts are a metavariable.
        let forms = [12, 16, 14][depth];
        match self.below(forms) {
            0 => self.constant(),
            1 => known.new_name(false),
            2 => known.new_term("v"),
            3 => self.pick(&known.terms).unwrap_or_else(|| known.new_term("e")),
            4..=5 => known.new_term("e"),
            6..=11 if depth < 2 => known.new_term("e"),
            form => {
                let inner = self.pattern(known, depth - 1);
                match form % 4 {
                    0 | 1 => format!("({inner} {})", self.pattern(known, depth - 1)),
                    2 => format!("(λ{}. {inner})", known.new_name(true)),
                    _ => {
                        let value = self.pattern(known, depth - 1);
                        format!("(let {} = {value} in {inner})", known.new_name(true))
                    }
                }
            }
        }
    }

    /// A term made of what is known.
    fn expression(&mut self, known: &Metavariables, depth: usize) -> String {
        let leaf = self.pick(&known.terms).unwrap_or_else(|| self.constant());
        let (name, bound) = (self.pick(&known.names()), self.pick(&known.bound));
        match (self.below(if depth == 0 { 8 } else { 14 }), name, bound) {
            (0, ..) => self.constant(),
            (1, Some(name), _) => name,
            (8, ..) => format!("({leaf} {})", self.expression(known, depth - 1)),
            (9 | 10, _, Some(name)) => format!("(λ{name}. {})", self.expression(known, depth - 1)),
            (11.., Some(name), _) if !known.terms.is_empty() => {
                format!("({leaf}[{name} ↦ {}])", self.expression(known, depth - 1))
            }
            _ => leaf,
        }
    }

    /// A goal for a calculus that was loaded from [`Self::rule_file`]. An output may be `?`.
    pub fn goal(&mut self, calculus: &Calculus, theory: &Theory) -> Goal {
        let rule = self.below(self.heads.len());
        let (judgment, inputs) = self.heads[rule].clone();
        let mut values = HashMap::new();
        let mut args: Vec<_> = inputs.iter().map(|it| self.instance(it, &mut values)).collect();
        args.extend((0..judgment.outputs).map(|_| match self.below(3) {
            0 => self.pick(&["x", "y", "nil", "(λx0. x0)", "(λx0. x)"]).unwrap().to_owned(),
            _ => "?".to_owned(),
        }));
        let read = |text: &String| {
            (text != "?").then(|| theory.import(&calculus.parse("e", text).expect("a term")))
        };
        let call =
            Call { judgment: judgment.core_name().into(), args: args.iter().map(read).collect() };
        Goal { text: judgment.text(&args), call }
    }

    /// A pattern with a term for each metavariable, which may use the names bound to its left.
    fn instance(&mut self, pattern: &str, values: &mut HashMap<String, String>) -> String {
        let (mut text, mut scope) = (String::new(), FREE_NAMES.map(String::from).to_vec());
        for piece in pattern.split_inclusive(|it: char| !it.is_ascii_alphanumeric()) {
            let word = piece.trim_end_matches(|it: char| !it.is_ascii_alphanumeric());
            if !word.ends_with(|it: char| it.is_ascii_digit()) {
                text += piece;
                continue;
            }
            let is_binder = text.ends_with('λ') || text.ends_with("let ");
            let depth = self.below(3);
            let value = values.entry(word.to_owned()).or_insert_with(|| match &word[..1] {
                "x" if is_binder => self.binder(),
                "x" => scope[self.below(scope.len())].clone(),
                "v" if depth > 0 => "nil".to_owned(),
                _ => self.term(&scope, depth),
            });
            scope.extend(is_binder.then(|| value.clone()));
            text += &piece.replacen(word, value, 1);
        }
        text
    }

    fn binder(&mut self) -> String {
        self.binders += 1;
        match self.naming {
            Naming::Hygienic => format!("x{}", self.binders),
            Naming::Careless => FREE_NAMES[self.below(2)].to_owned(),
        }
    }

    fn term(&mut self, scope: &[String], depth: usize) -> String {
        let name = self.binder();
        let inner = [scope, &[name.clone(), name.clone()]].concat();
        match if depth == 0 { self.below(2) } else { 1 + self.below(5) } {
            0 => self.constant(),
            1 => scope[self.below(scope.len())].clone(),
            2 | 3 => format!("({} {})", self.term(scope, depth - 1), self.term(scope, depth - 1)),
            4 => format!("(λ{name}. {})", self.term(&inner, depth - 1)),
            _ => {
                let value = self.term(scope, depth - 1);
                format!("(let {name} = {value} in {})", self.term(&inner, depth - 1))
            }
        }
    }
}
