//! A core theory, and the reader of its sorts and operators.

use super::*;

/// The sort of judgments. It has no name, so no argument or variable can have it.
pub(super) const JUDGMENT: SortId = SortId(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SortKind {
    Data,
    Names,
    Integers,
    Strings,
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

pub(super) type Ids = HashMap<String, u32>;

/// Sorts, operators and rules, all well formed.
#[derive(Debug, Default)]
pub struct Theory {
    pub(super) sorts: Vec<(String, SortKind)>,
    pub(super) ops: Vec<Op>,
    pub(super) rules: Vec<Rule>,
    sort_ids: Ids,
    op_ids: Ids,
    rule_ids: Ids,
}

impl Theory {
    /// Reads and checks a core theory.
    pub fn parse(text: &str) -> Result<Self> {
        Self::read(text.as_bytes())
    }

    /// The same, from a stream.
    pub fn read(input: impl BufRead) -> Result<Self> {
        let mut theory = Self::default();
        theory.sorts.push(("judgment".into(), SortKind::Data));
        let mut open: Option<Rule> = None;
        let last = words::read_lines(input, true, |words| match open.take() {
            None => theory.read_line(words).map(|rule| open = rule),
            Some(rule) => rule.extend(&mut theory, words).map(|rule| open = rule),
        })?;
        let unfinished = error!(Incomplete, "the last rule has no conclusion").at(last, true);
        if open.is_some() { Err(unfinished) } else { Ok(theory) }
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
        self.sorts[sort.0 as usize].1
    }

    pub(super) fn sort_name(&self, sort: SortId) -> &str {
        &self.sorts[sort.0 as usize].0
    }

    #[inline]
    pub(super) fn expect_sort(&self, found: SortId, wanted: SortId, user: &str) -> Result<()> {
        let name = |sort| self.sort_name(sort);
        ensure!(found == wanted, Sort, "{user} needs sort {}, not {}", name(wanted), name(found));
        Ok(())
    }

    pub(super) fn expect_kind(&self, sort: SortId, kind: SortKind) -> Result<()> {
        let name = self.sort_name(sort);
        ensure!(self.kind(sort) == kind, Sort, "{name} is not a sort of kind {kind:?}");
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

    /// Reads a declaration, and returns the rule that it starts, if any.
    fn read_line(&mut self, words: &mut Words) -> Result<Option<Rule>> {
        let kind = match &*words.word()? {
            "sort" => SortKind::Data,
            "names" => SortKind::Names,
            "integers" => SortKind::Integers,
            "strings" => SortKind::Strings,
            word @ ("constructor" | "judgment") => return self.add_op(word, words).map(|()| None),
            "rule" => {
                let name = declare(&mut self.rule_ids, self.rules.len(), words)?;
                return Ok(Some(Rule { name, ..Rule::default() }));
            }
            other => return Err(error!(Syntax, "expected a declaration, not `{other}`")),
        };
        self.sorts.push((declare(&mut self.sort_ids, self.sorts.len(), words)?, kind));
        Ok(None)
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
                op.declares = positions(&op, words, Vec::new())?;
                break;
            }
            words.expect("binds")?;
            let binder = words.index()?;
            words.expect("in")?;
            for arg in positions(&op, words, vec![binder])? {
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

/// Adds the argument positions up to the end of the clause, and sorts them. None may come twice.
fn positions(op: &Op, words: &mut Words, mut found: Vec<usize>) -> Result<Vec<usize>> {
    while more_in_clause(words) {
        found.push(words.index()?);
    }
    found.sort_unstable();
    let fits = found.is_sorted_by(|a, b| a < b) && found.last() < Some(&op.args.len());
    ensure!(fits, Binder, "{} has no such argument, or one is listed twice", op.name);
    Ok(found)
}

fn more_in_clause(words: &mut Words) -> bool {
    !words.is_empty() && !words.eat(";")
}

/// Reads a new name and gives it a number, which fits because a theory's length is limited.
pub(super) fn declare(ids: &mut Ids, id: usize, words: &mut Words) -> Result<String> {
    let name = words.word()?.into_owned();
    ensure!(ids.insert(name.clone(), id as u32).is_none(), Duplicate, "{name} is declared twice");
    Ok(name)
}
