//! Patterns, as tests by `is K` and then openings by `let K x`.

use super::erase::{Eraser, Lets};
use crate::ml::syntax::Constant;
use crate::ml::typed::{Match, Pattern};
use crate::term::{Term, recurse};

impl Eraser<'_, '_> {
    pub fn cases(&mut self, cases: &Match) -> Term {
        let (subject, mut lets) = (self.expression(&cases.subject), Lets::new());
        let subject = self.share(subject, &mut lets);
        let mut whole = self.fail("Match");
        for (pattern, body) in cases.clauses.iter().rev() {
            let body = self.expression(body);
            let matched = self.open(pattern, subject, body);
            whole = match self.test(pattern, subject) {
                Some(test) => self.target.expression("if_then_else_", &[test, matched, whole]),
                None => matched,
            };
        }
        self.within(lets, whole)
    }

    /// `let val pattern = value in body end`
    pub fn destructure(&mut self, pattern: &Pattern, value: Term, body: Term) -> Term {
        let mut lets = Lets::new();
        let subject = self.share(value, &mut lets);
        if let Some(test) = self.test(pattern, subject) {
            let parts = [test, self.literal("()", &[]), self.fail("Bind")];
            let check = self.target.expression("if_then_else_", &parts);
            lets.push((self.target.fresh("x", "ignored"), check));
        }
        let body = self.open(pattern, subject, body);
        self.within(lets, body)
    }

    fn fail(&mut self, exception: &str) -> Term {
        let name = self.constant(&Constant::String(exception.to_owned()));
        self.operation("fail", &[name])
    }

    /// The patterns for the parts of a tuple or record, each with its part.
    fn fields<'q>(&mut self, pattern: &'q Pattern, subject: Term) -> Vec<(&'q Pattern, Term)> {
        let places: Vec<_> = match pattern {
            Pattern::Tuple(items) => {
                items.iter().enumerate().map(|(at, item)| (item, (at, items.len()))).collect()
            }
            Pattern::Record(record, fields) => {
                fields.iter().map(|(label, field)| (field, self.position(label, *record))).collect()
            }
            _ => Vec::new(),
        };
        let part = |(field, (at, width))| (field, self.field(subject, at, width));
        places.into_iter().map(part).collect()
    }

    /// Whether the subject matches. None if it always does.
    fn test(&mut self, pattern: &Pattern, subject: Term) -> Option<Term> {
        let tests = recurse(|| match pattern {
            Pattern::Layered(_, inner) => vec![self.test(inner, subject)],
            Pattern::Constant(constant) => {
                let constant = self.constant(constant);
                vec![Some(self.operation("equal", &[subject, constant]))]
            }
            Pattern::Boolean(true) => vec![Some(subject)],
            Pattern::Boolean(false) => vec![Some(self.not(subject))],
            Pattern::Construct(constructor, _, inner) => {
                let (types, tag) = (&self.program.types, self.constructors[constructor]);
                let has_rivals =
                    types.head(types.constructor(*constructor).head).constructors.len() > 1;
                let is = self.target.expression("is_", &[tag]);
                let name = self.target.fresh("x", "part");
                let part = self.target.expression("x", &[name]);
                let inner = self.test(inner, part);
                let opening = inner.map(|inner| [tag, name, subject, inner]);
                vec![
                    has_rivals.then(|| self.target.expression("__", &[is, subject])),
                    opening.map(|parts| self.target.expression("let__=_in_", &parts)),
                ]
            }
            _ => {
                let fields = self.fields(pattern, subject).into_iter();
                fields.map(|(field, part)| self.test(field, part)).collect()
            }
        });
        let no = self.literal("false", &[]);
        let both = |later, first| self.target.expression("if_then_else_", &[first, later, no]);
        tests.into_iter().flatten().rev().reduce(both)
    }

    /// Binds a pattern's variables around `body`, for a subject that matches.
    fn open(&mut self, pattern: &Pattern, subject: Term, body: Term) -> Term {
        recurse(|| match pattern {
            Pattern::Variable(variable) => {
                let name = self.variable(*variable);
                self.within(vec![(name, subject)], body)
            }
            Pattern::Layered(variable, inner) => {
                let (name, body) = (self.variable(*variable), self.open(inner, subject, body));
                self.within(vec![(name, subject)], body)
            }
            Pattern::Construct(constructor, _, inner) => {
                let (name, inside) = match **inner {
                    Pattern::Variable(variable) => (self.variable(variable), body),
                    _ => {
                        let name = self.target.fresh("x", "part");
                        let part = self.target.expression("x", &[name]);
                        match self.open(inner, part, body) {
                            inside if inside == body => return body,
                            inside => (name, inside),
                        }
                    }
                };
                let parts = [self.constructors[constructor], name, subject, inside];
                self.target.expression("let__=_in_", &parts)
            }
            _ => {
                let fields = self.fields(pattern, subject).into_iter().rev();
                fields.fold(body, |body, (field, part)| self.open(field, part, body))
            }
        })
    }
}
