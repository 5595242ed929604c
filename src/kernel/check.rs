//! What patterns and side conditions mean, for the step whose values are on the stack.

use super::binding::Mode;
use super::*;

impl Store {
    #[inline]
    pub fn build(&mut self, theory: &Theory, pattern: &Pattern) -> Result<Id> {
        match pattern {
            Pattern::Variable(variable) => Ok(self.stack[*variable]),
            Pattern::Literal(sort, words) => self.leaf(Head::Literal(*sort), words.iter().copied()),
            Pattern::Apply(op, args) | Pattern::Bind(op, args) => {
                let base = self.stack.len();
                for arg in args {
                    let arg = match arg {
                        Pattern::Variable(variable) => self.stack[*variable],
                        _ => self.build(theory, arg)?,
                    };
                    self.stack.push(arg);
                }
                self.apply(theory, *op, base)
            }
            Pattern::Wildcard => Err(error!(Syntax, "`_` stands for no one term")),
        }
    }

    pub fn matches(&mut self, theory: &Theory, pattern: &Pattern, term: Id) -> Result<bool> {
        let Pattern::Apply(op, args) = pattern else {
            return Ok(matches!(pattern, Pattern::Wildcard) || self.build(theory, pattern)? == term);
        };
        if self.node(term).head != Head::Apply(*op) {
            return Ok(false);
        }
        for (index, arg) in args.iter().enumerate() {
            let found = self.words(term)[index];
            match arg {
                Pattern::Variable(variable) if self.stack[*variable] == found => {}
                _ if self.matches(theory, arg, found)? => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    pub fn holds(&mut self, theory: &Theory, condition: &Condition) -> Result<bool> {
        let (test, mut terms) = (&*condition.test, [0; 4]);
        if let ("differ", [term, shape]) = (test, &condition.operands[..]) {
            let term = self.build(theory, term)?;
            return Ok(!self.matches(theory, shape, term)?);
        }
        for (term, operand) in terms.iter_mut().zip(&condition.operands) {
            *term = self.build(theory, operand)?;
        }
        let ([a, b, c, d], kind) = (terms, theory.kind(self.sort(theory, terms[0])));
        Ok(match test {
            "equal" => a == b,
            // Closing changes a term exactly when one of the names is free in it.
            "fresh" | "occurs" => {
                self.select_declared(theory, a)?;
                (self.rewrite(theory, Mode::Close, b, 0)? == b) == (test == "fresh")
            }
            "subst" | "rename" => {
                let mode = condition.variable.map_or(Mode::Rename, Mode::Substitute);
                self.select_pairs(theory, mode, [c, d])? && self.rewrite(theory, mode, b, 0)? == a
            }
            _ => {
                self.spend(self.words(a).len() / 16)?;
                let [a, b, c] = [a, b, c].map(|term| self.words(term));
                is_ordered(test, kind, a, b) || compute(test, b, c).as_deref() == Some(a)
            }
        })
    }

    /// Selects a name and its replacement, or two lists of them. False if they do not pair up.
    fn select_pairs(&mut self, theory: &Theory, mode: Mode, pairs: [Id; 2]) -> Result<bool> {
        let [mut names, mut values] = pairs;
        self.walk.selection.clear();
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
            let wanted = match mode {
                Mode::Substitute(op) => (theory.form(op).args[0], theory.form(op).sort),
                _ => (sort, sort),
            };
            if wanted != (sort, self.sort(theory, value)) {
                return Ok(false);
            }
            // The chain is met from its last pair, so the first pair for a name overwrites the rest.
            self.select(name, value);
        }
    }
}

/// Whether the test is `less` or `at-most`, and holds of the words of two literals.
pub(crate) fn is_ordered(test: &str, kind: Kind, a: &[u32], b: &[u32]) -> bool {
    let order = if kind == Kind::Integers { integer(a).cmp(&integer(b)) } else { a.cmp(b) };
    test == "less" && order.is_lt() || test == "at-most" && order.is_le()
}

/// The words of a function's result, if it has one. No `i128` overflows here, and no `i64` wraps.
pub(crate) fn compute(function: &str, a: &[u32], b: &[u32]) -> Option<Vec<u32>> {
    let int = |words| i128::from(integer(words));
    let floor = || (int(a) * int(b).signum()).checked_div_euclid(int(b).abs());
    let value = match function {
        "add" => int(a) + int(b),
        "sub" => int(a) - int(b),
        "mul" => int(a) * int(b),
        "div" => floor()?,
        "mod" => int(a) - floor()? * int(b),
        "length" => a.len() as i128,
        "code" => (*a.get(usize::try_from(int(b)).ok()?)?).into(),
        "concat" => return Some([a, b].concat()),
        "decimal" => return Some(int(a).to_string().chars().map(u32::from).collect()),
        "char" => return Some(vec![char::from_u32(int(a).try_into().ok()?)?.into()]),
        _ => return None,
    };
    Some(integer_words(value.try_into().ok()?).into())
}
