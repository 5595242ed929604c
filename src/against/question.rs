//! What an implementation is asked: the inputs of a generated judgment, for its outputs or a value.

use crate::campaign::{Binding, Campaign};
use crate::notation::Mode;
use crate::source::{Diagnostic, Place, Source};
use crate::term::{OpId, SortId, Store, Term};
use crate::theory::{Atom, Condition, Pattern, Theory, Variable};
use indexmap::IndexSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// What the judgment computes, such as a type.
    Outputs,
    /// What its subject reduces to, by the `@step` judgment.
    Value,
}

/// A term for each variable of the premises. Those that are not sent are unknowns.
pub(super) type Case = Vec<Term>;

/// Where one input of the `@step` judgment comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    Variable(usize),
    /// A constant, such as the empty store.
    Empty(OpId),
}

pub(crate) struct Question {
    pub(super) campaign: Campaign,
    pub(super) judgment: Atom,
    /// The variables in the judgment's inputs, from left to right.
    pub(super) sent: Vec<usize>,
    /// The one of them that the judgment is about.
    pub(super) subject: usize,
    /// For a value, how its reduction starts.
    pub(super) start: Option<Vec<Start>>,
}

impl Question {
    /// Asks about the main premise of a campaign that has one property.
    pub fn new(campaign: Campaign, wanted: Wanted) -> Result<Question, Diagnostic> {
        let nothing = || {
            Diagnostic::new("these premises have no judgment with an input to send")
                .help("name another property, or give a judgment: `--premise '· ⊢ e : τ'`")
        };
        let judgment = campaign.generated().1.ok_or_else(nothing)?.clone();
        let args = judgment.args.iter().zip(&campaign.theory().judgment(judgment.op).outputs);
        let inputs = args.filter(|(_, is_output)| !**is_output).flat_map(|(it, _)| it.variables());
        let sent: Vec<usize> = inputs.collect::<IndexSet<_>>().into_iter().collect();
        let subject = campaign.subject_variables().filter(|it| sent.contains(it)).last();
        let subject = subject.or(sent.last().copied()).ok_or_else(nothing)?;
        let mut question = Question { campaign, judgment, sent, subject, start: None };
        if wanted == Wanted::Value {
            question.start = Some(question.reduction_start()?);
        }
        Ok(question)
    }

    fn reduction_start(&self) -> Result<Vec<Start>, Diagnostic> {
        let theory = self.theory();
        let (_, state) = theory.step.ok_or_else(|| {
            Diagnostic::new(format!("{} does not say how to take a step", theory.name))
                .help("mark its reduction `@step`; for a big-step judgment use `--premise`, without `--values`")
        })?;
        let sorts = &theory.signature.op(state).args;
        let own = self.variables()[self.subject].sort;
        let name = |sort| &theory.signature.sort(sort).name;
        let subject_at = sorts.iter().position(|&sort| sort == own).ok_or_else(|| {
            Diagnostic::new(format!("the `@step` judgment takes no term of sort {}", name(own)))
                .help("generate what it reduces, with `--property` or `--premise`")
        })?;
        let start = |(at, &sort): (usize, &SortId)| {
            let is_other = |&it: &usize| it != self.subject && self.variables()[it].sort == sort;
            let variable = Some(self.subject).filter(|_| at == subject_at);
            let variable = variable.or(self.sent.iter().copied().find(is_other));
            let empty = constants(theory, sort).next().map(Start::Empty);
            variable.map(Start::Variable).or(empty).ok_or_else(|| {
                Diagnostic::new(format!(
                    "nothing gives the {} that a reduction starts with",
                    name(sort)
                ))
            })
        };
        sorts.iter().enumerate().map(start).collect()
    }

    pub(super) fn theory(&self) -> &Theory {
        self.campaign.theory()
    }

    pub(super) fn variables(&self) -> &[Variable] {
        self.campaign.generated().0
    }

    /// The argument numbers of the judgment's outputs.
    pub(super) fn outputs(&self) -> impl Iterator<Item = usize> {
        let modes = &self.theory().judgment(self.judgment.op).outputs;
        (0..modes.len()).filter(|&at| modes[at])
    }

    pub(super) fn answer_sorts(&self) -> Vec<SortId> {
        let args = &self.theory().signature.op(self.judgment.op).args;
        match self.start {
            Some(_) => vec![self.variables()[self.subject].sort],
            None => self.outputs().map(|at| args[at]).collect(),
        }
    }

    /// The other premises that constrain a variable, such as `Σ ok`. `None` if one of them is more
    /// than a judgment about what is sent.
    pub(super) fn constraints_on(&self, variable: usize) -> Option<Vec<&Atom>> {
        let is_about_it = |it: &&Condition| {
            it.atom() != Some(&self.judgment) && it.variables().any(|other| other == variable)
        };
        let conditions = self.campaign.generated_conditions().filter(is_about_it);
        let is_closed = |it: &Condition| it.variables().all(|other| self.sent.contains(&other));
        conditions.map(|it| it.atom().filter(|_| is_closed(it))).collect()
    }

    /// One line that says what goes each way.
    pub fn describe(&self) -> String {
        let theory = self.theory();
        let mut store = theory.new_store();
        let metas: Vec<Term> =
            self.variables().iter().map(|it| store.meta(it.sort, &it.name)).collect();
        let judgment = crate::logic::instantiate_atom(&mut store, &self.judgment, &metas);
        let print = |term| theory.notation.print(&store, term);
        let sent: Vec<String> = self.sent.iter().map(|&it| print(metas[it])).collect();
        let outputs: Vec<String> =
            self.outputs().map(|at| print(store.arg(judgment, at))).collect();
        let wanted = match &outputs[..] {
            _ if self.start.is_some() => "its value".to_owned(),
            [] => "`ok`".to_owned(),
            _ => outputs.join(" and "),
        };
        format!("sending {} of {}, for {wanted}", sent.join(" and "), print(judgment))
    }

    /// The case that has these terms for what is sent.
    pub(super) fn case(
        &self,
        store: &mut Store,
        mut term: impl FnMut(&mut Store, usize) -> Term,
    ) -> Case {
        let value = |(at, variable): (usize, &Variable)| match self.sent.contains(&at) {
            true => term(store, at),
            false => store.meta(variable.sort, &format!("?{}", variable.name)),
        };
        self.variables().iter().enumerate().map(value).collect()
    }

    /// The terms that an instance of the judgment has for the variables.
    pub(super) fn values_in(&self, store: &Store, judgment: Term) -> Vec<Option<Term>> {
        let mut values = vec![None; self.variables().len()];
        let mut pairs: Vec<(&Pattern, Term)> =
            self.judgment.args.iter().zip(store.args(judgment).iter().copied()).collect();
        while let Some((pattern, term)) = pairs.pop() {
            match pattern.variable() {
                Some(variable) => values[variable] = Some(term),
                None => pairs.extend(pattern.args().iter().zip(store.args(term).iter().copied())),
            }
        }
        values
    }

    /// The case that a user gives. A binding with no name is the subject.
    pub(super) fn read_case(
        &self,
        store: &mut Store,
        given: &[Binding],
    ) -> Result<Case, Diagnostic> {
        let mut values = vec![None; self.variables().len()];
        let names = || self.sent.iter().map(|&it| self.variables()[it].name.as_str());
        for Binding { name, term } in given {
            let named = names().position(|it| it == name).map(|at| self.sent[at]);
            let variable = named.or(name.is_empty().then_some(self.subject)).ok_or_else(|| {
                Diagnostic::new(format!("`{name}` is not sent")).note(self.describe())
            })?;
            let Variable { name, sort } = &self.variables()[variable];
            let source = Source::typed(format!("<{name}>"), term);
            let parsed = self.theory().notation.parse(store, &source.text, *sort, Mode::Term);
            values[variable] = Some(parsed.map_err(|error| error.at(&Place::whole(&source)))?);
        }
        if let Some((name, _)) = names().zip(&self.sent).find(|(_, it)| values[**it].is_none()) {
            let error = Diagnostic::new(format!("this case has no `{name}`"));
            return Err(error.help(format!("add `--with '{name}=…'`")));
        }
        Ok(self.case(store, |_, at| values[at].unwrap_or(Term(0))))
    }
}

/// The constructors of a sort that have no arguments.
pub(super) fn constants(theory: &Theory, sort: SortId) -> impl Iterator<Item = OpId> {
    theory.constructors(sort).iter().copied().filter(|&op| theory.signature.op(op).args.is_empty())
}
