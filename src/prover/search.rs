//! The lemmas that have been proved, and the search for a proof of one more.

use super::backward::Clause;
use super::cases::Stuck;
use super::formulas::{as_atom, implication, substitute};
use super::inversion::{self, Inversion, Shape};
use super::roles::Roles;
use super::script::{Note, Proof, Reason, Step};
use super::sequent::{Introduced, Sequent};
use crate::logic::RuleId;
use crate::rocq::{Formula, Head, Model, Names, Term, Var, applied, binding};
use crate::term::OpId;
use indexmap::IndexMap;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Instant;

/// The work that one case of an induction may take, in goals tried and equations used.
const FUEL: u64 = 150_000;

/// How to start a proof.
#[derive(Clone, Default)]
pub(super) struct Method {
    /// The premise to do induction on.
    pub induction: Option<usize>,
    /// The variables that the induction hypothesis is not generalised over.
    pub fixed: Vec<Var>,
}

/// Where a search ended without a proof.
#[derive(Clone)]
pub(crate) struct OpenGoal {
    /// The judgment of the induction, and the rule whose case this is.
    pub case: Option<(Term, RuleId)>,
    /// The share of the cases that were proved before it.
    pub progress: f32,
    pub facts: Vec<Formula>,
    pub induction_hypotheses: Vec<Formula>,
    pub goal: Formula,
}

pub(super) struct Prover<'m> {
    pub model: &'m Model<'m>,
    pub roles: &'m Roles<'m>,
    pub rules: IndexMap<OpId, Vec<Clause>>,
    pub lemmas: Vec<Clause>,
    /// For judgments such as subtyping, whose plain cases say nothing.
    pub proved_inversions: Vec<Rc<Inversion>>,
    /// Those that have been asked for, each with its text.
    pub inversions: RefCell<IndexMap<Shape, (Rc<Inversion>, String)>>,
    pub inhabitants: Vec<Term>,
    pub names: RefCell<Names>,
    hypotheses: Cell<u64>,
    fuel: Cell<u64>,
    deadline: Option<Instant>,
}

impl<'m> Prover<'m> {
    pub fn new(model: &'m Model<'m>, roles: &'m Roles<'m>, deadline: Option<Instant>) -> Self {
        let clauses = |op| {
            model
                .rules_of(op)
                .map(|rule| Clause { name: rule.name.as_str().into(), formula: rule.formula() })
                .collect()
        };
        Prover {
            model,
            roles,
            rules: model.judgments().map(|op| (op, clauses(op))).collect(),
            lemmas: vec![],
            proved_inversions: vec![],
            inversions: RefCell::default(),
            inhabitants: model.inhabitants(),
            names: model.names.clone().into(),
            hypotheses: Cell::new(0),
            fuel: Cell::new(0),
            deadline,
        }
    }

    pub fn is_out_of_time(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// False once the search must give up.
    pub fn spend(&self, work: u64) -> bool {
        let left = self.fuel.get().saturating_sub(work);
        self.fuel.set(if left.is_multiple_of(256) && self.is_out_of_time() { 0 } else { left });
        self.fuel.get() > 0
    }

    /// A name that no other hypothesis has.
    pub fn hypothesis(&self, stem: &str) -> Rc<str> {
        self.hypotheses.set(self.hypotheses.get() + 1);
        format!("{stem}{}", self.hypotheses.get()).into()
    }

    pub fn inversion(&self, shape: Shape) -> Rc<Inversion> {
        let mut inversions = self.inversions.borrow_mut();
        let entry = inversions.entry(shape).or_insert_with(|| {
            let key = shape.1.map_or("any", |(_, op)| &self.model.op_names[&op]);
            let name = self
                .names
                .borrow_mut()
                .claim(&format!("{}_of_{key}", self.model.op_names[&shape.0]), &[]);
            let (inversion, text) = inversion::derive(self.model, name.into(), shape);
            (inversion.into(), text)
        });
        entry.0.clone()
    }

    pub fn prove(&self, statement: &Formula, method: &Method) -> Result<Proof, Box<OpenGoal>> {
        let Some(premise) = method.induction else {
            let mut sequent = Sequent::new(self, statement.clone());
            sequent.introduce(&mut Introduced::default());
            return self.prove_case(sequent).map_err(|stuck| open_goal(&stuck, None, 0.0));
        };
        Induction::new(self, statement, premise, &method.fixed).prove()
    }

    fn prove_case<'p>(&'p self, mut sequent: Sequent<'p>) -> Result<Proof, Stuck<'p>> {
        self.fuel.set(FUEL);
        for sort in self.roles.allocated(&sequent.goal) {
            let (avoided, mut added) = (sequent.everything(), Introduced::default());
            let name = Var::new(&self.model.stem(sort), sort);
            let fact = Formula::exists(
                vec![name.clone()],
                Term::pair(Head::Avoids, &name.term(), &Term::Var(inversion::avoided())).into(),
            );
            let pattern = sequent
                .assume(&substitute(&fact, &[(inversion::avoided(), avoided.clone())]), &mut added);
            let tactic = format!(
                "pose proof (new_name {} {}) as {pattern}",
                self.model.names_number(sort),
                self.model.argument(&avoided)
            );
            sequent.steps.push(
                Step::defining(tactic, added.names)
                    .noting(Note::Obtains(Reason::Renaming, added.atoms)),
            );
        }
        sequent.prove()
    }
}

fn open_goal(stuck: &Sequent, case: Option<(Term, RuleId)>, progress: f32) -> Box<OpenGoal> {
    let normal =
        |formula: &Formula| super::formulas::map_atoms(formula, &|atom| stuck.normal(atom));
    let is_useful = |fact: &&super::sequent::Fact| !fact.is_spent || fact.normal.is_some();
    let (inductive, plain): (Vec<_>, Vec<_>) =
        stuck.facts.iter().filter(is_useful).partition(|fact| fact.name.starts_with("IH"));
    let mut facts: Vec<Formula> = plain.iter().map(|fact| normal(&fact.formula)).collect();
    let shown = Formula::And([&facts[..], &[normal(&stuck.goal)]].concat()).free_variables();
    let is_shown = |term: &Term| term.parts().filter_map(Term::var).all(|var| shown.contains(var));
    for known in &stuck.known {
        let atom = stuck.normal(&Term::pair(Head::Fresh, &known.name, &known.term));
        if is_shown(&atom) && !facts.contains(&atom.clone().into()) {
            facts.push(atom.into());
        }
    }
    let induction_hypotheses = inductive.iter().map(|fact| normal(&fact.formula)).collect();
    Box::new(OpenGoal { case, progress, facts, induction_hypotheses, goal: normal(&stuck.goal) })
}

/// An induction on one premise of a statement.
struct Induction<'p> {
    prover: &'p Prover<'p>,
    judgment: Term,
    fixed: &'p [Var],
    /// A variable for each argument of the judgment, and what is to be shown of them.
    indices: Vec<Var>,
    motive: Formula,
    /// The steps that lead up to the cases.
    steps: Vec<Step>,
}

impl<'p> Induction<'p> {
    fn new(prover: &'p Prover<'p>, statement: &Formula, premise: usize, fixed: &'p [Var]) -> Self {
        let (model, (vars, premises, conclusion)) = (prover.model, implication(statement));
        let judgment =
            as_atom(&premises[premise]).cloned().unwrap_or_else(|| Term::new(Head::List, []));
        let (mut indices, mut values, mut equations) =
            (Vec::new(), Vec::<(Var, Term)>::new(), Vec::new());
        for arg in judgment.args() {
            let index = Var { name: prover.hypothesis("H"), sort: model.sort_of(arg) };
            match arg
                .var()
                .filter(|var| !fixed.contains(var) && values.iter().all(|pair| pair.0 != **var))
            {
                Some(var) => values.push((var.clone(), index.term())),
                None => equations.push(Formula::Atom(Term::pair(Head::Equal, &index.term(), arg))),
            }
            indices.push(index);
        }
        let general: Vec<Var> = vars
            .iter()
            .filter(|var| !fixed.contains(var) && values.iter().all(|pair| pair.0 != **var))
            .cloned()
            .collect();
        let mut hypotheses: Vec<Rc<str>> =
            premises.iter().map(|_| prover.hypothesis("H")).collect();
        let mut steps = vec![Step::new(applied(
            &applied("intros", vars.iter().map(|var| &*var.name)),
            &hypotheses,
        ))];
        let (derivation, mut others) = (hypotheses.remove(premise), premises.to_vec());
        others.remove(premise);
        let trivial = vec!["eq_refl"; equations.len()];
        let motive = substitute(
            &Formula::all(general.clone(), [equations, others].concat(), conclusion.clone()),
            &values,
        );

        let op = judgment.judgment();
        let group = model
            .judgment_groups()
            .into_iter()
            .find(|group| group.iter().any(|it| Some(*it) == op))
            .unwrap_or_default();
        let ignoring =
            |other: OpId| binding("fun", &"_ ".repeat(model.signature.op(other).args.len()));
        let own =
            format!("({}{})", binding("fun", &model.binders(&indices)), model.formula(&motive));
        let motives = group.iter().map(|&it| {
            if Some(it) == op { own.clone() } else { format!("({}True)", ignoring(it)) }
        });
        let cases = group.iter().map(|&it| {
            if Some(it) == op { "_".into() } else { format!("({}fun _ => I)", ignoring(it)) }
        });
        let args =
            judgment.args().iter().map(|arg| model.argument(arg)).chain([derivation.to_string()]);
        let principle = op.map(|op| format!("{}_strong", model.op_names[&op])).unwrap_or_default();
        let term = applied(
            &applied(&principle, motives.chain(cases).chain(args)),
            general.iter().map(|var| &*var.name),
        );
        steps.push(Step::new(format!(
            "refine ({})",
            applied(&applied(&term, trivial), &hypotheses)
        )));
        steps.push(Step::new(applied(
            if fixed.is_empty() { "clear" } else { "clear -" },
            fixed.iter().map(|var| &*var.name),
        )));
        Induction { prover, judgment, fixed, indices, motive, steps }
    }

    fn prove(mut self) -> Result<Proof, Box<OpenGoal>> {
        let (prover, model) = (self.prover, self.prover.model);
        // The general variables come in before the cases, so that bound names can avoid them.
        let mut start = Sequent::new(prover, Formula::FALSE);
        start.vars = self.fixed.to_vec();
        let (general, premises, conclusion) = implication(&self.motive);
        let renamed = start.declare(general);
        let goal =
            substitute(&Formula::all(vec![], premises.to_vec(), conclusion.clone()), &renamed);
        let avoided = start.everything();
        let (mut cases, mut patterns) = (Vec::new(), Vec::new());
        let rules = self.judgment.judgment().map_or(&[][..], |op| &model.theory.judgment(op).rules);
        let group = model
            .judgment_groups()
            .into_iter()
            .find(|group| group.iter().any(|it| Some(*it) == self.judgment.judgment()))
            .unwrap_or_default();
        for (number, id) in rules.iter().enumerate() {
            let (rule, mut sequent, mut added) =
                (&model.rules[id], start.branch(), Introduced::default());
            let values = sequent.declare(&rule.vars);
            let mut pattern: Vec<String> = values.iter().map(|pair| model.term(&pair.1)).collect();
            for premise in rule.premises.iter().map(|premise| premise.substitute(&values)) {
                let name = sequent.assume(&premise.clone().into(), &mut added);
                pattern.push(match premise.judgment() {
                    op if op == self.judgment.judgment() => {
                        let hypothesis = prover.hypothesis("IH");
                        sequent.record(hypothesis.clone(), self.about(&self.motive, &premise));
                        format!("[{name} {hypothesis}]")
                    }
                    Some(op) if group.contains(&op) => format!("[{name} _]"),
                    _ => name,
                });
            }
            for (var, _) in &rule.movable {
                let avoids = Term::pair(Head::Avoids, &var.term().substitute(&values), &avoided);
                pattern.push(sequent.assume(&avoids.into(), &mut Introduced::default()));
            }
            patterns.push(pattern.join(" "));
            sequent.goal = self.about(&goal, &rule.conclusion.substitute(&values));
            sequent.introduce(&mut added);
            let stuck = |stuck: Stuck| {
                open_goal(
                    &stuck,
                    Some((self.judgment.clone(), *id)),
                    number as f32 / rules.len() as f32,
                )
            };
            cases.push(Proof {
                rule: Some(*id),
                assumptions: added.atoms,
                ..prover.prove_case(sequent).map_err(stuck)?
            });
        }
        let introduced = applied("intros", self.indices.iter().map(|var| &*var.name)) + " Der";
        self.steps
            .push(Step::new(applied(&introduced, renamed.iter().map(|pair| model.term(&pair.1)))));
        self.steps.push(Step::new(format!("specialize (Der {})", model.argument(&avoided))));
        self.steps.push(Step::new(format!("destruct Der as [{}]", patterns.join("\n    | "))));
        Ok(Proof { steps: self.steps, cases, ..Proof::default() })
    }

    /// A formula about the indices, said of the arguments of this judgment.
    fn about(&self, formula: &Formula, judgment: &Term) -> Formula {
        substitute(
            formula,
            &self.indices.iter().cloned().zip(judgment.args().iter().cloned()).collect::<Vec<_>>(),
        )
    }
}
