//! Rules, and their reader. It checks every sort, so that checking a step need not.

use super::theory::Kind::{Data, Integers, Names, Strings};
use super::*;

#[derive(Debug, Default)]
pub(crate) struct Rule {
    pub name: String,
    /// It is a part of a property, named by its keyword unless it is the first.
    pub is_part: bool,
    pub variable_ids: theory::Ids,
    pub variables: Vec<SortId>,
    pub premises: Vec<Pattern>,
    /// Each with its source, for messages.
    pub conditions: Vec<(Condition, String)>,
    pub conclusion: Pattern,
}

#[derive(Debug, Default)]
pub(crate) enum Pattern {
    Variable(usize),
    Literal(SortId, Vec<u32>),
    /// Matched argument by argument: it binds nothing, or has `_` wherever it does.
    Apply(OpId, Vec<Pattern>),
    /// Matched by building it, since the arguments of a built term are nameless.
    Bind(OpId, Vec<Pattern>),
    #[default]
    Wildcard,
}

#[derive(Debug)]
pub(crate) struct Condition {
    /// Its keyword, or the function that follows `compute`.
    pub test: String,
    /// The variable constructor of a `subst`.
    pub variable: Option<OpId>,
    pub operands: Vec<Pattern>,
}

impl Rule {
    /// Adds a line to a rule, and hands the rule back unless the line concludes it.
    pub fn extend(mut self, theory: &mut Theory, words: &mut Words) -> Result<Option<Self>> {
        let (line, keyword) = (words.0, words.word()?);
        let mut reader = Reader { theory, rule: &self, words, wildcards: None };
        match &*keyword {
            "var" => {
                let name = theory::declare(&mut self.variable_ids, self.variables.len(), words)?;
                ensure!(name != "_", Syntax, "a variable cannot be called `_`");
                self.variables.push(theory.read_sort(words)?);
            }
            "premise" => self.premises.push(reader.sorted(JUDGMENT, "a premise", 0)?),
            "alternative" | "unless" | "end-property" if self.is_part => {
                let parts = theory.properties.last_mut().expect("a part follows `property`");
                parts.push(RuleId(theory.rules.len() as u32));
                theory.rules.push(self);
                let next = Rule { name: keyword.into(), is_part: true, ..Rule::default() };
                return Ok(Some(next).filter(|next| next.name != "end-property"));
            }
            "conclusion" if !self.is_part => {
                self.conclusion = reader.sorted(JUDGMENT, "a conclusion", 0)?;
                theory.rules.push(self);
                return Ok(None);
            }
            keyword => self.conditions.push((reader.condition(keyword)?, line.into())),
        }
        Ok(Some(self))
    }
}

struct Reader<'a, 'b> {
    theory: &'a Theory,
    rule: &'a Rule,
    words: &'a mut Words<'b>,
    /// How many `_` have been read, where they are allowed.
    wildcards: Option<usize>,
}

impl Reader<'_, '_> {
    fn condition(&mut self, keyword: &str) -> Result<Condition> {
        let (mut test, mut variable) = (keyword.to_owned(), None);
        let operands = match keyword {
            "equal" | "differ" => {
                let (left, sort) = self.pattern(0)?;
                self.wildcards = (keyword == "differ").then_some(0);
                vec![left, self.sorted(sort, keyword, 0)?]
            }
            "fresh" => vec![self.pattern(0)?.0, self.pattern(0)?.0],
            "occurs" => vec![self.of_kind(Names)?, self.pattern(0)?.0],
            "less" | "at-most" => {
                let (left, sort) = self.pattern(0)?;
                let kind = self.theory.kind(sort);
                ensure!(matches!(kind, Integers | Strings), Sort, "this sort has no order");
                vec![left, self.of_kind(kind)?]
            }
            "subst" => {
                let form = self.theory.form(*variable.insert(self.theory.read_op(self.words)?));
                let unary = matches!(form.args[..], [arg] if self.theory.kind(arg) == Names);
                let fits = unary && form.binders.is_empty() && form.sort != JUDGMENT;
                ensure!(fits, Sort, "{} does not make a variable from a name", form.name);
                self.replacement(Some((form.args[0], form.sort)), keyword)?
            }
            "rename" => self.replacement(None, keyword)?,
            "compute" => {
                test = self.words.word()?.into_owned();
                let kinds: &[_] = match &*test {
                    "add" | "sub" | "mul" | "div" | "mod" => &[Integers; 3],
                    "concat" => &[Strings; 3],
                    "length" => &[Integers, Strings],
                    "decimal" | "char" => &[Strings, Integers],
                    "code" => &[Integers, Strings, Integers],
                    _ => return Err(error!(Unknown, "there is no built-in function {test}")),
                };
                kinds.iter().map(|&kind| self.of_kind(kind)).collect::<Result<_>>()?
            }
            _ => return Err(error!(Unknown, "`{keyword}` cannot start a line of a rule")),
        };
        Ok(Condition { test, variable, operands })
    }

    /// Reads R, T, X and V. The sorts of a list's elements are checked at each step.
    fn replacement(&mut self, sorts: Option<(SortId, SortId)>, user: &str) -> Result<Vec<Pattern>> {
        let (result, sort) = self.pattern(0)?;
        let (subject, (names, sort)) = (self.sorted(sort, user, 0)?, self.pattern(0)?);
        if self.theory.kind(sort) == Data {
            return Ok(vec![result, subject, names, self.of_kind(Data)?]);
        }
        let (name_sort, value_sort) = sorts.unwrap_or((sort, sort));
        self.theory.expect_kind(sort, Names).and(self.theory.expect_sort(sort, name_sort, user))?;
        Ok(vec![result, subject, names, self.sorted(value_sort, user, 0)?])
    }

    fn of_kind(&mut self, kind: Kind) -> Result<Pattern> {
        let (pattern, sort) = self.pattern(0)?;
        self.theory.expect_kind(sort, kind).map(|()| pattern)
    }

    fn sorted(&mut self, wanted: SortId, user: &str, depth: usize) -> Result<Pattern> {
        if self.wildcards.is_some() && self.words.eat("_") {
            self.wildcards = self.wildcards.map(|count| count + 1);
            return Ok(Pattern::Wildcard);
        }
        let (pattern, sort) = self.pattern(depth)?;
        self.theory.expect_sort(sort, wanted, user).map(|()| pattern)
    }

    fn pattern(&mut self, depth: usize) -> Result<(Pattern, SortId)> {
        if !self.words.eat("(") {
            let id = look_up(&self.rule.variable_ids, "variable", self.words)? as usize;
            return Ok((Pattern::Variable(id), self.rule.variables[id]));
        }
        ensure!(depth < limits::PATTERN_DEPTH, Limit, "a pattern is nested too deep");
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
