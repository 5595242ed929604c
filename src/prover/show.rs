//! Shows formulas in the notation of the rule file, and writes them as properties to be tested.

use super::formulas::{as_atom, implication, substitute};
use crate::logic::JudgmentKind;
use crate::render::Piece;
use crate::rocq::{Formula, Head, LIST, Model, Term, Var};
use crate::term::{self, OpId, SortId, Store};

pub(crate) fn words(text: &str) -> Piece {
    Piece::Words(text.to_owned())
}

pub(crate) struct Notation<'m> {
    pub model: &'m Model<'m>,
    pub store: Store,
}

impl<'m> Notation<'m> {
    pub fn new(model: &'m Model<'m>) -> Self {
        Notation { model, store: model.theory.new_store() }
    }

    fn print(&mut self, term: &Term) -> String {
        let term = self.term(term);
        let text = self.model.theory.notation.print(&self.store, term);
        if text.is_empty() { "·".into() } else { text }
    }

    /// What the grammar of terms has no form for is kept as text, in a metavariable.
    fn term(&mut self, term: &Term) -> term::Term {
        let (model, sort) = (self.model, self.model.sort_of(term));
        let text = match (term.head(), term.args()) {
            (Some(Head::Constructor(op)), fields) => return self.constructor(*op, fields),
            (Some(Head::Judgment(op)), args) => {
                let args: Vec<term::Term> = args.iter().map(|arg| self.term(arg)).collect();
                return self.store.apply(*op, &args);
            }
            (Some(Head::Sub(_)), [name, value, body]) => {
                format!("{}[{} ↦ {}]", self.operand(body), self.print(name), self.print(value))
            }
            (Some(Head::Swap), [left, right, body]) => {
                format!("{}[{} ↔ {}]", self.operand(body), self.print(left), self.print(right))
            }
            (Some(Head::Bind | Head::Binds), [name, body]) => {
                format!("({}. {})", self.print(name), self.print(body))
            }
            (Some(Head::Literal(..)), _) => return self.literal(term, sort),
            _ => model.term(term),
        };
        self.store.meta(if sort == LIST { SortId(0) } else { sort }, &text)
    }

    fn literal(&mut self, term: &Term, sort: SortId) -> term::Term {
        let text = self.model.term(term);
        let numbers = || {
            text.split(|c: char| !c.is_ascii_digit() && c != '-')
                .filter_map(|word| word.parse::<i64>().ok())
        };
        match self.model.signature.sort(sort).kind {
            term::SortKind::Integers => {
                self.store.integer(sort, numbers().next().unwrap_or_default())
            }
            term::SortKind::Strings => self.store.string(
                sort,
                &numbers().filter_map(|it| char::from_u32(it as u32)).collect::<String>(),
            ),
            _ => self.store.nth_name(sort, 0),
        }
    }

    fn operand(&mut self, term: &Term) -> String {
        let text = self.print(term);
        if text.contains(' ') && matches!(term.head(), Some(Head::Constructor(_))) {
            format!("({text})")
        } else {
            text
        }
    }

    fn constructor(&mut self, op: OpId, fields: &[Term]) -> term::Term {
        let sorts = &self.model.signature.op(op).args;
        let mut args: Vec<term::Term> =
            sorts.iter().map(|&sort| self.store.meta(sort, "_")).collect();
        for (field, mut value) in self.model.fields(op).into_iter().zip(fields) {
            for binder in field.binders {
                if let (Some(Head::Bind | Head::Binds), [name, body]) = (value.head(), value.args())
                {
                    (args[binder], value) = (self.term(name), body);
                }
            }
            args[field.arg] = self.term(value);
        }
        self.store.apply(op, &args)
    }

    pub fn piece(&mut self, term: &Term) -> Piece {
        Piece::Term(self.term(term))
    }

    pub fn atom(&mut self, atom: &Term) -> Vec<Piece> {
        match (atom.head(), atom.args()) {
            (Some(Head::Equal), [left, right]) => {
                vec![self.piece(left), Piece::Sign(" = "), self.piece(right)]
            }
            (Some(Head::Differ), [left, right]) => {
                vec![self.piece(left), Piece::Sign(" ≠ "), self.piece(right)]
            }
            (Some(Head::Fresh), [name, term])
                if self.model.sort_of(name) == self.model.sort_of(term) =>
            {
                vec![self.piece(name), Piece::Sign(" ≠ "), self.piece(term)]
            }
            (Some(Head::Fresh), [name, term]) => {
                vec![self.piece(name), Piece::Sign(" ∉ fv("), self.piece(term), Piece::Sign(")")]
            }
            (Some(Head::Avoids), [name, _]) => vec![self.piece(name), words(" is new")],
            _ => vec![self.piece(atom)],
        }
    }

    pub fn list(&mut self, formulas: &[Formula], between: &str) -> Vec<Piece> {
        let mut one = |formula: &Formula| match formula {
            Formula::All(..) | Formula::Or(_) if formulas.len() > 1 => {
                [vec![words("(")], self.formula(formula), vec![words(")")]].concat()
            }
            _ => self.formula(formula),
        };
        formulas.iter().map(&mut one).collect::<Vec<_>>().join(&words(between))
    }

    fn variables(&mut self, vars: &[Var]) -> Vec<Piece> {
        vars.iter().map(|var| vec![self.piece(&var.term())]).collect::<Vec<_>>().join(&words(", "))
    }

    pub fn formula(&mut self, formula: &Formula) -> Vec<Piece> {
        match formula {
            Formula::Atom(atom) => self.atom(atom),
            Formula::And(parts) if parts.is_empty() => vec![words("nothing more")],
            Formula::Or(parts) if parts.is_empty() => vec![words("a contradiction")],
            Formula::And(parts) => self.list(parts, " and "),
            Formula::Or(parts) => self.list(parts, ", or "),
            Formula::Exists(vars, body) => {
                [self.formula(body), vec![words(" for some ")], self.variables(vars)].concat()
            }
            Formula::All(_, premises, conclusion) if premises.is_empty() => {
                self.formula(conclusion)
            }
            Formula::All(_, premises, conclusion) => [
                vec![words("if ")],
                self.list(premises, " and "),
                vec![words(", then ")],
                self.formula(conclusion),
            ]
            .concat(),
        }
    }

    pub fn plain(&self, pieces: &[Piece]) -> String {
        let text = |piece: &Piece| match piece {
            Piece::Words(text) | Piece::Rule(text) => text.clone(),
            Piece::Sign(sign) => (*sign).to_owned(),
            Piece::Term(term) => Some(self.model.theory.notation.print(&self.store, *term))
                .filter(|it| !it.is_empty())
                .unwrap_or("·".into()),
        };
        pieces.iter().map(text).collect()
    }

    pub fn text(&mut self, formula: &Formula) -> String {
        let pieces = self.formula(formula);
        self.plain(&pieces)
    }

    /// A statement as a property of the rule language, unless it has a part that no property can.
    pub fn property(&mut self, name: &str, statement: &Formula) -> Option<String> {
        let (_, premises, conclusion) = implication(statement);
        let alternatives = if let Formula::Or(all) = conclusion {
            &all[..]
        } else {
            std::slice::from_ref(conclusion)
        };
        let mut spelling = Spelling { model: self.model, values: vec![], count: 0 };
        let above = self.lines(&Formula::And(premises.to_vec()), &mut spelling)?;
        let below: Vec<String> =
            alternatives.iter().map(|it| self.lines(it, &mut spelling)).collect::<Option<_>>()?;
        (!below.is_empty())
            .then(|| format!("{above}============================== {name}\n{}", below.join("or ")))
    }

    fn lines(&mut self, formula: &Formula, spelling: &mut Spelling) -> Option<String> {
        match formula {
            Formula::And(parts) => parts.iter().map(|part| self.lines(part, spelling)).collect(),
            Formula::Exists(_, body) => self.lines(body, spelling),
            _ => {
                let atom = as_atom(formula)
                    .filter(|atom| !matches!(atom.head(), Some(Head::Side(_) | Head::Avoids)))?;
                let renamed = substitute(formula, spelling.of(atom));
                let subsort = atom
                    .judgment()
                    .filter(|&op| self.model.theory.judgment(op).kind == JudgmentKind::Subsort);
                let Some(declared) = self
                    .model
                    .theory
                    .sorts
                    .iter()
                    .find(|it| subsort.is_some() && it.judgment == subsort)
                else {
                    return Some(self.text(&renamed) + "\n");
                };
                spelling.count += 1;
                Some(format!(
                    "{} = {}{}\n",
                    self.print(&as_atom(&renamed)?.args()[0]),
                    declared.stems[0],
                    100 + spelling.count
                ))
            }
        }
    }
}

/// Gives each variable a name that the rule language reads as a metavariable of just its sort.
struct Spelling<'m> {
    model: &'m Model<'m>,
    values: Vec<(Var, Term)>,
    count: usize,
}

impl Spelling<'_> {
    fn of(&mut self, atom: &Term) -> &[(Var, Term)] {
        for var in atom.parts().filter_map(Term::var).filter(|var| var.sort != LIST) {
            let stem = &self.model.signature.sort(var.sort).name;
            let own = var.name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
            let mut declared = self
                .model
                .theory
                .sorts
                .iter()
                .filter(|it| it.sort == var.sort && (it.parent.is_none() || it.is_context));
            if !declared.any(|it| it.stems.iter().any(|stem| stem == own))
                && self.values.iter().all(|pair| pair.0 != *var)
            {
                self.count += 1;
                self.values.push((
                    var.clone(),
                    Var::new(&format!("{stem}{}", 100 + self.count), var.sort).term(),
                ));
            }
        }
        &self.values
    }
}
