//! A rule file before it is text: sorts, forms, and rules over terms.

use crate::source::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SortId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct FormId(pub usize);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum SortKind {
    Names {
        is_capitalised: bool,
    },
    Integers,
    Syntax,
    Sequence(Sequence),
    /// `whole` is no subsort.
    Subsort {
        whole: SortId,
    },
    Context {
        whole: SortId,
        hole: SortId,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Sequence {
    pub element: SortId,
    pub separator: Option<String>,
    pub empty: FormId,
    pub extend: FormId,
    pub join: FormId,
}

#[derive(Debug)]
pub(super) struct Sort {
    pub stems: Vec<String>,
    pub kind: SortKind,
    pub constructors: Vec<FormId>,
    /// The productions of a subsort or a context, as conclusions.
    pub patterns: Vec<Rule>,
    pub remarks: Remarks,
}

/// The comments on a line.
#[derive(Clone, Debug, Default)]
pub(super) struct Remarks {
    pub above: Vec<String>,
    pub beside: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Variable {
    pub name: String,
    pub sort: SortId,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Item {
    Token(String),
    Slot(Variable),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Constructor,
    Judgment,
    /// One that the Ott files name.
    Function,
    /// One that the import adds, for a list form or a formula.
    Helper,
    /// The rule language has it already.
    BuiltIn,
}

/// A production, a judgment or a function.
#[derive(Debug)]
pub(super) struct Form {
    pub role: Role,
    /// A word to write before it where its notation alone is ambiguous.
    pub tag: String,
    /// Its notation is that of another form, so the tag is always written.
    pub is_tagged: bool,
    /// It has no definition, which the user must give.
    pub is_missing: bool,
    pub items: Vec<Item>,
    /// That of its terms. A judgment has none, nor has a built-in form that many sorts share.
    pub sort: Option<SortId>,
    pub attributes: Vec<String>,
    /// For a judgment, which slots it computes.
    pub outputs: Vec<usize>,
    pub rules: Vec<Rule>,
    pub remarks: Remarks,
}

impl Form {
    pub fn slots(&self) -> impl Iterator<Item = &Variable> {
        self.items.iter().filter_map(|item| match item {
            Item::Slot(variable) => Some(variable),
            Item::Token(_) => None,
        })
    }

    pub fn tokens(&self) -> impl Iterator<Item = &str> {
        self.items.iter().filter_map(|item| match item {
            Item::Token(text) => Some(text.as_str()),
            Item::Slot(_) => None,
        })
    }

    pub fn is_function(&self) -> bool {
        matches!(self.role, Role::Function | Role::Helper)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Variable(Variable),
    /// A number that the import adds, whose sort is that of its place.
    Integer(i64),
    /// A number that the author wrote.
    Literal(i64, SortId),
    Apply(FormId, Vec<Term>),
    /// The author put parentheses around it.
    Grouped(Box<Term>),
}

impl Term {
    pub fn grouped(self) -> Term {
        Term::Grouped(Box::new(self))
    }

    pub fn ungrouped(&self) -> &Term {
        match self {
            Term::Grouped(inner) => inner.ungrouped(),
            other => other,
        }
    }

    pub fn children(&self) -> &[Term] {
        match self.ungrouped() {
            Term::Apply(_, children) => children,
            _ => &[],
        }
    }

    pub fn form(&self) -> Option<FormId> {
        match self.ungrouped() {
            Term::Apply(form, _) => Some(*form),
            _ => None,
        }
    }

    pub fn variable(&self) -> Option<&Variable> {
        match self.ungrouped() {
            Term::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// This term and all those inside it, from left to right.
    pub fn parts(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            pending.extend(part.children().iter().rev());
            Some(part)
        })
    }

    /// Each occurrence of a variable.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> {
        self.parts().filter_map(Term::variable)
    }

    /// The term with some of its variables replaced.
    pub fn replace(&self, replacement: &mut impl FnMut(&Variable) -> Option<Term>) -> Term {
        match self {
            Term::Variable(variable) => replacement(variable).unwrap_or_else(|| self.clone()),
            Term::Integer(_) | Term::Literal(..) => self.clone(),
            Term::Apply(form, children) => {
                Term::Apply(*form, children.iter().map(|it| it.replace(replacement)).collect())
            }
            Term::Grouped(inner) => Term::Grouped(Box::new(inner.replace(replacement))),
        }
    }
}

impl From<&Variable> for Term {
    fn from(variable: &Variable) -> Term {
        Term::Variable(variable.clone())
    }
}

#[derive(Clone, Debug)]
pub(super) struct Premise {
    pub line: Term,
    /// The elements and sequences of `@each`.
    pub each: Vec<(Variable, Variable)>,
}

impl Premise {
    /// Each occurrence of a variable that `@each` does not bind.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> {
        let is_free = |variable: &&Variable| self.each.iter().all(|it| it.0 != **variable);
        self.line.variables().filter(is_free).chain(self.each.iter().map(|it| &it.1))
    }
}

impl From<Term> for Premise {
    fn from(line: Term) -> Premise {
        Premise { line, each: vec![] }
    }
}

/// A rule of a judgment, or an equation, whose conclusion is `call = result`.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub name: String,
    pub premises: Vec<Premise>,
    pub conclusion: Term,
    pub comments: Vec<String>,
    /// What it was made from.
    pub place: Place,
}

/// The built-in forms of the rule language, which are the first forms of every calculus.
pub(super) mod built_in {
    use super::FormId;

    pub const EQUAL: FormId = FormId(0);
    pub const DIFFER: FormId = FormId(1);
    pub const LESS: FormId = FormId(2);
    pub const AT_MOST: FormId = FormId(3);
    pub const FRESH: FormId = FormId(4);
    pub const OCCURS: FormId = FormId(5);
    pub const FREE_NAMES: FormId = FormId(6);
    pub const ADD: FormId = FormId(7);
    pub const SUBTRACT: FormId = FormId(8);
    pub const MULTIPLY: FormId = FormId(9);
    pub const SUBSTITUTE: FormId = FormId(10);
    pub const REPLACEMENT: FormId = FormId(11);
    pub const FILL: FormId = FormId(12);
    pub const NOT: FormId = FormId(13);

    pub(super) const NOTATIONS: [&str; 14] = [
        "_ = _",
        "_ ≠ _",
        "_ < _",
        "_ ≤ _",
        "_ ∉ _",
        "_ ∈ _",
        "fv ( _ )",
        "_ + _",
        "_ - _",
        "_ * _",
        "_ _",
        "[ _ ↦ _ ]",
        "_ [ _ ]",
        "not _",
    ];
}

/// The notation of an empty list, or of an empty production.
pub(super) const EMPTY: &str = "·";
/// The suffix of the variable that stands for the hole in a production of a context.
pub(super) const HOLE_SUFFIX: &str = "0000";

#[derive(Debug, Default)]
pub(super) struct Calculus {
    pub sorts: Vec<Sort>,
    pub forms: Vec<Form>,
    pub latex: Vec<(String, String)>,
    /// The judgment that `gavel eval` runs.
    pub step: Option<FormId>,
}

impl std::ops::Index<SortId> for Calculus {
    type Output = Sort;

    fn index(&self, id: SortId) -> &Sort {
        &self.sorts[id.0]
    }
}

impl std::ops::IndexMut<SortId> for Calculus {
    fn index_mut(&mut self, id: SortId) -> &mut Sort {
        &mut self.sorts[id.0]
    }
}

impl std::ops::Index<FormId> for Calculus {
    type Output = Form;

    fn index(&self, id: FormId) -> &Form {
        &self.forms[id.0]
    }
}

impl std::ops::IndexMut<FormId> for Calculus {
    fn index_mut(&mut self, id: FormId) -> &mut Form {
        &mut self.forms[id.0]
    }
}

impl Calculus {
    pub fn new() -> Calculus {
        let mut calculus = Calculus::default();
        for notation in built_in::NOTATIONS {
            let item = |word: &str| match word {
                "_" => Item::Slot(Variable { name: String::new(), sort: SortId(0) }),
                token => Item::Token(token.to_owned()),
            };
            calculus.add_form(Role::BuiltIn, "", notation.split(' ').map(item).collect(), None);
        }
        calculus
    }

    pub fn add_form(
        &mut self,
        role: Role,
        tag: &str,
        items: Vec<Item>,
        sort: Option<SortId>,
    ) -> FormId {
        let id = FormId(self.forms.len());
        self.forms.push(Form {
            role,
            tag: tag.to_owned(),
            is_tagged: false,
            is_missing: false,
            items,
            sort,
            attributes: vec![],
            outputs: vec![],
            rules: vec![],
            remarks: Remarks::default(),
        });
        if let (Role::Constructor, Some(sort)) = (role, sort) {
            self[sort].constructors.push(id);
        }
        id
    }

    pub fn add_sort(&mut self, stems: Vec<String>, kind: SortKind) -> SortId {
        let remarks = Remarks::default();
        self.sorts.push(Sort { stems, kind, constructors: vec![], patterns: vec![], remarks });
        SortId(self.sorts.len() - 1)
    }

    pub fn sort_ids(&self) -> impl Iterator<Item = SortId> + Clone + use<> {
        (0..self.sorts.len()).map(SortId)
    }

    pub fn form_ids(&self) -> impl Iterator<Item = FormId> + use<> {
        (0..self.forms.len()).map(FormId)
    }

    /// The sort that a subsort is part of, or else the sort itself.
    pub fn whole(&self, sort: SortId) -> SortId {
        match self[sort].kind {
            SortKind::Subsort { whole } => whole,
            _ => sort,
        }
    }

    pub fn sequence(&self, sort: SortId) -> Option<&Sequence> {
        match &self[self.whole(sort)].kind {
            SortKind::Sequence(sequence) => Some(sequence),
            _ => None,
        }
    }

    pub fn is_names(&self, sort: SortId) -> bool {
        matches!(self[sort].kind, SortKind::Names { .. })
    }

    /// The sort of a term, which is no subsort. A judgment has none.
    pub fn sort_of(&self, term: &Term) -> Option<SortId> {
        use built_in::*;
        match term.ungrouped() {
            Term::Variable(variable) => Some(self.whole(variable.sort)),
            Term::Literal(_, sort) => Some(*sort),
            Term::Apply(SUBSTITUTE, children) => self.sort_of(&children[0]),
            Term::Apply(FILL, children) => match self[self.sort_of(&children[0])?].kind {
                SortKind::Context { whole, .. } => Some(whole),
                _ => None,
            },
            Term::Apply(ADD | SUBTRACT | MULTIPLY, children) => {
                children.iter().find_map(|child| self.sort_of(child))
            }
            Term::Apply(form, _) => self[*form].sort,
            _ => None,
        }
    }

    /// The sorts of a form's slots, none of them a subsort.
    pub fn slot_sorts(&self, form: FormId) -> Vec<SortId> {
        self[form].slots().map(|slot| self.whole(slot.sort)).collect()
    }
}
