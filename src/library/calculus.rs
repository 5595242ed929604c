//! A loaded calculus, and the derivations that it gives.

use super::{Campaign, Error, ErrorKind, Generator, Term};
use crate::engine::Budget;
use crate::engine::{Derived, Program, Session};
use crate::notation::Mode;
use crate::present::pages::Judged;
use crate::refutation::certify_failure;
use crate::render::latex::Form;
use crate::source::{Diagnostic, Place, Source};
use crate::submission::{self, Verdict};
use crate::theory::Theory;
use crate::verdict::{Decision, Evidence, Reduction};
use std::fmt;
use std::sync::Arc;

/// A rule file, loaded. It is cheap to clone, and threads can share it.
#[derive(Clone)]
pub struct Calculus {
    pub(super) program: Arc<Program>,
}

/// A judgment that the kernel has checked, and its certificate.
#[derive(Clone)]
pub struct Derivation {
    program: Arc<Program>,
    judgment: Term,
    certificate: String,
}

impl Calculus {
    fn new(loaded: Result<Arc<Theory>, Vec<Diagnostic>>) -> Result<Calculus, Error> {
        let theory = loaded.map_err(|errors| Error::of(ErrorKind::Invalid, &errors))?;
        Ok(Calculus { program: Arc::new(Program::new(theory)) })
    }

    /// Loads the rule file at a path, or a bundled calculus such as `stlc`.
    pub fn load(path_or_name: &str) -> Result<Calculus, Error> {
        Calculus::new(Theory::load(path_or_name))
    }

    /// Loads a text as if it were the file at `path`. That names it in messages, and says where to
    /// look for the files that it extends.
    pub fn from_text(path: &str, text: &str) -> Result<Calculus, Error> {
        Calculus::new(Theory::from_text(path, &Source::typed(path, text).text))
    }

    /// Parses a term of the sort that a metavariable, such as `e`, ranges over.
    pub fn parse(&self, sort: &str, text: &str) -> Result<Term, Error> {
        let theory = self.program.theory();
        let stems = &theory.notation.grammar().stems;
        let Some(&(_, sort)) = stems.iter().find(|(stem, _)| stem == sort) else {
            let error = Diagnostic::new(format!("{} has no sort `{sort}`", theory.name));
            return Err(Error::invalid(error.suggest(sort, stems.iter().map(|it| it.0.as_str()))));
        };
        let (source, mut store) = (Source::typed("term", text), theory.new_store());
        let parsed = theory.notation.parse(&mut store, &source.text, sort, Mode::Term);
        let term = parsed.map_err(|error| Error::invalid(error.at(&Place::whole(&source))))?;
        Ok(Term::copy(theory, &store, term))
    }

    /// Derives a judgment, in which `?` is an unknown. The error says why there is no derivation.
    ///
    /// ```
    /// use gavel::{Calculus, ErrorKind};
    ///
    /// let stlc = Calculus::load("stlc")?;
    /// let typing = stlc.derive("⊢ λx:Bool. x : ?")?;
    /// assert_eq!(typing.judgment().to_string(), "· ⊢ λx:Bool. x : Bool → Bool");
    /// assert_eq!(stlc.derive("⊢ true true : ?").unwrap_err().kind(), ErrorKind::Rejected);
    /// # Ok::<(), gavel::Error>(())
    /// ```
    pub fn derive(&self, goal: &str) -> Result<Derivation, Error> {
        let mut engine = Session::new(&self.program);
        let goal = crate::engine::read_goal(&mut engine, &Source::typed("goal", goal))
            .map_err(Error::invalid)?;
        let derived = match Decision::of(&mut engine, goal, Budget::GOAL, Evidence::Assumed) {
            Decision::Derived(derived) => derived,
            Decision::NotDerivable { why, grounds } => {
                return Err(Error::of(ErrorKind::Rejected, &[why]).resting_on(grounds.evidence));
            }
            Decision::Inconclusive(why) => return Err(Error::of(ErrorKind::Inconclusive, &[why])),
        };
        Ok(Derivation {
            program: self.program.clone(),
            judgment: Term::copy(self.program.theory(), engine.store(), derived.judgment()),
            certificate: engine.certificate_text(&[derived]),
        })
    }

    /// Shows that no instance of a judgment is derivable, and gives the text of a `.refutation` file
    /// that the [`refuter`](crate::refuter) has accepted. Failing to find one shows nothing.
    ///
    /// The search gives up after `work` units. Most goals take under 100,000, and ten million take
    /// about a second.
    ///
    /// ```
    /// let stlc = gavel::Calculus::load("stlc")?;
    /// stlc.check(&stlc.refute("⊢ λx:Bool. x x : ?", 100_000)?, None)?;
    /// assert!(stlc.refute("⊢ λx:Bool. x : ?", 100_000).is_err());
    /// # Ok::<(), gavel::Error>(())
    /// ```
    pub fn refute(&self, goal: &str, work: u64) -> Result<String, Error> {
        let mut engine = Session::new(&self.program);
        let goal = crate::engine::read_goal(&mut engine, &Source::typed("goal", goal))
            .map_err(Error::invalid)?;
        let found = certify_failure(self.program.theory(), engine.store(), goal, work);
        let none = || Error::new(ErrorKind::Inconclusive, "no refutation was found".to_owned());
        found.map(|refutation| refutation.text().to_owned()).ok_or_else(none)
    }

    /// Reduces a term by the `@step` judgment until no step applies. The kernel checks each step.
    ///
    /// If that judgment has several inputs, so do the text and the result.
    pub fn eval(&self, text: &str) -> Result<Term, Error> {
        let mut engine = Session::new(&self.program);
        let state = crate::engine::read_state(&mut engine, &Source::typed("term", text))
            .map_err(Error::invalid)?;
        let reduction =
            Reduction::run(&mut engine, state, None, Evidence::Assumed, &mut |_, _, _| ());
        if let Some(unfinished) = reduction.unfinished() {
            return Err(Error::of(ErrorKind::Inconclusive, &[unfinished]));
        }
        let result = match engine.store().args(reduction.state) {
            &[only] => only,
            _ => reduction.state,
        };
        Ok(Term::copy(self.program.theory(), engine.store(), result))
    }

    /// Checks a written derivation, certificate or refutation, and that it concludes `claim` if there is one.
    /// The error lists every wrong step.
    ///
    /// ```
    /// let stlc = gavel::Calculus::load("stlc")?;
    /// stlc.check("⊢ true : Bool by T-True {}", Some("⊢ true : Bool"))?;
    /// assert!(stlc.check("⊢ true : Bool by T-False {}", None).is_err());
    /// # Ok::<(), gavel::Error>(())
    /// ```
    pub fn check(&self, text: &str, claim: Option<&str>) -> Result<(), Error> {
        let read =
            |claim| submission::Claim::read(self.program.theory(), &Source::typed("claim", claim));
        let claim = claim.map(read).transpose().map_err(Error::invalid)?;
        let source = Source::typed("derivation", text);
        let report = submission::grade(&self.program, &source, claim.as_ref(), false);
        let kinds = [
            None,
            Some(ErrorKind::Rejected),
            Some(ErrorKind::Invalid),
            Some(ErrorKind::Inconclusive),
        ];
        let kind = Verdict::ALL.iter().zip(kinds).find(|(verdict, _)| **verdict == report.verdict);
        let texts: Vec<String> = report.messages.into_iter().map(|message| message.text).collect();
        kind.and_then(|(_, kind)| kind)
            .map_or(Ok(()), |kind| Err(Error::new(kind, texts.join("\n"))))
    }

    /// A generator of values for which these premises hold: one a line, as above a property's bar.
    pub fn generator(&self, premises: &str) -> Result<Generator, Error> {
        Generator::new(self.program.theory(), premises)
    }

    /// A campaign that tests the rule file's properties.
    pub fn campaign(&self) -> Campaign {
        Campaign::new(self.program.theory().clone())
    }

    /// The core theory, against which [`kernel`](crate::kernel) checks certificates.
    pub fn core(&self) -> String {
        self.program.theory().core()
    }
}

impl fmt::Debug for Calculus {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Calculus").field(&self.program.theory().name).finish()
    }
}

impl Derivation {
    /// What was derived, with the goal's unknowns filled in.
    pub fn judgment(&self) -> &Term {
        &self.judgment
    }

    /// The text of a `.cert` file that claims the judgment.
    pub fn certificate(&self) -> &str {
        &self.certificate
    }

    /// The derivation as people write it, which [`Calculus::check`] reads. It is an error if that would
    /// be too large.
    ///
    /// ```
    /// let typing = gavel::Calculus::load("stlc")?.derive("⊢ true : ?")?;
    /// assert_eq!(typing.to_text()?, "· ⊢ true : Bool by T-True {}\n");
    /// assert!(typing.to_html()?.contains("T-True") && typing.to_latex()?.contains("T-True"));
    /// # Ok::<(), gavel::Error>(())
    /// ```
    pub fn to_text(&self) -> Result<String, Error> {
        self.show(|engine, roots| engine.derivation_text(roots))
    }

    /// Its tree as a page that needs no other file.
    pub fn to_html(&self) -> Result<String, Error> {
        self.show(|engine, roots| Ok(Judged::derived(engine, roots)?.html()))
    }

    /// Its tree as a LaTeX document.
    pub fn to_latex(&self) -> Result<String, Error> {
        self.show(|engine, roots| Ok(Judged::derived(engine, roots)?.latex(Form::Document)))
    }

    fn show(
        &self,
        write: impl FnOnce(&mut Session, &[Derived]) -> Result<String, Diagnostic>,
    ) -> Result<String, Error> {
        let mut engine = Session::new(&self.program);
        let roots = submission::replay(&mut engine, &Source::new("derivation", &self.certificate));
        let roots =
            roots.ok_or_else(|| Diagnostic::new("it is too large to read back").past_limit());
        roots.and_then(|roots| write(&mut engine, &roots)).map_err(Error::invalid)
    }
}

impl fmt::Debug for Derivation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Derivation").field(&self.judgment).finish()
    }
}
