//! What patterns and side conditions mean, once a step gives `values` to a rule's variables.

use super::OpId;
use super::binding::Mode;
use super::error::{Result, error};
use super::rule::{Condition, Function, Pattern};
use super::store::{Head, Id, Store};
use super::theory::{SortKind, Theory};
use std::cmp::Ordering;

impl Store {
    #[inline]
    pub fn build(&mut self, theory: &Theory, values: &[Id], pattern: &Pattern) -> Result<Id> {
        match pattern {
            Pattern::Variable(variable) => Ok(values[*variable]),
            Pattern::Literal(sort, words) => self.leaf(Head::Literal(*sort), words.iter().copied()),
            Pattern::Apply(op, args) | Pattern::Bind(op, args) => {
                let base = self.stack.len();
                for arg in args {
                    let arg = match arg {
                        Pattern::Variable(variable) => values[*variable],
                        _ => self.build(theory, values, arg)?,
                    };
                    self.stack.push(arg);
                }
                self.apply(theory, *op, base)
            }
            Pattern::Wildcard => Err(error!(Syntax, "`_` stands for no one term")),
        }
    }

    pub fn matches(
        &mut self,
        theory: &Theory,
        values: &[Id],
        pattern: &Pattern,
        term: Id,
    ) -> Result<bool> {
        let Pattern::Apply(op, args) = pattern else {
            let wild = matches!(pattern, Pattern::Wildcard);
            return Ok(wild || self.build(theory, values, pattern)? == term);
        };
        if self.node(term).head != Head::Apply(*op) {
            return Ok(false);
        }
        for (index, arg) in args.iter().enumerate() {
            let found = self.words(term)[index];
            let fits = match arg {
                Pattern::Variable(variable) => values[*variable] == found,
                _ => self.matches(theory, values, arg, found)?,
            };
            if !fits {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn holds(&mut self, theory: &Theory, values: &[Id], condition: &Condition) -> Result<bool> {
        let mut build = |pattern| self.build(theory, values, pattern);
        match condition {
            Condition::Equal(left, right) => Ok(build(left)? == build(right)?),
            Condition::Differ(term, shape) => {
                let term = build(term)?;
                Ok(!self.matches(theory, values, shape, term)?)
            }
            Condition::Fresh(binder, term) | Condition::Occurs(binder, term) => {
                let (binder, term) = (build(binder)?, build(term)?);
                self.select_declared(theory, binder)?;
                Ok(self.mentions(term)? == matches!(condition, Condition::Occurs(..)))
            }
            Condition::Less(left, right) | Condition::AtMost(left, right) => {
                let (left, right) = (build(left)?, build(right)?);
                let order = self.compare(theory, left, right)?;
                Ok(order.is_lt() || order.is_eq() && matches!(condition, Condition::AtMost(..)))
            }
            Condition::Replace(op, [result, term, names, replacements]) => {
                let (result, term) = (build(result)?, build(term)?);
                let (names, replacements) = (build(names)?, build(replacements)?);
                let mode = op.map_or(Mode::Rename, Mode::Substitute);
                Ok(self.select_pairs(theory, *op, names, replacements)?
                    && self.rewrite(theory, mode, term, 0)? == result)
            }
            Condition::Compute(function, patterns) => {
                let mut terms = [0; 3];
                for (term, pattern) in terms.iter_mut().zip(patterns) {
                    *term = build(pattern)?;
                }
                if matches!(function, Function::Concat) {
                    self.spend(self.words(terms[0]).len() / 16)?;
                }
                Ok(self.computes(*function, terms).unwrap_or(false))
            }
        }
    }

    fn compare(&mut self, theory: &Theory, left: Id, right: Id) -> Result<Ordering> {
        if theory.kind(self.sort(theory, left)) == SortKind::Integers {
            return Ok(self.integer(left).cmp(&self.integer(right)));
        }
        self.spend(self.words(left).len().min(self.words(right).len()) / 16)?;
        Ok(self.words(left).cmp(self.words(right)))
    }

    /// Selects a name and its replacement, or two lists of them. False if they do not pair up.
    fn select_pairs(
        &mut self,
        theory: &Theory,
        op: Option<OpId>,
        mut names: Id,
        mut values: Id,
    ) -> Result<bool> {
        self.select_none();
        if matches!(self.node(names).head, Head::Name(_)) {
            self.select(names, values);
            return Ok(true);
        }
        loop {
            self.spend(1)?;
            let link = |list: Id| match self.node(list).head {
                Head::Apply(op) if theory.form(op).binders.is_empty() => Some(self.words(list)),
                _ => None,
            };
            let (name, value);
            match (link(names), link(values)) {
                (Some([]), Some([])) => return Ok(true),
                (Some(&[a, b]), Some(&[c, d])) => (names, name, values, value) = (a, b, c, d),
                _ => return Ok(false),
            }
            let Head::Name(sort) = self.node(name).head else { return Ok(false) };
            let wanted =
                op.map_or((sort, sort), |op| (theory.form(op).args[0], theory.form(op).sort));
            if wanted != (sort, self.sort(theory, value)) {
                return Ok(false);
            }
            // The chain is met from its last pair, so the first pair for a name overwrites the rest.
            self.select(name, value);
        }
    }

    /// `None` where the function is undefined. No `i128` overflows here, and no `i64` wraps.
    fn computes(&self, function: Function, [result, a, b]: [Id; 3]) -> Option<bool> {
        let (int, text) = (|id| i128::from(self.integer(id)), |id| self.words(id));
        let floor = || (int(a) * int(b).signum()).checked_div_euclid(int(b).abs());
        Some(match function {
            Function::Add => int(result) == int(a) + int(b),
            Function::Sub => int(result) == int(a) - int(b),
            Function::Mul => int(result) == int(a) * int(b),
            Function::Div => int(result) == floor()?,
            Function::Mod => int(result) == int(a) - floor()? * int(b),
            Function::Concat => text(result).strip_prefix(text(a))? == text(b),
            Function::Length => int(result) == text(a).len() as i128,
            Function::Decimal => {
                int(a).to_string().chars().map(u32::from).eq(text(result).iter().copied())
            }
            Function::Char => text(result) == [u32::try_from(int(a)).ok()?],
            Function::Code => int(result) == (*text(a).get(usize::try_from(int(b)).ok()?)?).into(),
        })
    }
}
