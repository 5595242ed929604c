//! A rule as a case, and the ways in which a proof may divide a case.

use super::binding::{close, general, open};
use super::*;

/// Above the numbers of the unknowns in a table, of which there are at most `limits::TERMS`.
const FIRST_UNKNOWN: u64 = 1 << 32;

/// Every use of a rule. Its lines are the conclusion, the premises, the conditions, and then one
/// for each binding constructor, which pairs the nameless term with the named arguments.
pub struct Template<'t> {
    pub id: RuleId,
    pub rule: &'t Rule,
    case: Case,
}

/// A line, and then an argument at each level below it.
pub type Path = Vec<usize>;

/// Divides a case into numbered cases, which together hold all of its uses that have derivations.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Action {
    /// The premise on this line is within this call, so it is within one of the call's answers.
    Premise(usize, usize),
    Condition(usize),
    /// Closes the named arguments on this line, or opens the nameless term.
    Close(usize),
    Open(usize),
    /// Two names are the same, or they differ.
    Compare(Path, Path),
    /// An unknown is made by one of the constructors of its sort.
    Split(Path),
}

impl<'t> Template<'t> {
    /// The given part of a property, or else each rule that concludes a judgment with this head.
    pub fn all(terms: &mut Terms<'t>, head: &Head, part: Option<RuleId>) -> Result<Vec<Self>> {
        let rules = (0..).map(RuleId).zip(&terms.theory.rules);
        let fits = |&(id, rule): &(RuleId, &Rule)| match rule.conclusion {
            Source::Apply(op, _) => Head::Apply(op) == *head,
            _ => Some(id) == part,
        };
        terms.spend(terms.theory.rules.len())?;
        rules.filter(fits).map(|(id, rule)| Template::new(terms, id, rule)).collect()
    }

    fn new(terms: &mut Terms, id: RuleId, rule: &'t Rule) -> Result<Self> {
        let mut builder = Builder { case: Case::default(), variables: vec![], binders: vec![] };
        builder.case.next = FIRST_UNKNOWN;
        for &sort in &rule.variables {
            builder.variables.push(builder.case.any(terms, sort, 0, None)?);
        }
        // A part of a property concludes nothing, and is asked about the values of its variables.
        let mut lines = vec![match rule.is_part {
            true => terms.make(Head::Tuple, &builder.variables)?,
            false => builder.build(terms, &rule.conclusion)?,
        }];
        lines.extend(builder.build_all(terms, &rule.premises)?);
        for (condition, _) in &rule.conditions {
            let operands = builder.build_all(terms, &condition.operands)?;
            lines.push(terms.make(Head::Tuple, &operands)?);
        }
        builder.case.lines = terms.make(Head::Tuple, &[lines, builder.binders].concat())?;
        Ok(Template { id, rule, case: builder.case })
    }

    /// The uses of the rule whose conclusion is within a call, if there may be any.
    pub fn enter(&self, terms: &mut Terms, call: &Pattern) -> Result<Option<Case>> {
        let mut case = self.case.clone();
        terms.spend(call.apart.len()).map(|()| case.fresh.extend(&call.apart))?;
        case.assume_equal(terms, call.term, terms[case.lines].args[0])?;
        case.settle(terms)
    }

    /// The cases that an action leaves possible. `table` gives a call and its answers.
    pub fn divide<'p>(
        &self,
        terms: &mut Terms,
        case: &Case,
        action: &Action,
        table: impl Fn(usize) -> (&'p Pattern, &'p [Pattern]),
    ) -> Result<Vec<(usize, Case)>> {
        let (theory, premises, mut cases) = (terms.theory, self.rule.premises.len(), Vec::new());
        let mut add = |terms: &mut Terms, learn: &dyn Fn(&mut Terms, &mut Case) -> Result<()>| {
            terms.spend(8 + case.apart.len())?;
            let mut case = case.clone();
            case.doubt = None;
            learn(terms, &mut case)?;
            case.settle(terms).map(|case| cases.push(case))
        };
        match *action {
            Action::Premise(line, call) => {
                ensure!((1..=premises).contains(&line), Reference, "line {line} is no premise");
                let (premise, (pattern, answers)) = (follow(terms, case, &[line])?, table(call));
                let is_within = case.is_within(terms, premise, pattern)?;
                ensure!(is_within, Premise, "the premise on line {line} is not within call {call}");
                for answer in answers {
                    add(terms, &|terms, case| case.assume_within(terms, premise, answer))?;
                }
            }
            Action::Condition(line) => {
                let found = self.rule.conditions.get(line.wrapping_sub(1 + premises));
                let (test, _) = found.ok_or_else(|| error!(Reference, "this is no condition"))?;
                let operands = terms[follow(terms, case, &[line])?].args.clone();
                add(terms, &|terms, case| conditions::assume(terms, case, test, &operands))?;
            }
            Action::Close(line) | Action::Open(line) => {
                let is_binder = line > premises + self.rule.conditions.len();
                ensure!(is_binder, Reference, "line {line} is no binder");
                let args = terms[follow(terms, case, &[line])?].args.clone();
                let (term, named) = (args[0], &args[1..]);
                let Head::Apply(op) = terms[term].head else { unreachable!("`general` made it") };
                add(terms, &|terms, case| {
                    if let Action::Close(_) = action {
                        let closed = close(terms, case, op, named.to_vec())?;
                        return case.assume_equal(terms, term, closed);
                    }
                    let opened = open(terms, case, op, term)?;
                    named.iter().zip(opened).try_for_each(|(&a, b)| case.assume_equal(terms, b, a))
                })?;
            }
            Action::Compare(ref left, ref right) => {
                let (a, b) = (follow(terms, case, left)?, follow(terms, case, right)?);
                let fit = terms.is_name(a) && terms.is_name(b) && terms[a].sort == terms[b].sort;
                ensure!(fit, Sort, "only two names of one sort can be compared");
                add(terms, &|terms, case| case.assume_equal(terms, a, b))?;
                add(terms, &|terms, case| terms.spend(1).map(|()| case.fresh.push((a, b))))?;
            }
            Action::Split(ref path) => {
                let term = follow(terms, case, path)?;
                let found = terms.unknown(term).filter(|it| theory.kind(it.sort) == Kind::Data);
                let it = found.ok_or_else(|| error!(Sort, "only an unknown of data splits"))?;
                terms.spend(theory.ops.len())?;
                for (op, _) in (0..).zip(&theory.ops).filter(|(_, form)| form.sort == it.sort) {
                    add(terms, &|terms, case| {
                        let made = general(terms, case, OpId(op), it.depth)?;
                        case.assume_equal(terms, made, term)
                    })?;
                }
            }
        }
        Ok(cases.into_iter().enumerate().filter_map(|(at, case)| Some((at, case?))).collect())
    }
}

fn follow(terms: &Terms, case: &Case, path: &[usize]) -> Result<Id> {
    let found = path.iter().try_fold(case.lines, |term, &at| terms[term].args.get(at).copied());
    found.ok_or_else(|| error!(Reference, "the case has no line or term at {path:?}"))
}

struct Builder {
    case: Case,
    variables: Vec<Id>,
    binders: Vec<Id>,
}

impl Builder {
    fn build_all(&mut self, terms: &mut Terms, patterns: &[Source]) -> Result<Vec<Id>> {
        patterns.iter().map(|pattern| self.build(terms, pattern)).collect()
    }

    fn build(&mut self, terms: &mut Terms, pattern: &Source) -> Result<Id> {
        let (head, args) = match *pattern {
            Source::Variable(variable) => return Ok(self.variables[variable]),
            Source::Wildcard => (Head::Wildcard, vec![]),
            Source::Literal(sort, ref words) => (Head::Constant(sort, words[..].into()), vec![]),
            Source::Apply(op, ref args) => (Head::Apply(op), self.build_all(terms, args)?),
            Source::Bind(op, ref args) => {
                let named = self.build_all(terms, args)?;
                let term = general(terms, &mut self.case, op, 0)?;
                self.binders.push(terms.make(Head::Tuple, &[&[term], &*named].concat())?);
                return Ok(term);
            }
        };
        terms.make(head, &args)
    }
}
