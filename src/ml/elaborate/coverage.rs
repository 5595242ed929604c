//! Warns of values that no clause matches, and of clauses that no value reaches.
//!
//! This is the usefulness check of Maranget, "Warnings for pattern matching", except that each
//! constructor adds its equations, and one whose equations cannot hold is skipped.

use crate::ml::syntax::Constant;
use crate::ml::typed::{Expression, Pattern};
use crate::ml::types::{Constructor, Equations, HeadKind, Type, Types, is_tuple};
use crate::ml::value::spell_constant;
use crate::source::{Diagnostic, Place};
use crate::term::recurse;

/// The check can take exponential time. After this many steps on one match it says nothing more.
const MAX_STEPS: usize = 200_000;

pub(super) struct Question {
    pub subjects: Vec<Type>,
    pub rows: Vec<Row>,
    pub equations: Equations,
    pub site: Site,
    pub place: Place,
}

pub(super) struct Row {
    pub patterns: Vec<Pattern>,
    pub place: Place,
    pub is_possible: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Site {
    Case,
    Binding,
    /// Need not be exhaustive.
    Handler,
}

pub(super) fn check(types: &mut Types, question: &Question) -> Vec<Diagnostic> {
    let mut search = Search { types, steps: 0 };
    let subjects: Vec<_> = question.subjects.iter().rev().copied().collect();
    let (mut warnings, mut earlier) = (Vec::new(), Vec::new());
    for row in &question.rows {
        let patterns: Vec<_> = row.patterns.iter().rev().collect();
        search.types.equations = question.equations.clone();
        if !row.is_possible {
            let warning = Diagnostic::at(&row.place, "this clause is unreachable");
            warnings.push(warning.note("the type equations of its pattern cannot hold"));
            continue;
        }
        if search.uncovered(&earlier, &patterns, &subjects).is_none() && search.steps < MAX_STEPS {
            let warning = Diagnostic::at(&row.place, "this clause is unreachable");
            warnings.push(warning.note("the clauses before it match everything that it does"));
        }
        earlier.push(patterns);
    }
    search.types.equations = question.equations.clone();
    if question.site != Site::Handler
        && let Some(mut missed) = search.uncovered(&earlier, &vec![ANY; subjects.len()], &subjects)
    {
        missed.reverse();
        let what =
            if question.site == Site::Case { "these clauses are" } else { "this pattern is" };
        let missed = match &missed[..] {
            [only] => only.clone(),
            several => several.iter().map(|part| atomic(part)).collect::<Vec<_>>().join(" "),
        };
        let warning = Diagnostic::at(&question.place, format!("{what} not exhaustive"));
        warnings.push(warning.note(format!("nothing matches `{missed}`")));
    }
    warnings.into_iter().map(Diagnostic::warning).collect()
}

const ANY: &Pattern = &Pattern::Wildcard;

/// A row of patterns, with the first last.
type Patterns<'p> = Vec<&'p Pattern>;

/// What a pattern asks of the outermost layer of a value.
#[derive(Clone, PartialEq)]
enum Test {
    Record(Vec<String>),
    Constructor(Constructor),
    Boolean(bool),
    Constant(Constant),
    Reference,
    Exception(String),
}

struct Search<'t> {
    types: &'t mut Types,
    steps: usize,
}

fn unlayered(mut pattern: &Pattern) -> &Pattern {
    while let Pattern::Layered(_, inner) = pattern {
        pattern = inner;
    }
    pattern
}

fn atomic(text: &str) -> String {
    let is_atomic = !text.contains(' ') || text.starts_with(['(', '{']) && !text.contains(" :: ");
    if is_atomic { text.to_owned() } else { format!("({text})") }
}

/// `a :: b`, from the text of the argument of `::`.
fn spell_cell(argument: &str) -> String {
    let mut depth = 0;
    let comma = argument.find(|c| {
        depth += i32::from("({".contains(c)) - i32::from(")}".contains(c));
        c == ',' && depth == 1
    });
    match comma {
        Some(at) => {
            format!("{} :: {}", atomic(&argument[1..at]), &argument[at + 2..argument.len() - 1])
        }
        None => "_ :: _".to_owned(),
    }
}

impl Search<'_> {
    fn test(&self, pattern: &Pattern) -> Option<Test> {
        Some(match unlayered(pattern) {
            Pattern::Record(type_, _) => Test::Record(self.types.fields(*type_)?.0.to_vec()),
            Pattern::Construct(constructor, ..) => Test::Constructor(*constructor),
            Pattern::Boolean(truth) => Test::Boolean(*truth),
            Pattern::Constant(constant) => Test::Constant(constant.clone()),
            Pattern::Reference(..) => Test::Reference,
            Pattern::Exception(tag, ..) => Test::Exception(match **tag {
                Expression::Variable(variable) => variable.0.to_string(),
                Expression::Failure(name) => name.to_owned(),
                _ => String::new(),
            }),
            _ => return None,
        })
    }

    /// The rest of a row, with the parts of its first pattern, if that can pass the test.
    fn specialise<'p>(
        &self,
        row: &Patterns<'p>,
        test: &Test,
        arity: usize,
    ) -> Option<Patterns<'p>> {
        let (&first, rest) = row.split_last()?;
        let mut row = rest.to_vec();
        match (self.test(first), unlayered(first), test) {
            (None, ..) => row.extend(vec![ANY; arity]),
            (Some(own), ..) if own != *test => return None,
            (_, Pattern::Record(_, fields), Test::Record(labels)) => {
                let field = |label: &String| {
                    fields.iter().find(|field| field.0 == *label).map_or(ANY, |f| &f.1)
                };
                row.extend(labels.iter().rev().map(field));
            }
            (
                _,
                Pattern::Construct(.., inner)
                | Pattern::Reference(_, inner)
                | Pattern::Exception(.., inner),
                _,
            ) => {
                row.extend((arity == 1).then_some(&**inner));
            }
            _ => {}
        }
        Some(row)
    }

    /// The types of the parts of a value that passes a test, if the equations let any pass.
    fn parts(&mut self, test: &Test, subject: Type, sample: &Pattern) -> Option<Vec<Type>> {
        let known = self.types.shape(subject).map(|shape| shape.1);
        Some(match (test, unlayered(sample)) {
            (&Test::Constructor(constructor), _) => {
                let info = self.types.constructor(constructor);
                let Some(indices) = self.types.arguments_of(info.head, subject) else {
                    return Some(info.argument.into_iter().collect());
                };
                let refinement =
                    self.types.refine(constructor, &indices, u32::MAX - 1, false).ok()?;
                (!self.types.equations.is_contradictory)
                    .then_some(refinement.argument)?
                    .into_iter()
                    .collect()
            }
            (Test::Record(labels), Pattern::Record(type_, _)) => known
                .filter(|known| known.len() == labels.len())
                .or(self.types.shape(*type_).map(|s| s.1))?,
            (Test::Reference, Pattern::Reference(type_, _)) => {
                known.filter(|known| known.len() == 1).unwrap_or(vec![*type_])
            }
            (Test::Exception(_), Pattern::Exception(_, type_, _)) => vec![*type_],
            _ => Vec::new(),
        })
    }

    /// Every test that a value may pass in place of this one, unless there is no end to them.
    fn alternatives(&self, test: Test) -> Option<Vec<Test>> {
        match test {
            Test::Constructor(constructor) => {
                let head = self.types.head(self.types.constructor(constructor).head);
                let is_closed = !matches!(head.kind, HeadKind::Extensible | HeadKind::Message);
                is_closed
                    .then(|| head.constructors.iter().copied().map(Test::Constructor).collect())
            }
            Test::Boolean(_) => Some(vec![Test::Boolean(true), Test::Boolean(false)]),
            Test::Record(_) | Test::Reference => Some(vec![test]),
            Test::Constant(_) | Test::Exception(_) => None,
        }
    }

    /// Values, with the first last, that `wanted` matches and no row does.
    fn uncovered<'p>(
        &mut self,
        rows: &[Patterns<'p>],
        wanted: &Patterns<'p>,
        subjects: &[Type],
    ) -> Option<Vec<String>> {
        self.steps += 1 + rows.len() / 8;
        let is_total = |row: &Patterns| row.iter().all(|pattern| self.test(pattern).is_none());
        if self.steps >= MAX_STEPS || rows.iter().any(is_total) {
            return None;
        }
        let (Some((&first, rest)), Some((&subject, others))) =
            (wanted.split_last(), subjects.split_last())
        else {
            return Some(Vec::new());
        };
        let column = || rows.iter().filter_map(|row| row.last().copied());
        let sample =
            [first].into_iter().chain(column()).find(|pattern| self.test(pattern).is_some());
        let tests = match self.test(first) {
            Some(test) => Some(vec![test]),
            None => sample.and_then(|sample| self.alternatives(self.test(sample)?)),
        };
        let (Some(tests), Some(sample)) = (tests, sample) else {
            let open = rows.iter().filter(|row| self.test(row[rest.len()]).is_none());
            let open: Vec<_> = open.map(|row| row[..rest.len()].to_vec()).collect();
            let mut missed = recurse(|| self.uncovered(&open, &rest.to_vec(), others))?;
            let mut integers = (0..).map(|value| Some(Test::Constant(Constant::Integer(value))));
            missed.push(match sample.map(unlayered) {
                Some(Pattern::Constant(Constant::Integer(_))) => {
                    let unused = integers.position(|test| column().all(|p| self.test(p) != test));
                    unused.unwrap_or_default().to_string()
                }
                _ => "_".to_owned(),
            });
            return Some(missed);
        };
        tests.into_iter().find_map(|test| {
            let equations = self.types.equations.clone();
            let missed = self.parts(&test, subject, sample).and_then(|parts| {
                let rows: Vec<_> = rows
                    .iter()
                    .filter_map(|row| self.specialise(row, &test, parts.len()))
                    .collect();
                let wanted = self.specialise(wanted, &test, parts.len())?;
                let subjects: Vec<_> = others.iter().chain(parts.iter().rev()).copied().collect();
                let mut missed = recurse(|| self.uncovered(&rows, &wanted, &subjects))?;
                let parts: Vec<_> = missed.drain(others.len()..).rev().collect();
                missed.push(self.spell(&test, &parts));
                Some(missed)
            });
            self.types.equations = equations;
            missed
        })
    }

    fn spell(&self, test: &Test, parts: &[String]) -> String {
        let applied = |name: &str| match parts {
            [cell] if name == "::" => spell_cell(cell),
            [only] => format!("{name} {}", atomic(only)),
            _ if name == "nil" => "[]".to_owned(),
            _ => name.to_owned(),
        };
        match test {
            Test::Record(labels) if is_tuple(labels) => format!("({})", parts.join(", ")),
            Test::Record(labels) => {
                let fields: Vec<_> =
                    labels.iter().zip(parts).map(|(l, part)| format!("{l} = {part}")).collect();
                format!("{{{}}}", fields.join(", "))
            }
            Test::Constructor(constructor) => applied(&self.types.constructor(*constructor).name),
            Test::Boolean(truth) => truth.to_string(),
            Test::Constant(constant) => spell_constant(constant),
            Test::Reference => applied("ref"),
            Test::Exception(_) => "_".to_owned(),
        }
    }
}
