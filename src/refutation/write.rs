//! Writes the second half of a refutation: the calls and steps that its claims rest on.

use super::solve::Solver;
use crate::kernel::{Kind, integer, quote};
use crate::refuter::case::Pattern;
use crate::refuter::rule::{Action, Path};
use crate::refuter::table::{Step, Table};
use crate::refuter::term::{Head, Id, Shape, Terms};
use crate::term::recurse;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

struct Writer<'a, 't> {
    solver: &'a Solver<'t>,
    /// The entries, steps and shapes that are needed, in the order of their new numbers.
    calls: IndexSet<usize, FxBuildHasher>,
    steps: IndexSet<usize, FxBuildHasher>,
    shapes: IndexSet<usize, FxBuildHasher>,
    terms: FxHashMap<Id, usize>,
    term_count: usize,
    /// The lines of terms and calls, and those of steps and proofs, which cite any call.
    lines: Vec<String>,
    later: Vec<String>,
}

/// `claims` is the first half, as the refuter read it.
pub(super) fn table(solver: &Solver, claims: &Table) -> String {
    let mut writer = Writer {
        solver,
        calls: (0..claims.calls.len()).collect(),
        steps: IndexSet::default(),
        shapes: IndexSet::default(),
        terms: claims.terms.iter().copied().zip(0..).collect(),
        term_count: claims.terms.len(),
        lines: vec!["table".to_owned()],
        later: Vec::new(),
    };
    let mut number = 0;
    while let Some(&entry) = writer.calls.get_index(number) {
        let entry = &solver.entries[entry];
        if number >= claims.calls.len() {
            writer.pattern("call", number, &entry.call);
        }
        entry.answers.iter().for_each(|answer| writer.pattern("answer", number, answer));
        for &(rule, step) in &entry.proofs {
            let (step, rule) = (writer.step(step), &solver.terms.theory.rules[rule.0 as usize]);
            let name = if rule.is_part { String::new() } else { format!(" {}", quote(&rule.name)) };
            writer.later.push(format!("proof {number} {step}{name}"));
        }
        number += 1;
    }
    writer.shape_lines();
    [writer.lines, writer.later].concat().join("\n") + "\nend\n"
}

impl Writer<'_, '_> {
    fn pattern(&mut self, keyword: &str, call: usize, pattern: &Pattern) {
        let mut line = format!("{keyword} {call} {}", self.term(pattern.term));
        for &(name, unknown) in &pattern.apart {
            line += &format!(" apart {} {}", self.term(name), self.term(unknown));
        }
        self.lines.push(line);
    }

    fn term(&mut self, term: Id) -> usize {
        if let Some(&number) = self.terms.get(&term) {
            return number;
        }
        let terms: &Terms = &self.solver.terms;
        let (node, theory) = (&terms[term], terms.theory);
        let sort = quote(theory.sort_name(node.sort));
        let (keyword, rest) = match &node.head {
            Head::Apply(op) => {
                let args = node.args.iter().map(|&arg| format!(" {}", recurse(|| self.term(arg))));
                ("term", format!("{}{}", quote(&theory.form(*op).name), args.collect::<String>()))
            }
            Head::Constant(_, words) if theory.kind(node.sort) == Kind::Integers => {
                ("int", format!("{sort} {}", integer(words)))
            }
            Head::Constant(_, words) => {
                let text: String = words.iter().filter_map(|&it| char::from_u32(it)).collect();
                (
                    if terms.is_name(term) { "name" } else { "string" },
                    format!("{sort} {}", quote(&text)),
                )
            }
            Head::Index(_, [depth, position]) => ("index", format!("{sort} {depth} {position}")),
            Head::Unknown(it) => {
                ("unknown", format!("{sort} {} {}", it.depth, self.shape(it.shape)))
            }
            Head::Wildcard | Head::Tuple => unreachable!("no judgment holds one"),
        };
        self.lines.push(format!("{keyword} {} {rest}", self.term_count));
        self.term_count += 1;
        *self.terms.entry(term).or_insert(self.term_count - 1)
    }

    fn shape(&mut self, shape: Shape) -> String {
        shape.map_or("_".to_owned(), |shape| self.shapes.insert_full(shape).0.to_string())
    }

    fn shape_lines(&mut self) {
        let (terms, mut number) = (&self.solver.terms, 0);
        while let Some(&shape) = self.shapes.get_index(number) {
            let mut forms: Vec<_> = terms.shapes[shape].iter().collect();
            forms.sort_by_key(|(op, _)| op.0);
            let mut line = format!("shape {number}");
            for (op, args) in forms {
                line += &format!(" {}", quote(&terms.theory.form(*op).name));
                line.extend(args.iter().map(|&arg| format!(" {}", self.shape(arg))));
            }
            self.lines.push(line);
            number += 1;
        }
    }

    fn step(&mut self, step: usize) -> usize {
        if let Some(number) = self.steps.get_index_of(&step) {
            return number;
        }
        let text = match &self.solver.steps[step] {
            Step::Answer(number) => format!("answer {number}"),
            Step::Divide(action, next) => {
                let action = self.action(action);
                let case = |(case, &step)| format!(" case {case} {}", recurse(|| self.step(step)));
                action + &next.iter().map(case).collect::<String>()
            }
        };
        let number = self.steps.insert_full(step).0;
        self.later.push(format!("step {number} {text}"));
        number
    }

    fn action(&mut self, action: &Action) -> String {
        let path = |path: &Path| path.iter().map(usize::to_string).collect::<Vec<_>>().join(" ");
        match action {
            Action::Premise(line, call) => {
                format!("premise {line} {}", self.calls.insert_full(*call).0)
            }
            Action::Condition(line) => format!("condition {line}"),
            Action::Close(line) => format!("close {line}"),
            Action::Open(line) => format!("open {line}"),
            Action::Compare(a, b) => format!("compare ({}) ({})", path(a), path(b)),
            Action::Split(at) => format!("split ({})", path(at)),
        }
    }
}
