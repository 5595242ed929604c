//! Algorithm TC, of the paper's appendix A.3. It has one case for each typing rule.
//!
//! The paper threads a substitution through the cases; here variables are solved in place.

use super::types::{Level, Reading, Type, Types};
use crate::engine::Budget;
use crate::ml::target::Target;
use crate::term::{Replace, Term, Terms, recurse};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A set of assumptions: the index of the last among [`Inference::assumptions`], if it has any.
pub(super) type Context = Option<usize>;

pub(super) struct Assumption {
    pub earlier: Context,
    pub name: Term,
    pub meaning: Meaning,
}

pub(super) enum Meaning {
    /// A type, and the variables in it that are generalised.
    Variable(Type, Vec<Type>),
    /// The scheme of its datatype, and its own types.
    Constructor(Term, Constructor),
}

#[derive(Clone)]
pub(super) struct Constructor {
    parameters: Vec<Type>,
    hidden: Vec<Type>,
    component: Type,
    result: Type,
}

/// One use of a typing rule.
pub(super) struct Typing {
    pub rule: &'static str,
    pub context: Context,
    pub term: Term,
    pub type_: Type,
    /// Indices among [`Inference::typings`].
    pub premises: SmallVec<[usize; 3]>,
}

pub(super) struct Inference<'a, 'p> {
    pub types: Types<'a, 'p>,
    pub assumptions: Vec<Assumption>,
    /// Each comes after its premises.
    pub typings: Vec<Typing>,
}

#[derive(Clone, Copy)]
struct Scope {
    context: Context,
    level: Level,
}

impl Scope {
    fn deeper(self) -> Self {
        Self { level: self.level + 1, ..self }
    }
}

type Premises = SmallVec<[usize; 3]>;

impl<'a, 'p> Inference<'a, 'p> {
    pub fn new(target: &'a mut Target<'p>) -> Self {
        Self { types: Types::new(target), assumptions: Vec::new(), typings: Vec::new() }
    }

    /// The principal type of a closed term, if it has a type.
    pub fn infer(&mut self, term: Term) -> Option<Type> {
        self.premise(Scope { context: None, level: 0 }, term, &mut Premises::new())
    }

    /// Infers a term's type, and adds its typing to `premises`.
    fn premise(&mut self, scope: Scope, term: Term, premises: &mut Premises) -> Option<Type> {
        let mut own = Premises::new();
        let (rule, type_) = recurse(|| self.by_rule(scope, term, &mut own))?;
        premises.push(self.typings.len());
        self.typings.push(Typing { rule, context: scope.context, term, type_, premises: own });
        Some(type_)
    }

    fn by_rule(
        &mut self,
        scope: Scope,
        term: Term,
        premises: &mut Premises,
    ) -> Option<(&'static str, Type)> {
        let (form, args) = self.types.target.form(term);
        let (form, args) = (form.to_owned(), Terms::from_slice(args));
        Some(match (form.as_str(), &args[..]) {
            ("x", &[name]) => {
                let Meaning::Variable(type_, variables) = self.meaning(scope, name)? else {
                    return None;
                };
                let (type_, variables) = (*type_, variables.clone());
                let mut fresh = self.fresh(&variables, scope);
                ("VAR", self.types.substitute(type_, &mut fresh))
            }
            ("(_,_)", &[left, right]) => {
                let left = self.premise(scope, left, premises)?;
                let right = self.premise(scope, right, premises)?;
                ("PAIR", self.types.binary("_×_", left, right))
            }
            ("__", &[function, argument]) => {
                let function = self.premise(scope, function, premises)?;
                let argument = self.premise(scope, argument, premises)?;
                let result = self.types.variable(scope.level);
                let wanted = self.function(argument, result);
                self.require(function, wanted)?;
                ("APPL", result)
            }
            ("λ_._", &[name, body]) => {
                let parameter = self.types.variable(scope.level);
                let inner = self.assume(scope, name, Meaning::Variable(parameter, Vec::new()));
                let body = self.premise(inner, body, premises)?;
                ("ABS", self.function(parameter, body))
            }
            ("let_=_in_", &[name, bound, body]) => {
                let type_ = self.premise(scope.deeper(), bound, premises)?;
                let variables = self.types.variables_beyond(type_, scope.level);
                let inner = self.assume(scope, name, Meaning::Variable(type_, variables));
                ("LET", self.premise(inner, body, premises)?)
            }
            ("data_in_", &[scheme, body]) => {
                let inner = self.declare(scope, scheme)?;
                ("DATA", self.premise(inner, body, premises)?)
            }
            ("K", &[name]) => {
                let Constructor { component, result, .. } = self.constructor(scope, name)?;
                ("CONS", self.function(component, result))
            }
            ("is_", &[name]) => {
                let (tested, truth) = (self.constructor(scope, name)?.result, self.base("bool"));
                ("TEST", self.function(tested, truth))
            }
            ("let__=_in_", &[tag, name, package, body]) => {
                let constructor = self.constructor(scope.deeper(), tag)?;
                let package = self.premise(scope.deeper(), package, premises)?;
                self.require(constructor.result, package)?;
                let component = self.skolemise(scope, &constructor);
                let variables = self.types.variables_beyond(component, scope.level);
                let meaning = Meaning::Variable(component, variables);
                let inner = self.assume(scope.deeper(), name, meaning);
                let body = self.premise(inner, body, premises)?;
                // Unification has already kept the Skolem constructors out of the assumptions.
                self.types.confine(body, scope.level).then_some(("PAT", body))?
            }
            ("if_then_else_", &[test, yes, no]) => {
                let (test, truth) = (self.premise(scope, test, premises)?, self.base("bool"));
                self.require(test, truth)?;
                let yes = self.premise(scope, yes, premises)?;
                let no = self.premise(scope, no, premises)?;
                self.require(yes, no)?;
                ("IF", yes)
            }
            ("b", _) => ("LITERAL", self.constant(term)?),
            ("o", &[operation]) => match self.polymorphic_operation(scope, operation) {
                Some(type_) => ("PRIMITIVE", type_),
                None => ("PRIMITIVE", self.constant(term)?),
            },
            _ => return None,
        })
    }

    fn require(&mut self, left: Type, right: Type) -> Option<()> {
        self.types.unify(left, right).then_some(())
    }

    fn function(&mut self, domain: Type, range: Type) -> Type {
        self.types.binary("_→_", domain, range)
    }

    fn base(&mut self, name: &'static str) -> Type {
        let term = self.types.target.make("τ", name, &[]);
        self.types.read(term, &mut Reading::default())
    }

    /// The type that the rules give a constant that has only one.
    fn constant(&mut self, term: Term) -> Option<Type> {
        let target = &mut *self.types.target;
        let (context, sort) = (target.make("A", "·", &[]), target.sort("τ"));
        let unknown = target.engine.store_mut().meta(sort, "?");
        let goal = target.make("judgment", "_⊢_:_", &[context, term, unknown]);
        let derived = target.engine.derive(goal, Budget::GOAL).ok()?.derived()?;
        let type_ = target.engine.store().arg(derived.judgment(), 2);
        Some(self.types.read(type_, &mut Reading::default()))
    }

    fn polymorphic_operation(&mut self, scope: Scope, operation: Term) -> Option<Type> {
        let [a, b] = [(); 2].map(|()| self.types.variable(scope.level));
        let (domain, range) = match self.types.target.form(operation).0 {
            "fst" => (self.types.binary("_×_", a, b), a),
            "snd" => (self.types.binary("_×_", a, b), b),
            "fix" => (self.function(a, a), a),
            "fail" => (self.base("string"), a),
            "equal" => (self.types.binary("_×_", a, a), self.base("bool")),
            _ => return None,
        };
        Some(self.function(domain, range))
    }

    fn assume(&mut self, scope: Scope, name: Term, meaning: Meaning) -> Scope {
        self.assumptions.push(Assumption { earlier: scope.context, name, meaning });
        Scope { context: Some(self.assumptions.len() - 1), ..scope }
    }

    fn meaning(&self, scope: Scope, name: Term) -> Option<&Meaning> {
        let indices = std::iter::successors(scope.context, |&at| self.assumptions[at].earlier);
        let found = indices.map(|at| &self.assumptions[at]).find(|each| each.name == name);
        found.map(|assumption| &assumption.meaning)
    }

    fn fresh(&mut self, variables: &[Type], scope: Scope) -> FxHashMap<Type, Type> {
        variables.iter().map(|&old| (old, self.types.variable(scope.level))).collect()
    }

    /// A constructor's types, with new variables for all of its own.
    fn constructor(&mut self, scope: Scope, name: Term) -> Option<Constructor> {
        let Meaning::Constructor(_, constructor) = self.meaning(scope, name)? else { return None };
        let Constructor { parameters, hidden, component, result } = constructor.clone();
        let mut fresh = self.fresh(&[&parameters[..], &hidden].concat(), scope);
        let mut renew = |type_| self.types.substitute(type_, &mut fresh);
        Some(Constructor {
            parameters: parameters.into_iter().map(&mut renew).collect(),
            hidden: hidden.into_iter().map(&mut renew).collect(),
            component: renew(component),
            result: renew(result),
        })
    }

    /// The paper's `skolem`.
    fn skolemise(&mut self, scope: Scope, constructor: &Constructor) -> Type {
        let Constructor { hidden, component, .. } = constructor;
        let mut arguments = self.types.variables_beyond(*component, scope.level);
        arguments.retain(|variable| !hidden.contains(variable));
        let skolem = |&variable: &Type| (variable, self.types.skolem(&arguments, scope.level + 1));
        let mut skolems = hidden.iter().map(skolem).collect();
        self.types.substitute(*component, &mut skolems)
    }

    /// Assumes each constructor of a datatype, if its scheme is closed.
    fn declare(&mut self, mut scope: Scope, scheme: Term) -> Option<Scope> {
        let (names, datatype) = self.quantified(scheme);
        let target = &*self.types.target;
        let ("(μ_._)", &[itself, mut sum]) = target.form(datatype) else { return None };
        let (store, sorts) = (target.engine.store(), [target.sort("α"), target.sort("κ")]);
        let is_loose = |part| sorts.contains(&store.sort(part)) && store.is_free(part, scheme);
        if store.subterms(scheme).into_iter().any(is_loose) {
            return None;
        }
        let mut summands = Vec::new();
        while let &[earlier, summand] = store.args(sum) {
            summands.push([store.arg(summand, 0), store.arg(summand, 1)]);
            sum = earlier;
        }
        let mut reading = Reading::default();
        let parameters = self.bind(&names, &mut reading);
        let result = self.types.read(datatype, &mut reading.clone());
        let variable = self.types.named(itself);
        let unfold = Replace::Variables(self.types.store().op(variable)?);
        for [name, component] in summands.into_iter().rev() {
            let component = self.types.store().substitute(component, unfold, &[(itself, datatype)]);
            let ((names, component), mut reading) = (self.quantified(component), reading.clone());
            let hidden = self.bind(&names, &mut reading);
            let component = self.types.read(component, &mut reading);
            let own = Constructor { parameters: parameters.clone(), hidden, component, result };
            scope = self.assume(scope, name, Meaning::Constructor(scheme, own));
        }
        Some(scope)
    }

    /// The bound names and the body of a σ or an η.
    fn quantified(&mut self, term: Term) -> (Terms, Term) {
        let store = self.types.store();
        match *store.args(term) {
            [names, body] => (store.declared(names), body),
            _ => (Terms::new(), store.arg(term, 0)),
        }
    }

    fn bind(&mut self, names: &[Term], reading: &mut Reading) -> Vec<Type> {
        let bind = |&name: &Term| {
            let variable = self.types.variable(0);
            reading.insert(self.types.named(name), variable);
            variable
        };
        names.iter().map(bind).collect()
    }
}
