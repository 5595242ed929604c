//! A table, and the check that it is closed under the rules.

use super::*;

pub struct Call {
    pub pattern: Pattern,
    pub answers: Vec<Pattern>,
    /// The first step for each rule that the call does not rule out.
    pub proofs: HashMap<RuleId, usize>,
    /// A claim has no answers.
    pub is_claim: bool,
    /// For a claim about a part of a property: the property, the part's number, and its rule.
    pub part: Option<(String, usize, RuleId)>,
    pub line: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Step {
    /// The conclusion is within this answer of the call.
    Answer(usize),
    /// An action, and an earlier step for each case that it leaves.
    Divide(Action, BTreeMap<usize, usize>),
}

#[derive(Default)]
pub struct Table {
    pub terms: Vec<Id>,
    pub calls: Vec<Call>,
    /// Each with its line.
    pub steps: Vec<(Step, usize)>,
}

impl Table {
    pub fn check(&self, terms: &mut Terms) -> Result<()> {
        let mut known = HashMap::new();
        for call in &self.calls {
            let (mut line, head) = (call.line, terms[call.pattern.term].head.clone());
            if call.part.is_some() || !known.contains_key(&head) {
                let part = call.part.as_ref().map(|it| it.2);
                known.insert(head.clone(), Template::all(terms, &head, part)?);
            }
            let mut rules = known[&head].iter();
            let checked = rules.try_for_each(|rule| self.run(terms, call, rule, &mut line));
            checked.map_err(|error| error.at(line, false))?;
        }
        Ok(())
    }

    /// Checks that a rule gives a call nothing but its answers. `line` is left at any fault.
    fn run(&self, terms: &mut Terms, call: &Call, rule: &Template, line: &mut usize) -> Result<()> {
        let (name, first) = (&rule.rule.name, call.proofs.get(&rule.id));
        let table = |call: usize| (&self.calls[call].pattern, &*self.calls[call].answers);
        let entered = rule.enter(terms, &call.pattern)?;
        let mut pending = Vec::from_iter(entered.map(|case| (case, first, call.line)));
        while let Some((case, step, from)) = pending.pop() {
            *line = step.map_or(from, |&step| self.steps[step].1);
            match step.map(|&step| &self.steps[step].0) {
                None => return Err(error!(Open, "a case of rule {name} is left with no step")),
                Some(&Step::Answer(number)) => {
                    ensure!(number < call.answers.len(), Reference, "the call has no such answer");
                    let conclusion = terms[case.lines].args[0];
                    let fits = case.is_within(terms, conclusion, &call.answers[number])?;
                    ensure!(fits, Claim, "what rule {name} concludes is not within the answer");
                }
                Some(Step::Divide(action, next)) => {
                    let cases = rule.divide(terms, &case, action, table)?.into_iter();
                    pending.extend(cases.map(|(number, case)| (case, next.get(&number), *line)));
                }
            }
        }
        Ok(())
    }
}
