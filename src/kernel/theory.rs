//! A core theory, and the reader of its sorts and operators.

use super::*;

/// The sort of judgments. It has no name, so no argument or variable can have it.
pub(crate) const JUDGMENT: SortId = SortId(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Data,
    Names,
    Integers,
    Strings,
}

#[derive(Debug)]
pub(crate) struct Op {
    pub name: String,
    pub sort: SortId,
    pub args: Vec<SortId>,
    /// The arguments that are binders, outermost first.
    pub binders: Vec<usize>,
    /// For each argument, the binders that cover it, outermost first. A binder covers itself.
    pub covers: Vec<Vec<usize>>,
    pub declares: Vec<usize>,
    /// The outputs of each of a judgment's modes. They guide searches, and no check reads them.
    pub modes: Vec<Vec<usize>>,
}

pub(crate) type Ids = HashMap<String, u32>;

/// Sorts, operators and rules, all well formed.
#[derive(Debug, Default)]
pub struct Theory {
    pub(crate) sorts: Vec<(String, Kind)>,
    pub(crate) ops: Vec<Op>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) properties: Vec<Vec<RuleId>>,
    property_ids: Ids,
    sort_ids: Ids,
    op_ids: Ids,
    pub(crate) rule_ids: Ids,
}

impl Theory {
    /// Reads and checks a core theory.
    pub fn parse(text: &str) -> Result<Self> {
        Self::read(text.as_bytes())
    }

    /// The same, from a stream.
    pub fn read(input: impl BufRead) -> Result<Self> {
        let mut theory = Self::default();
        theory.sorts.push(("judgment".into(), Kind::Data));
        let mut open: Option<Rule> = None;
        let last = read_lines(input, "gavel-core", |words, _| match open.take() {
            None => theory.read_line(words).map(|rule| open = rule),
            Some(rule) => rule.extend(&mut theory, words).map(|rule| open = rule),
        })?;
        let unfinished = error!(Incomplete, "the last rule or property has no end").at(last, true);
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

    /// The parts of the property with this name, in order. Each is a rule that concludes nothing.
    pub fn parts(&self, property: &str) -> &[RuleId] {
        self.property_ids.get(property).map_or(&[], |&id| &self.properties[id as usize])
    }

    pub(crate) fn form(&self, op: OpId) -> &Op {
        &self.ops[op.0 as usize]
    }

    pub(crate) fn kind(&self, sort: SortId) -> Kind {
        self.sorts[sort.0 as usize].1
    }

    pub(crate) fn sort_name(&self, sort: SortId) -> &str {
        &self.sorts[sort.0 as usize].0
    }

    #[inline]
    pub(crate) fn expect_sort(&self, found: SortId, wanted: SortId, user: &str) -> Result<()> {
        let name = |sort| self.sort_name(sort);
        ensure!(found == wanted, Sort, "{user} needs sort {}, not {}", name(wanted), name(found));
        Ok(())
    }

    pub(crate) fn expect_kind(&self, sort: SortId, kind: Kind) -> Result<()> {
        let name = self.sort_name(sort);
        ensure!(self.kind(sort) == kind, Sort, "{name} is not a sort of kind {kind:?}");
        Ok(())
    }

    pub(crate) fn read_sort(&self, words: &mut Words) -> Result<SortId> {
        look_up(&self.sort_ids, "sort", words).map(SortId)
    }

    pub(crate) fn read_op(&self, words: &mut Words) -> Result<OpId> {
        look_up(&self.op_ids, "operator", words).map(OpId)
    }

    /// Reads a declaration, and returns the rule that it starts, if any.
    fn read_line(&mut self, words: &mut Words) -> Result<Option<Rule>> {
        let kind = match &*words.word()? {
            "sort" => Kind::Data,
            "names" => Kind::Names,
            "integers" => Kind::Integers,
            "strings" => Kind::Strings,
            word @ ("constructor" | "judgment") => return self.add_op(word, words).map(|()| None),
            "rule" => {
                let name = declare(&mut self.rule_ids, self.rules.len(), words)?;
                return Ok(Some(Rule { name, ..Rule::default() }));
            }
            "property" => {
                let name = declare(&mut self.property_ids, self.properties.len(), words)?;
                self.properties.push(Vec::new());
                return Ok(Some(Rule { name, is_part: true, ..Rule::default() }));
            }
            "mode" => {
                let op = self.read_op(words).map(|op| &mut self.ops[op.0 as usize])?;
                let outputs = words.expect("computes").and_then(|()| positions(op, words, vec![]));
                return outputs.map(|outputs| op.modes.push(outputs)).map(|()| None);
            }
            other => return Err(error!(Syntax, "expected a declaration, not `{other}`")),
        };
        self.sorts.push((declare(&mut self.sort_ids, self.sorts.len(), words)?, kind));
        Ok(None)
    }

    fn add_op(&mut self, keyword: &str, words: &mut Words) -> Result<()> {
        let name = declare(&mut self.op_ids, self.ops.len(), words)?;
        let sort = if keyword == "judgment" { JUDGMENT } else { self.read_sort(words)? };
        self.expect_kind(sort, Kind::Data)?;
        words.expect(":")?;
        let mut args = Vec::new();
        while !words.is_empty() && !words.eat(";") {
            ensure!(args.len() < limits::ARITY, Limit, "more than {} arguments", limits::ARITY);
            args.push(self.read_sort(words)?);
        }
        let (covers, modes) = (vec![Vec::new(); args.len()], Vec::new());
        let mut op = Op { name, sort, args, binders: vec![], covers, declares: vec![], modes };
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
    while !words.is_empty() && !words.eat(";") {
        found.push(words.index()?);
    }
    found.sort_unstable();
    let fits = found.is_sorted_by(|a, b| a < b) && found.last() < Some(&op.args.len());
    ensure!(fits, Binder, "{} has no such argument, or one is listed twice", op.name);
    Ok(found)
}

pub(crate) fn look_up(ids: &Ids, what: &str, words: &mut Words) -> Result<u32> {
    let name = words.word()?;
    ids.get(&*name).copied().ok_or_else(|| error!(Unknown, "there is no {what} {name}"))
}

/// Reads a new name and gives it a number, which fits because a theory's length is limited.
pub(crate) fn declare(ids: &mut Ids, id: usize, words: &mut Words) -> Result<String> {
    let name = words.word()?.into_owned();
    ensure!(ids.insert(name.clone(), id as u32).is_none(), Duplicate, "{name} is declared twice");
    Ok(name)
}
