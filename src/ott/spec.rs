//! What Ott files declare, as written. Nothing here knows which words are nonterminals.

use crate::source::Place;

/// `{{ name text }}`: what something is in TeX, in a prover, or in words. Ott calls it a hom.
#[derive(Clone, Debug)]
pub(super) struct Hom {
    pub name: String,
    pub text: String,
}

/// The homs on a declaration, and the `%` comments before it.
#[derive(Clone, Debug, Default)]
pub(super) struct Annotations {
    pub homs: Vec<Hom>,
    pub comments: Vec<String>,
}

impl Annotations {
    pub fn hom(&self, name: &str) -> Option<&str> {
        self.homs.iter().find(|hom| hom.name == name).map(|hom| hom.text.as_str())
    }

    /// The homs for provers. A name such as `ich` stands for Isabelle, Coq and HOL at once.
    pub fn prover_homs(&self) -> impl Iterator<Item = &Hom> {
        self.homs.iter().filter(|hom| {
            let name = hom.name.as_str();
            let is_prover = ["coq", "rocq", "isa", "hol", "lem", "lean", "ocaml"].contains(&name)
                || name.chars().all(|letter| "ichlLor".contains(letter));
            is_prover && !hom.text.starts_with("TODO")
        })
    }

    /// Adds what another declaration of the same thing says.
    pub fn merge(&mut self, other: Annotations) {
        for hom in other.homs {
            if self.hom(&hom.name).is_none() {
                self.homs.push(hom);
            }
        }
        self.comments.extend(other.comments);
    }
}

/// One of the names of a nonterminal or a metavariable.
#[derive(Clone, Debug)]
pub(super) struct Root {
    pub name: String,
    pub tex: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Metavariable,
    Index,
    Nonterminal,
}

/// A `metavar`, an `indexvar`, or a rule of a `grammar`.
#[derive(Clone, Debug)]
pub(super) struct Declaration {
    pub kind: Kind,
    pub roots: Vec<Root>,
    pub annotations: Annotations,
    pub productions: Vec<Production>,
    pub place: Place,
}

/// A word of a production. A quoted `'..'` or `'IN'` is a terminal like any other.
#[derive(Clone, Debug)]
pub(super) struct Word {
    pub text: String,
    pub is_quoted: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Production {
    /// With its rule's prefix.
    pub name: String,
    pub words: Vec<Word>,
    /// Flagged `M` or `S`: it is no constructor, and stands for something else.
    pub is_meta: bool,
    /// The text of each `(+ … +)`.
    pub bindings: Vec<Place>,
    pub annotations: Annotations,
    pub place: Place,
}

impl Production {
    pub fn text(&self) -> String {
        self.words.iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(" ")
    }
}

/// A `defn` with its rules, or a `fun` with its clauses.
#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub form: Production,
    /// The nonterminal that a `fun` gives.
    pub result: Option<String>,
    pub rules: Vec<Rule>,
}

/// An inference rule. A clause of a `fun` is one with only a conclusion.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub name: String,
    pub premises: Vec<Place>,
    pub conclusion: Place,
    pub annotations: Annotations,
}

/// An entry of `substitutions`: `name` puts terms of `terms` for variables of `variables`.
#[derive(Clone, Debug)]
pub(super) struct Substitution {
    pub is_single: bool,
    pub terms: Place,
    pub variables: Place,
    pub name: String,
}

/// An entry of `contextrules`.
#[derive(Clone, Debug)]
pub(super) struct ContextRule {
    pub context: Place,
    pub whole: Place,
    pub hole: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Priority {
    Looser,
    Left,
    Right,
    NonAssociative,
}

/// An entry of a `homs` block, which adds to the production or definition that it names.
#[derive(Clone, Debug)]
pub(super) struct Addition {
    pub name: String,
    pub bindings: Vec<Place>,
    pub annotations: Annotations,
    pub place: Place,
}

#[derive(Debug, Default)]
pub(super) struct Spec {
    pub declarations: Vec<Declaration>,
    pub definitions: Vec<Definition>,
    pub subrules: Vec<(Place, Place)>,
    pub contexts: Vec<ContextRule>,
    pub substitutions: Vec<Substitution>,
    /// The names that `freevars` gives to its functions.
    pub free_variables: Vec<String>,
    pub priorities: Vec<(Place, Priority, Place)>,
    pub additions: Vec<Addition>,
    /// What a rule file has no place for, such as an `embed`.
    pub passed_over: Vec<(Place, String)>,
}

/// A word without the quotes that Ott allows around any word.
pub(super) fn unquoted(word: &str) -> &str {
    word.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(word)
}
