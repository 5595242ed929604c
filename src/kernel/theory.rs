//! A core theory, and the reader of its sorts and operators.

use super::error::{Result, ensure, error, limits};
use super::rule::{Draft, Rule};
use super::words::Words;
use super::{OpId, RuleId, SortId};
use std::collections::HashMap;

/// The sort of judgments. It has no name, so no argument or variable can have it.
pub(super) const JUDGMENT: SortId = SortId(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SortKind {
    Data,
    Names,
    Integers,
    Strings,
}

impl SortKind {
    pub fn plural(self) -> &'static str {
        ["constructed terms", "names", "integers", "strings"][self as usize]
    }
}

#[derive(Debug)]
pub(super) struct Sort {
    pub name: String,
    pub kind: SortKind,
}

#[derive(Debug)]
pub(super) struct Op {
    pub name: String,
    pub sort: SortId,
    pub args: Vec<SortId>,
    /// The arguments that are binders, outermost first.
    pub binders: Vec<usize>,
    /// For each argument, the binders that cover it, outermost first. A binder covers itself.
    pub covers: Vec<Vec<usize>>,
    pub declares: Vec<usize>,
}

/// Sorts, operators and rules, all well formed.
#[derive(Debug, Default)]
pub struct Theory {
    pub(super) sorts: Vec<Sort>,
    pub(super) ops: Vec<Op>,
    pub(super) rules: Vec<Rule>,
    sort_ids: HashMap<String, u32>,
    op_ids: HashMap<String, u32>,
    rule_ids: HashMap<String, u32>,
}

impl Theory {
    /// Reads and checks a core theory.
    pub fn parse(text: &str) -> Result<Self> {
        let most = limits::THEORY_BYTES;
        ensure!(text.len() <= most, Limit, "the theory is longer than {most} bytes");
        let mut theory = Self::default();
        theory.sorts.push(Sort { name: "judgment".into(), kind: SortKind::Data });
        let (mut started, mut ended, mut draft, mut last) = (false, false, None, 1);
        for (number, line) in (1..).zip(text.strip_prefix('\u{feff}').unwrap_or(text).lines()) {
            let (line, mut words) = (line.trim_ascii(), Words::new(line));
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            last = number;
            let outcome = if !std::mem::replace(&mut started, true) {
                words.header("gavel-core")
            } else if ended {
                Err(error!(Syntax, "text follows `end`"))
            } else if draft.is_none() && words.eat("end") {
                ended = true;
                Ok(())
            } else {
                theory.read_line(&mut draft, line, &mut words)
            };
            outcome.and_then(|()| words.finish()).map_err(|error| error.at(number, true))?;
        }
        if ended { Ok(theory) } else { Err(error!(Incomplete, "there is no `end`").at(last, true)) }
    }

    /// The sort with this name.
    pub fn sort(&self, name: &str) -> Option<SortId> {
        self.sort_ids.get(name).map(|&id| SortId(id))
    }

    /// The constructor or judgment form with this name.
    pub fn op(&self, name: &str) -> Option<OpId> {
        self.op_ids.get(name).map(|&id| OpId(id))
    }

    /// The rule with this name.
    pub fn rule(&self, name: &str) -> Option<RuleId> {
        self.rule_ids.get(name).map(|&id| RuleId(id))
    }

    pub(super) fn form(&self, op: OpId) -> &Op {
        &self.ops[op.0 as usize]
    }

    pub(super) fn kind(&self, sort: SortId) -> SortKind {
        self.sorts[sort.0 as usize].kind
    }

    pub(super) fn sort_name(&self, sort: SortId) -> &str {
        &self.sorts[sort.0 as usize].name
    }

    #[inline]
    pub(super) fn expect_sort(&self, found: SortId, wanted: SortId, user: &str) -> Result<()> {
        let name = |sort| self.sort_name(sort);
        ensure!(found == wanted, Sort, "{user} needs sort {}, not {}", name(wanted), name(found));
        Ok(())
    }

    pub(super) fn expect_kind(&self, sort: SortId, kind: SortKind) -> Result<()> {
        let name = self.sort_name(sort);
        ensure!(self.kind(sort) == kind, Sort, "{name} is not a sort of {}", kind.plural());
        Ok(())
    }

    pub(super) fn read_sort(&self, words: &mut Words) -> Result<SortId> {
        let name = words.word()?;
        self.sort(&name).ok_or_else(|| error!(Unknown, "there is no sort {name}"))
    }

    pub(super) fn read_op(&self, words: &mut Words) -> Result<OpId> {
        let name = words.word()?;
        self.op(&name).ok_or_else(|| error!(Unknown, "there is no operator {name}"))
    }

    fn read_line(
        &mut self,
        draft: &mut Option<Draft>,
        line: &str,
        words: &mut Words,
    ) -> Result<()> {
        if let Some(open) = draft {
            if let Some(rule) = open.read_line(self, line, words)? {
                self.rules.push(rule);
                *draft = None;
            }
            return Ok(());
        }
        let kind = match &*words.word()? {
            "sort" => SortKind::Data,
            "names" => SortKind::Names,
            "integers" => SortKind::Integers,
            "strings" => SortKind::Strings,
            keyword @ ("constructor" | "judgment") => return self.add_op(keyword, words),
            "rule" => {
                *draft = Some(Draft::new(declare(&mut self.rule_ids, self.rules.len(), words)?));
                return Ok(());
            }
            other => return Err(error!(Syntax, "expected a declaration, not `{other}`")),
        };
        let name = declare(&mut self.sort_ids, self.sorts.len(), words)?;
        self.sorts.push(Sort { name, kind });
        Ok(())
    }

    fn add_op(&mut self, keyword: &str, words: &mut Words) -> Result<()> {
        let name = declare(&mut self.op_ids, self.ops.len(), words)?;
        let sort = if keyword == "judgment" { JUDGMENT } else { self.read_sort(words)? };
        self.expect_kind(sort, SortKind::Data)?;
        words.expect(":")?;
        let mut args = Vec::new();
        while more_in_clause(words) {
            ensure!(args.len() < limits::ARITY, Limit, "more than {} arguments", limits::ARITY);
            args.push(self.read_sort(words)?);
        }
        let covers = vec![Vec::new(); args.len()];
        let mut op = Op { name, sort, args, binders: Vec::new(), covers, declares: Vec::new() };
        while !words.is_empty() {
            ensure!(sort != JUDGMENT, Binder, "a judgment neither binds nor declares");
            if words.eat("declares") {
                op.declares = op.read_positions(words, Vec::new())?;
                op.declares.sort_unstable();
                break;
            }
            words.expect("binds")?;
            let binder = words.index()?;
            words.expect("in")?;
            for arg in op.read_positions(words, vec![binder])? {
                op.covers[arg].push(op.binders.len());
            }
            op.binders.push(binder);
            let apart = op.binders.iter().all(|&arg| op.covers[arg].len() == 1);
            ensure!(apart, Binder, "a binder is in the scope of another");
        }
        let free = op.declares.iter().all(|&arg| op.covers[arg].is_empty());
        ensure!(free, Binder, "a declared argument is covered by a binder");
        self.ops.push(op);
        Ok(())
    }
}

impl Op {
    /// Adds the argument positions up to the end of the clause. None may come twice.
    fn read_positions(&self, words: &mut Words, mut found: Vec<usize>) -> Result<Vec<usize>> {
        while more_in_clause(words) {
            let arg = words.index()?;
            ensure!(!found.contains(&arg), Binder, "argument {arg} is listed twice");
            ensure!(arg < self.args.len(), Binder, "there is no argument {arg}");
            found.push(arg);
        }
        ensure!(found.iter().all(|&arg| arg < self.args.len()), Binder, "no such binder argument");
        Ok(found)
    }
}

fn more_in_clause(words: &mut Words) -> bool {
    !words.is_empty() && !words.eat(";")
}

/// Reads a new name and gives it a number, which fits because a theory's length is limited.
pub(super) fn declare(
    ids: &mut HashMap<String, u32>,
    id: usize,
    words: &mut Words,
) -> Result<String> {
    let name = words.word()?.into_owned();
    ensure!(ids.insert(name.clone(), id as u32).is_none(), Duplicate, "{name} is declared twice");
    Ok(name)
}
