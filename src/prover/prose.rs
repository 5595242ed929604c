//! Retells the proofs in words. Steps that a reader takes for granted are left out: freshness,
//! the laws of substitution, and the cases that constructors alone refute.

use super::plan::{Basis, Development, Lemma};
use super::script::{self, Note, Proof, Reason};
use super::show::{Notation, words};
use crate::render::{Claim, Paragraph, Piece, Proofs};
use crate::rocq::{Formula, Head, Model, Term};
use indexmap::{IndexMap, IndexSet};

struct Teller<'m> {
    notation: Notation<'m>,
    /// What to call each rule and lemma, by its name in Rocq.
    citations: IndexMap<String, Piece>,
}

fn is_absurd(proof: &Proof) -> bool {
    match &proof.cases[..] {
        [] => proof.steps.last().is_some_and(|step| matches!(step.note, Some(Note::Absurd))),
        cases => cases.iter().all(is_absurd),
    }
}

/// A term, with the variables replaced that a proof goes on to identify with something.
fn identified(term: &Term, steps: &[script::Step]) -> Term {
    steps.iter().fold(term.clone(), |term, step| match &step.note {
        Some(Note::Identifies(var, value)) => term.substitute(&[(var.clone(), value.clone())]),
        _ => term,
    })
}

fn enumerated(mut items: Vec<Vec<Piece>>) -> Vec<Piece> {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() {
        last
    } else {
        [items.join(&words(", ")), vec![words(" and ")], last].concat()
    }
}

impl Teller<'_> {
    /// The facts among these that are worth a mention, as the rest of the steps have them.
    fn facts(&mut self, atoms: &[Term], steps: &[script::Step]) -> Vec<Piece> {
        let is_telling = |atom: &Term| match atom.head() {
            Some(Head::Equal) => atom.args()[0] != atom.args()[1],
            head => !matches!(head, Some(Head::Fresh | Head::Avoids)),
        };
        let atoms: IndexSet<Term> =
            atoms.iter().map(|atom| identified(atom, steps)).filter(is_telling).collect();
        enumerated(atoms.iter().map(|atom| self.notation.atom(atom)).collect())
    }

    fn citation(&self, name: &str) -> Option<Piece> {
        self.citations
            .get(name)
            .cloned()
            .or_else(|| name.starts_with("IH").then(|| words("the induction hypothesis")))
    }

    fn reason(&mut self, reason: &Reason, steps: &[script::Step]) -> Vec<Piece> {
        match reason {
            Reason::Inversion(atom) => {
                [vec![words("inversion of ")], self.notation.atom(&identified(atom, steps))]
                    .concat()
            }
            Reason::Use(name) => vec![self.citation(name).unwrap_or(words("assumption"))],
            Reason::Alternatives => vec![words("the alternatives")],
            Reason::Renaming => vec![words("renaming")],
        }
    }

    fn tell(&mut self, proof: &Proof, paragraph: &mut Paragraph) {
        let mut is_split = proof.cases.iter().any(|case| case.rule.is_some());
        for step in &proof.steps {
            let mut say = |pieces: &[Vec<Piece>]| paragraph.text.extend(pieces.concat());
            match (&step.note, &step.claim) {
                (_, Some((claim, inner))) => {
                    let mut cited = Vec::new();
                    self.cite_all(inner, &mut cited);
                    let by = if cited.is_empty() {
                        vec![words("assumption")]
                    } else {
                        enumerated(cited)
                    };
                    let claim =
                        super::formulas::map_atoms(claim, &|atom| identified(atom, &proof.steps));
                    say(&[
                        vec![words("By ")],
                        by,
                        vec![words(", ")],
                        self.notation.formula(&claim),
                        vec![words(". ")],
                    ]);
                }
                (Some(Note::Obtains(reason, atoms)), _) => {
                    let facts = self.facts(atoms, &proof.steps);
                    if !facts.is_empty() {
                        say(&[
                            vec![words("By ")],
                            self.reason(reason, &proof.steps),
                            vec![words(", ")],
                            facts,
                            vec![words(". ")],
                        ]);
                    } else if matches!(reason, Reason::Use(_)) {
                        say(&[
                            vec![words("Apply ")],
                            self.reason(reason, &proof.steps),
                            vec![words(". ")],
                        ]);
                    }
                }
                (Some(Note::Splits(reason)), _) => {
                    is_split = true;
                    say(&[
                        vec![words("Go on by ")],
                        self.reason(reason, &proof.steps),
                        vec![words(". ")],
                    ]);
                }
                (Some(Note::Concludes(goal)), _) => {
                    let mut cited = Vec::new();
                    self.cite(&step.tactic, &mut cited);
                    let by = if cited.is_empty() {
                        vec![]
                    } else {
                        [vec![words(" by ")], enumerated(cited)].concat()
                    };
                    say(&[vec![words("So ")], self.notation.formula(goal), by, vec![words(". ")]]);
                }
                (Some(Note::Absurd), _) => say(&[vec![words("This is impossible. ")]]),
                _ => {}
            }
        }
        if !is_split {
            return proof.cases.iter().for_each(|part| self.tell(part, paragraph));
        }
        let (absurd, possible): (Vec<&Proof>, Vec<&Proof>) =
            proof.cases.iter().partition(|case| is_absurd(case));
        if !absurd.is_empty() {
            paragraph.text.push(words(if possible.is_empty() {
                "No case is possible."
            } else {
                "Only these cases are possible."
            }));
        }
        paragraph.cases.extend(possible.into_iter().map(|case| self.case(case)));
    }

    fn case(&mut self, case: &Proof) -> Paragraph {
        let mut text = vec![words("Case ")];
        let facts = self.facts(&case.assumptions, &case.steps);
        if let Some(rule) = case.rule {
            text.push(Piece::Rule(self.notation.model.rule_label(rule)));
            text.extend((!facts.is_empty()).then(|| words(": ")));
        }
        let mut paragraph =
            Paragraph { text: [text, facts, vec![words(". ")]].concat(), cases: vec![] };
        self.tell(case, &mut paragraph);
        paragraph
    }

    fn cite(&self, tactic: &str, cited: &mut Vec<Vec<Piece>>) {
        for piece in script::words(tactic).filter_map(|word| self.citation(word)) {
            cited.extend((!cited.contains(&vec![piece.clone()])).then(|| vec![piece]));
        }
    }

    fn cite_all(&self, proof: &Proof, cited: &mut Vec<Vec<Piece>>) {
        for step in &proof.steps {
            self.cite(&step.tactic, cited);
            step.claim.iter().for_each(|(_, inner)| self.cite_all(inner, cited));
        }
        proof.cases.iter().for_each(|case| self.cite_all(case, cited));
    }

    fn claim(&mut self, lemma: &Lemma, number: usize) -> Claim {
        let (kind, title) = match lemma.property {
            Some(index) => ("Theorem", self.notation.model.theory.properties[index].name.as_str()),
            None => ("Lemma", lemma.title),
        };
        let mut proof = Paragraph::default();
        match &lemma.basis {
            Basis::Assumed => proof.text.push(words("This is assumed, and not proved.")),
            Basis::ByHand => proof.text.push(words("The proof is written by hand, in Rocq.")),
            Basis::Found(found, induction) => {
                proof.text.push(words("Proof. "));
                if let Some(judgment) = induction {
                    proof.text.extend(
                        [
                            vec![words("By induction on ")],
                            self.notation.atom(judgment),
                            vec![words(". ")],
                        ]
                        .concat(),
                    );
                }
                self.tell(found, &mut proof);
            }
        }
        self.citations.insert(lemma.name.to_string(), words(&format!("{kind} {number}")));
        let mut statement = [self.notation.formula(&lemma.statement), vec![words(".")]].concat();
        if matches!(&lemma.statement, Formula::All(_, premises, _) if !premises.is_empty()) {
            statement[0] = words("If ");
        }
        Claim { heading: format!("{kind} {number} ({title})"), statement, proof }
    }
}

impl Development {
    pub fn in_words<'m>(&self, model: &'m Model<'m>) -> Proofs<'m> {
        let declared = model.rules.iter().filter(|(id, _)| model.theory.is_declared(**id));
        let citations = declared
            .map(|(id, rule)| (rule.name.clone(), Piece::Rule(model.rule_label(*id))))
            .collect();
        let mut teller = Teller { notation: Notation::new(model), citations };
        let claims = self
            .lemmas
            .iter()
            .zip(1..)
            .map(|(lemma, number)| teller.claim(lemma, number))
            .collect();
        Proofs { theory: model.theory, store: teller.notation.store, claims }
    }
}
