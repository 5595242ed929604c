//! Rules, and their reader. It checks every sort, so that checking a step need not.

use super::error::{Result, ensure, error, limits};
use super::store::integer_words;
use super::theory::SortKind::{Data, Integers, Names, Strings};
use super::theory::{JUDGMENT, SortKind, Theory, declare};
use super::words::Words;
use super::{OpId, SortId};
use std::collections::HashMap;
use std::mem::take;

#[derive(Debug)]
pub(super) struct Rule {
    pub name: String,
    pub variables: Vec<SortId>,
    pub premises: Vec<Pattern>,
    /// Each with its source, for messages.
    pub conditions: Vec<(Condition, String)>,
    pub conclusion: Pattern,
}

#[derive(Debug)]
pub(super) enum Pattern {
    Variable(usize),
    Literal(SortId, Vec<u32>),
    /// Matched argument by argument: it binds nothing, or has `_` wherever it does.
    Apply(OpId, Vec<Pattern>),
    /// Matched by building it, since the arguments of a built term are nameless.
    Bind(OpId, Vec<Pattern>),
    Wildcard,
}

#[derive(Debug)]
pub(super) enum Condition {
    Equal(Pattern, Pattern),
    Differ(Pattern, Pattern),
    Fresh(Pattern, Pattern),
    Occurs(Pattern, Pattern),
    Less(Pattern, Pattern),
    AtMost(Pattern, Pattern),
    /// The variable constructor (none in `rename`), then R, T, X and V.
    Replace(Option<OpId>, [Pattern; 4]),
    /// The result, then the operands.
    Compute(Function, Vec<Pattern>),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Function {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Concat,
    Length,
    Decimal,
    Char,
    Code,
}

/// A rule whose conclusion has not been read yet.
#[derive(Default)]
pub(super) struct Draft {
    name: String,
    ids: HashMap<String, u32>,
    variables: Vec<SortId>,
    premises: Vec<Pattern>,
    conditions: Vec<(Condition, String)>,
}

impl Draft {
    pub fn new(name: String) -> Self {
        Self { name, ..Self::default() }
    }

    /// Returns the rule once a line concludes it.
    pub fn read_line(
        &mut self,
        theory: &Theory,
        line: &str,
        words: &mut Words,
    ) -> Result<Option<Rule>> {
        let keyword = words.word()?;
        let mut reader = Reader { theory, draft: self, words, wildcards: None };
        match &*keyword {
            "var" => {
                let name = declare(&mut self.ids, self.variables.len(), words)?;
                ensure!(name != "_", Syntax, "a variable cannot be called `_`");
                self.variables.push(theory.read_sort(words)?);
            }
            "premise" => {
                let premise = reader.sorted(JUDGMENT, "a premise", 0)?;
                self.premises.push(premise);
            }
            "conclusion" => {
                let conclusion = reader.sorted(JUDGMENT, "a conclusion", 0)?;
                let Self { name, variables, premises, conditions, .. } = take(self);
                return Ok(Some(Rule { name, variables, premises, conditions, conclusion }));
            }
            keyword => {
                let condition = reader.condition(keyword)?;
                self.conditions.push((condition, line.into()));
            }
        }
        Ok(None)
    }
}

struct Reader<'a, 'b> {
    theory: &'a Theory,
    draft: &'a Draft,
    words: &'a mut Words<'b>,
    /// How many `_` have been read, where they are allowed.
    wildcards: Option<usize>,
}

impl Reader<'_, '_> {
    fn condition(&mut self, keyword: &str) -> Result<Condition> {
        Ok(match keyword {
            "equal" => {
                let (left, sort) = self.pattern(0)?;
                Condition::Equal(left, self.sorted(sort, keyword, 0)?)
            }
            "differ" => {
                let (left, sort) = self.pattern(0)?;
                self.wildcards = Some(0);
                Condition::Differ(left, self.sorted(sort, keyword, 0)?)
            }
            "fresh" => Condition::Fresh(self.pattern(0)?.0, self.pattern(0)?.0),
            "occurs" => Condition::Occurs(self.of_kind(Names)?, self.pattern(0)?.0),
            "less" | "at-most" => {
                let (left, sort) = self.pattern(0)?;
                let kind = self.theory.kind(sort);
                ensure!(
                    kind == Integers || kind == Strings,
                    Sort,
                    "{} have no order",
                    kind.plural()
                );
                let make = if keyword == "less" { Condition::Less } else { Condition::AtMost };
                make(left, self.of_kind(kind)?)
            }
            "subst" => {
                let op = self.theory.read_op(self.words)?;
                let form = self.theory.form(op);
                let unary = matches!(form.args[..], [arg] if self.theory.kind(arg) == Names);
                let variable = unary && form.binders.is_empty() && form.sort != JUDGMENT;
                ensure!(variable, Sort, "{} does not make a variable from a name", form.name);
                self.replacement(Some(op), keyword)?
            }
            "rename" => self.replacement(None, keyword)?,
            "compute" => {
                let (function, kinds) = function(&self.words.word()?)?;
                let patterns = kinds.iter().map(|&kind| self.of_kind(kind));
                Condition::Compute(function, patterns.collect::<Result<_>>()?)
            }
            _ => return Err(error!(Unknown, "`{keyword}` cannot start a line of a rule")),
        })
    }

    /// The sorts of a list's elements are checked at each step, when the list is known.
    fn replacement(&mut self, op: Option<OpId>, keyword: &str) -> Result<Condition> {
        let (result, sort) = self.pattern(0)?;
        let subject = self.sorted(sort, keyword, 0)?;
        let (names, sort) = self.pattern(0)?;
        let values = match op.map(|op| self.theory.form(op)) {
            _ if self.theory.kind(sort) != Names => {
                self.theory.expect_kind(sort, Data)?;
                self.of_kind(Data)?
            }
            Some(form) => {
                self.theory.expect_sort(sort, form.args[0], keyword)?;
                self.sorted(form.sort, keyword, 0)?
            }
            None => self.sorted(sort, keyword, 0)?,
        };
        Ok(Condition::Replace(op, [result, subject, names, values]))
    }

    fn of_kind(&mut self, kind: SortKind) -> Result<Pattern> {
        let (pattern, sort) = self.pattern(0)?;
        self.theory.expect_kind(sort, kind).map(|()| pattern)
    }

    fn sorted(&mut self, wanted: SortId, user: &str, depth: usize) -> Result<Pattern> {
        if let Some(count) = &mut self.wildcards
            && self.words.eat("_")
        {
            *count += 1;
            return Ok(Pattern::Wildcard);
        }
        let (pattern, sort) = self.pattern(depth)?;
        self.theory.expect_sort(sort, wanted, user).map(|()| pattern)
    }

    fn pattern(&mut self, depth: usize) -> Result<(Pattern, SortId)> {
        if !self.words.eat("(") {
            let name = self.words.word()?;
            let id = self.draft.ids.get(&*name);
            let id = *id.ok_or_else(|| error!(Unknown, "there is no variable {name}"))? as usize;
            return Ok((Pattern::Variable(id), self.draft.variables[id]));
        }
        let most = limits::PATTERN_DEPTH;
        ensure!(depth < most, Limit, "a pattern is nested more than {most} deep");
        let integer = self.words.eat("#int");
        if integer || self.words.eat("#string") {
            let sort = self.theory.read_sort(self.words)?;
            self.theory.expect_kind(sort, if integer { Integers } else { Strings })?;
            let words = match integer {
                true => integer_words(self.words.integer()?).into(),
                false => self.words.word()?.chars().map(u32::from).collect(),
            };
            return self.words.expect(")").map(|()| (Pattern::Literal(sort, words), sort));
        }
        let op = self.theory.read_op(self.words)?;
        let (form, before, mut args) = (self.theory.form(op), self.wildcards, Vec::new());
        let (name, arity) = (&form.name, form.args.len());
        for &sort in &form.args {
            ensure!(!self.words.eat(")"), Arity, "{name} takes {arity} arguments");
            args.push(self.sorted(sort, name, depth + 1)?);
        }
        ensure!(self.words.eat(")"), Arity, "expected `)`: {name} takes {arity} arguments");
        if !form.binders.is_empty() && self.wildcards == before {
            return Ok((Pattern::Bind(op, args), form.sort));
        }
        let mut covered = args.iter().zip(&form.covers).filter(|(_, by)| !by.is_empty());
        let blind = covered.all(|(arg, _)| matches!(arg, Pattern::Wildcard));
        ensure!(blind, Binder, "with a `_` under {name}, its binders and scopes must be `_`");
        Ok((Pattern::Apply(op, args), form.sort))
    }
}

/// A built-in, with the kinds of its result and operands.
fn function(name: &str) -> Result<(Function, &'static [SortKind])> {
    Ok(match name {
        "add" => (Function::Add, &[Integers; 3]),
        "sub" => (Function::Sub, &[Integers; 3]),
        "mul" => (Function::Mul, &[Integers; 3]),
        "div" => (Function::Div, &[Integers; 3]),
        "mod" => (Function::Mod, &[Integers; 3]),
        "concat" => (Function::Concat, &[Strings; 3]),
        "length" => (Function::Length, &[Integers, Strings]),
        "decimal" => (Function::Decimal, &[Strings, Integers]),
        "char" => (Function::Char, &[Strings, Integers]),
        "code" => (Function::Code, &[Integers, Strings, Integers]),
        _ => return Err(error!(Unknown, "there is no built-in function {name}")),
    })
}
