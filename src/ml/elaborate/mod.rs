//! Infers and checks types, and makes the program explicit. `docs/ml.md` gives the rules.

mod annotations;
mod applications;
mod basis;
mod classes;
mod coverage;
mod datatypes;
mod environment;
mod errors;
mod existentials;
mod expressions;
mod functions;
mod library;
mod modules;
mod patterns;
mod scan;
mod staging;
mod values;

use super::syntax::{Declaration, DeclarationKind};
use super::typed::{Binding, Expression, Program, Report, Reported, Service, Variable};
use super::types::{Demand, Equations, Head, Scheme, Type, Types};
use super::{Calculus, Failure};
use crate::source::{Diagnostic, Place, Source, Span};
use environment::{Environment, Mark, Meaning, Value};
use rustc_hash::FxHashMap;
use std::sync::Arc;

type Checked<T> = Result<T, Failure>;

/// Types can grow exponentially in the length of a program.
const MAX_TYPE_PARTS: usize = 1_000_000;

/// So can the copies that are made of signatures and functors.
const MAX_COPIED_PARTS: usize = 200_000;

/// Elaborates a program together with the parts of the prelude that it uses.
pub(super) fn elaborate(
    source: &Arc<Source>,
    declarations: &[Declaration],
    calculus: Calculus,
) -> Checked<(Program, Vec<Diagnostic>)> {
    let mut elaborator = Elaborator::new(source, calculus);
    let mut bindings = Vec::new();
    for declaration in declarations {
        let (mark, before) = (elaborator.environment.mark(), bindings.len());
        let mut steps = Vec::new();
        elaborator.outer_declaration(declaration, &mut steps)?;
        elaborator.lower(&steps, &mut bindings);
        elaborator.admit_globals(mark, &declaration.span)?;
        if bindings.len() > before && !matches!(declaration.kind, DeclarationKind::Class(_)) {
            bindings.push(elaborator.report(mark, &declaration.span));
        }
    }
    elaborator.finish(bindings)
}

struct Elaborator {
    calculus: Calculus,
    source: Arc<Source>,
    types: Types,
    environment: Environment,
    library: library::Library,
    /// How many scopes of type variables are open.
    level: u32,
    variables: Vec<String>,
    aliases: Vec<(Variable, Variable)>,
    functions: Vec<(Variable, String)>,
    exceptions: Vec<(String, Option<Type>)>,
    classes: FxHashMap<Head, classes::ClassInfo>,
    reports: Vec<Report>,
    /// Records that `#label` or `...` has left partly known.
    flexible: Vec<(Type, Place)>,
    /// Matches whose coverage is checked once all types are known.
    matches: Vec<coverage::Question>,
    /// The type constructors that the current declaration or specification has made.
    new_types: Vec<Head>,
    is_in_functor: bool,
    /// How many parts of modules have been copied.
    copied: usize,
}

/// What is in scope at some point, to go back to.
struct Checkpoint {
    mark: Mark,
    level: u32,
    equations: Equations,
}

impl Elaborator {
    fn new(source: &Arc<Source>, calculus: Calculus) -> Self {
        let mut types = Types::new();
        let library = library::Library::new(types.end());
        let mut elaborator = Self {
            calculus,
            source: Arc::clone(source),
            types,
            environment: Environment::default(),
            library,
            level: 0,
            variables: Vec::new(),
            aliases: Vec::new(),
            functions: Vec::new(),
            exceptions: Vec::new(),
            classes: FxHashMap::default(),
            reports: Vec::new(),
            flexible: Vec::new(),
            matches: Vec::new(),
            new_types: Vec::new(),
            is_in_functor: false,
            copied: 0,
        };
        elaborator.declare_builtins();
        elaborator
    }

    fn place(&self, span: &Span) -> Place {
        Place::new(&self.source, span.clone())
    }

    fn require_room(&self, span: &Span) -> Checked<()> {
        let message = if self.types.count() > MAX_TYPE_PARTS {
            format!("the program's types have more than {MAX_TYPE_PARTS} parts")
        } else if self.copied > MAX_COPIED_PARTS {
            format!("the program's modules expand to more than {MAX_COPIED_PARTS} parts")
        } else {
            return Ok(());
        };
        Err(Failure::Inconclusive(self.error(span, message)))
    }

    fn unknown(&mut self) -> Type {
        self.types.unknown(self.level, Demand::None)
    }

    fn base(&mut self, head: Head) -> Type {
        self.types.apply(head, [])
    }

    fn unit(&mut self) -> Type {
        self.types.tuple(&[])
    }

    fn variable(&mut self, name: &str) -> Variable {
        self.variables.push(name.to_owned());
        Variable(self.variables.len() - 1)
    }

    fn bind(&mut self, name: &str, scheme: impl Into<Scheme>, access: Expression) {
        let value = Value { scheme: scheme.into(), meaning: Meaning::Variable(access) };
        self.environment.values.bind(name, value);
    }

    fn checkpoint(&self) -> Checkpoint {
        let equations = self.types.equations.clone();
        Checkpoint { mark: self.environment.mark(), level: self.level, equations }
    }

    fn restore(&mut self, checkpoint: Checkpoint) {
        self.environment.restore(checkpoint.mark);
        self.level = checkpoint.level;
        self.types.equations = checkpoint.equations;
    }

    /// Runs `inner`, and then forgets the names, types and equations that it brought into scope.
    fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let checkpoint = self.checkpoint();
        let result = inner(self)?;
        self.restore(checkpoint);
        Ok(result)
    }

    fn declaration(&mut self, declaration: &Declaration, out: &mut Vec<Binding>) -> Checked<()> {
        self.admit_declaration(declaration)?;
        match &declaration.kind {
            DeclarationKind::Val(variables, bindings) => self.values(variables, bindings, out),
            DeclarationKind::Fun(variables, bindings) => {
                self.functions(variables, bindings, None, out)
            }
            DeclarationKind::Type(abbreviations) => self.abbreviations(abbreviations),
            DeclarationKind::Datatype(datatypes, more) => self.datatypes(datatypes, more),
            DeclarationKind::Typecon(typecons) => self.typecons(typecons),
            DeclarationKind::Exception(exceptions) => self.exceptions(exceptions, out),
            DeclarationKind::Class(class) => {
                self.refuse_in_functor(&declaration.span, "a class")?;
                self.class(class, out)
            }
            DeclarationKind::Replication(name, old) => self.replicate(name, old),
            DeclarationKind::Abstype(datatypes, more, body) => {
                crate::term::recurse(|| self.abstype(datatypes, more, body, out))
            }
            DeclarationKind::Open(names) => self.open_structures(names),
            DeclarationKind::Structures(_)
            | DeclarationKind::Functors(_)
            | DeclarationKind::Signatures(_) => {
                let message = "a module cannot be declared inside an expression or an `abstype`";
                Err(Failure::Unreadable(self.error(&declaration.span, message)))
            }
            DeclarationKind::Local(hidden, shown) => crate::term::recurse(|| {
                let start = self.environment.mark();
                hidden.iter().try_for_each(|inner| self.declaration(inner, out))?;
                let end = self.environment.mark();
                shown.iter().try_for_each(|inner| self.declaration(inner, out))?;
                self.environment.hide(start, end);
                Ok(())
            }),
        }
    }

    /// Adds the variables that were bound since `mark` to the program's result.
    fn report(&mut self, mark: Mark, span: &Span) -> Binding {
        let (mut bindings, mut values, mut types) = (Vec::new(), Vec::new(), Vec::new());
        for (name, value) in self.environment.values.entries()[mark.values..].iter().cloned() {
            let Meaning::Variable(access) = value.meaning else { continue };
            let whole = self.types.forall(&value.scheme);
            let visible = self.types.confine(whole, 0).ok();
            values.extend(visible.map(|_| access));
            types.extend(visible);
            bindings.push(Reported { name, scheme: value.scheme, has_value: visible.is_some() });
        }
        self.reports.push(Report { place: self.place(span), bindings });
        Binding::Report(Expression::Tuple(values), self.types.tuple(&types))
    }

    fn finish(mut self, bindings: Vec<Binding>) -> Checked<(Program, Vec<Diagnostic>)> {
        let mut services = Vec::new();
        for (service, trigger, name) in
            [(Service::FirstOrder, "HOASlift", "h2f"), (Service::Output, "print", "Gavel.output")]
        {
            if self.library.has_elaborated(trigger)
                && let Some(Value { scheme, meaning: Meaning::Variable(access) }) =
                    self.library_value(name)?
            {
                self.library.bindings.push(Binding::Report(access, self.types.forall(&scheme)));
                services.push(service);
            }
        }
        self.types.equations = Equations::default();
        if let Some((type_, place)) =
            self.flexible.iter().find(|f| self.types.fields(f.0).is_none())
        {
            return Err(self.unresolved_record(*type_, place));
        }
        self.types.settle();
        let questions = std::mem::take(&mut self.matches);
        let mut warnings: Vec<_> = questions
            .iter()
            .flat_map(|question| coverage::check(&mut self.types, question))
            .collect();
        warnings.sort_by_key(|warning| warning.place.as_ref().map(|place| place.span.start));
        self.types.equations = Equations::default();
        let Some(representations) = self.types.representations(MAX_TYPE_PARTS) else {
            let message = format!("the program's types have more than {MAX_TYPE_PARTS} parts");
            return Err(Failure::Inconclusive(Diagnostic::new(message)));
        };
        let classes = self.types.heads().filter_map(|head| self.classes.remove(&head));
        let program = Program {
            classes: classes.map(|class| (class.path, class.parent)).collect(),
            types: self.types,
            variables: self.variables,
            aliases: self.aliases,
            functions: self.functions,
            exceptions: self.exceptions,
            representations,
            bindings: self.library.bindings.into_iter().chain(bindings).collect(),
            reports: self.reports,
            services,
        };
        Ok((program, warnings))
    }
}
