//! Patterns and clauses.
//!
//! The calculus has no pattern for the contents of a reference or for an exception, since matching
//! those needs the store or a tag. Such a part is bound to a variable and matched inside its clause,
//! which falls through to the later clauses if that fails.

use super::Emitter;
use crate::ml::typed::{Expression, Otherwise, Pattern};
use crate::term::{Term, recurse};

/// Variables that are still to be matched, from left to right.
type Deferred<'p> = Vec<(Term, &'p Pattern)>;

impl Emitter<'_, '_> {
    pub(super) fn cases(
        &mut self,
        subject: Term,
        clauses: &[(&Pattern, Term)],
        otherwise: Otherwise,
        result: Term,
    ) -> Term {
        let mut simple = Vec::new();
        for (at, &(pattern, body)) in clauses.iter().enumerate() {
            let mut deferred = Deferred::new();
            let pattern = self.pattern(pattern, &mut deferred);
            if deferred.is_empty() {
                simple.push((pattern, body));
                continue;
            }
            let later = &clauses[at + 1..];
            // A clause that can fail only at its tag, as in most handlers, needs no shared fallback.
            if let [(part, whole @ Pattern::Exception(.., inner))] = deferred[..]
                && let Pattern::Wildcard | Pattern::Variable(_) = **inner
                && let ("x", &[name]) = self.target.form(subject)
                && simple.is_empty()
                && self.target.form(pattern) == ("x", &[part])
            {
                let rest = match later {
                    [] => self.failure(otherwise, result),
                    _ => recurse(|| self.cases(subject, later, otherwise, result)),
                };
                return self.guard(&[(name, whole)], body, rest, result);
            }
            let (name, next) = (self.target.fresh("x", "subject"), self.target.fresh("x", "next"));
            let named = self.target.expression("x", &[name]);
            let failure = if later.is_empty() {
                self.failure(otherwise, result)
            } else {
                let call = [self.target.expression("x", &[next]), self.tuple(&[])];
                self.target.expression("_(_)", &call)
            };
            simple.push((pattern, self.guard(&deferred, body, failure, result)));
            if later.is_empty() {
                return self.case(subject, &simple, Some(failure), result);
            }
            let rest = recurse(|| self.cases(named, later, otherwise, result));
            let delayed = [self.target.fresh("x", "unit"), self.target.make("τ", "1", &[]), rest];
            let delayed = self.target.expression("λ_:_._", &delayed);
            let first = self.case(named, &simple, Some(failure), result);
            let inner = self.let_in(next, delayed, first);
            return self.let_in(name, subject, inner);
        }
        // The calculus raises `Match` itself.
        let failure = (otherwise != Otherwise::Match).then(|| self.failure(otherwise, result));
        self.case(subject, &simple, failure, result)
    }

    fn failure(&mut self, otherwise: Otherwise, result: Term) -> Term {
        match otherwise {
            Otherwise::Match => self.raise_failure("Match", result),
            Otherwise::Bind => self.raise_failure("Bind", result),
            Otherwise::Reraise(raised) => {
                let raised = self.expression(&Expression::Variable(raised));
                self.operation("raise[_]", Some(result), raised)
            }
        }
    }

    fn case(
        &mut self,
        subject: Term,
        clauses: &[(Term, Term)],
        failure: Option<Term>,
        result: Term,
    ) -> Term {
        let last = failure.map(|failure| (self.target.make("p", "any", &[]), failure));
        let clause = |(pattern, body)| self.target.make("m", "_⇒_", &[pattern, body]);
        let clauses: Vec<_> = clauses.iter().copied().chain(last).map(clause).collect();
        let (clauses, result) =
            (self.target.sequence("ms", clauses), self.target.make("ρ", "return_", &[result]));
        self.target.expression("case__of(_)", &[subject, result, clauses])
    }

    fn guard(
        &mut self,
        deferred: &[(Term, &Pattern)],
        body: Term,
        failure: Term,
        result: Term,
    ) -> Term {
        let Some((&(name, pattern), later)) = deferred.split_first() else { return body };
        let variable = self.target.expression("x", &[name]);
        let (test, subject, inner) = match pattern {
            Pattern::Reference(type_, inner) => {
                let type_ = Some(self.type_(*type_));
                (None, self.operation("get[_]", type_, variable), &**inner)
            }
            Pattern::Exception(tag, type_, inner) => {
                let (tag, type_) = (self.expression(tag), Some(self.type_(*type_)));
                let pair = self.tuple(&[tag, variable]);
                let test = self.operation("hasTag[_]", type_, pair);
                (Some(test), self.operation("unwrap[_]", type_, pair), &**inner)
            }
            _ => (None, variable, pattern),
        };
        let mut deferred = Deferred::new();
        let pattern = self.pattern(inner, &mut deferred);
        deferred.extend(later);
        let mut guarded = recurse(|| self.guard(&deferred, body, failure, result));
        if !matches!(inner, Pattern::Wildcard) {
            let failure = (!matches!(inner, Pattern::Variable(_))).then_some(failure);
            guarded = self.case(subject, &[(pattern, guarded)], failure, result);
        }
        test.map_or(guarded, |test| {
            self.target.expression("if_then_else_", &[test, guarded, failure])
        })
    }

    fn pattern<'p>(&mut self, pattern: &'p Pattern, deferred: &mut Deferred<'p>) -> Term {
        recurse(|| self.pattern_form(pattern, deferred))
    }

    fn pattern_form<'p>(&mut self, pattern: &'p Pattern, deferred: &mut Deferred<'p>) -> Term {
        let types = &self.program.types;
        let (notation, args) = match pattern {
            Pattern::Wildcard => ("any", vec![]),
            Pattern::Variable(variable) => ("x", vec![self.variable("x", *variable)]),
            Pattern::Layered(variable, inner) => {
                ("_as_", vec![self.variable("x", *variable), self.pattern(inner, deferred)])
            }
            // What is to the right of a deferred part may need its equations, so it waits too.
            Pattern::Constant(constant) if deferred.is_empty() => {
                ("b", vec![self.constant(constant)])
            }
            Pattern::Boolean(truth) if deferred.is_empty() => ("b", vec![self.boolean(*truth)]),
            Pattern::Tuple(items) => {
                let items: Vec<_> = items.iter().map(|item| self.pattern(item, deferred)).collect();
                return self.nest("p", ["⟨⟩", "⟨_,_⟩"], &items);
            }
            Pattern::Record(record, fields) if deferred.is_empty() => {
                let labels = types.fields(*record).map_or(&[][..], |fields| fields.0);
                let mut given = fields.iter().peekable();
                let field = |label: &String| match given.next_if(|field| field.0 == *label) {
                    Some((_, field)) => self.pattern(field, deferred),
                    None => self.target.make("p", "any", &[]),
                };
                let items: Vec<_> = labels.iter().map(field).collect();
                return self.nest("p", ["⟨⟩", "⟨_,_⟩"], &items);
            }
            Pattern::Construct(constructor, hidden, inner) if deferred.is_empty() => {
                let (info, name) =
                    (types.constructor(*constructor), self.constructor(*constructor));
                let mut inner = self.pattern(inner, deferred);
                if info.is_plain() {
                    return self.target.make("p", "_(_)", &[name, inner]);
                }
                for _ in info.variables.iter().filter_map(|&variable| types.bound(variable)) {
                    inner = self.target.make("p", "assert(_)", &[inner]);
                }
                let hidden: Vec<_> =
                    hidden.iter().map(|&variable| self.type_variable(variable)).collect();
                ("_[_](_)", vec![name, self.target.sequence("α⃗", hidden), inner])
            }
            _ => {
                let name = self.target.fresh("x", "part");
                deferred.push((name, pattern));
                ("x", vec![name])
            }
        };
        self.target.make("p", notation, &args)
    }
}
