//! Writes terms and formulas in Rocq's syntax.

use super::model::Model;
use super::term::{Formula, Head, LIST, Side, Term, Var};
use crate::term::SortId;

/// A function and its arguments, with no parentheses around them.
pub(crate) fn applied(function: &str, args: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    args.into_iter().fold(function.to_owned(), |all, arg| all + " " + arg.as_ref())
}

/// `forall` or `fun` and its binders, or nothing if there are none.
pub(crate) fn binding(keyword: &str, binders: &str) -> String {
    match (binders.trim(), keyword) {
        ("", _) => String::new(),
        (binders, "fun") => format!("fun {binders} => "),
        (binders, _) => format!("{keyword} {binders}, "),
    }
}

/// A proof that `function` gives equal results for arguments that these proofs show to be equal.
pub(crate) fn congruence(function: &str, proofs: impl IntoIterator<Item = String>) -> String {
    proofs
        .into_iter()
        .fold(format!("(eq_refl {function}"), |all, proof| format!("{all} <*> {proof}"))
        + ")"
}

impl Model<'_> {
    pub fn sort_name(&self, sort: SortId) -> &str {
        if sort == LIST { "list tree" } else { &self.sort_names[sort.index()] }
    }

    /// Variables with their types, as in `(x : Tx) (e1 e2 : Te)`.
    pub fn binders(&self, vars: &[Var]) -> String {
        let run = |run: &[Var]| {
            let names: Vec<&str> = run.iter().map(|var| &*var.name).collect();
            format!("({} : {})", names.join(" "), self.sort_name(run[0].sort))
        };
        vars.chunk_by(|a, b| a.sort == b.sort).map(run).collect::<Vec<_>>().join(" ")
    }

    /// A term that can stand as an argument.
    pub fn argument(&self, term: &Term) -> String {
        if term.args().is_empty() { self.term(term) } else { format!("({})", self.term(term)) }
    }

    pub fn term(&self, term: &Term) -> String {
        let (head, args) = match term {
            Term::Var(var) => return var.name.to_string(),
            Term::Unknown(..) => return "_".into(),
            Term::Apply(head, args) => (head, args),
        };
        let shown = || args.iter().map(|arg| self.argument(arg));
        let function: &str = match head {
            Head::Literal(_, text) => text,
            Head::Equal => return format!("{} = {}", self.term(&args[0]), self.term(&args[1])),
            Head::Differ => return format!("{} <> {}", self.term(&args[0]), self.term(&args[1])),
            Head::List => return self.list(args),
            Head::Swap => {
                return format!(
                    "ren ({}) {}",
                    applied("swap", shown().take(2)),
                    self.argument(&args[2])
                );
            }
            Head::Side(Side::Computes(function)) => {
                return format!(
                    "{} = Some {}",
                    applied(function, shown().skip(1)),
                    self.argument(&args[0])
                );
            }
            Head::Side(Side::Substituted(kind)) => &format!("substituted {kind}"),
            Head::Side(Side::Unlike(mask)) => &format!("unlike {mask}"),
            Head::Side(Side::Compares(function)) => function,
            Head::Side(Side::Occurs) => "occurs",
            Head::Side(Side::AllFresh) => "all_fresh",
            Head::Side(Side::Renamed) => "renamed",
            Head::Constructor(op) | Head::Judgment(op) => &self.op_names[op],
            Head::Bind => "bind",
            Head::Binds => "binds",
            Head::Sub(_) => "sub",
            Head::Fresh => "fresh",
            Head::Avoids => "avoids",
        };
        applied(function, shown())
    }

    fn list(&self, entries: &[Term]) -> String {
        let rest = entries.last().filter(|last| self.sort_of(last) == LIST);
        let entries = &entries[..entries.len() - usize::from(rest.is_some())];
        let front: String =
            entries.iter().map(|entry| format!("enc {} :: ", self.argument(entry))).collect();
        front + &rest.map_or("nil".into(), |rest| self.term(rest))
    }

    /// A formula that can stand as an operand of any connective.
    pub fn operand(&self, formula: &Formula) -> String {
        if formula.layer().1.is_empty() {
            self.formula(formula)
        } else {
            format!("({})", self.formula(formula))
        }
    }

    pub fn formula(&self, formula: &Formula) -> String {
        let joined = |parts: &[Formula], sign| {
            parts.iter().map(|it| self.operand(it)).collect::<Vec<_>>().join(sign)
        };
        match formula {
            Formula::Atom(atom) => self.term(atom),
            Formula::And(parts) if parts.is_empty() => "True".into(),
            Formula::Or(parts) if parts.is_empty() => "False".into(),
            Formula::And(parts) => joined(parts, " /\\ "),
            Formula::Or(parts) => joined(parts, " \\/ "),
            Formula::Exists(vars, body) => {
                binding("exists", &self.binders(vars)) + &self.formula(body)
            }
            Formula::All(..) => self.implication(formula, " "),
        }
    }

    /// A formula with a line for each premise.
    pub fn statement(&self, formula: &Formula) -> String {
        self.implication(formula, "\n  ")
    }

    fn implication(&self, formula: &Formula, gap: &str) -> String {
        let Formula::All(vars, premises, conclusion) = formula else {
            return self.formula(formula);
        };
        let premises: String =
            premises.iter().map(|premise| format!("{} ->{gap}", self.operand(premise))).collect();
        let quantifier = if vars.is_empty() {
            String::new()
        } else {
            format!("forall {},{gap}", self.binders(vars))
        };
        format!("{quantifier}{premises}{}", self.formula(conclusion))
    }
}
