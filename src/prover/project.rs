//! Adds the proofs to a calculus's Rocq project, with the file that checks what they prove.

use super::plan::{Basis, Development, Lemma};
use crate::rocq::{Model, Project, comment};

/// What the check prints before the assumptions of each theorem.
pub(super) const HEADING: &str = "gavel-assumptions-of ";
pub(super) const CHECK: &str = "Check";

/// The module in which the user may prove a property.
pub(crate) fn hand_module(model: &Model, property: usize) -> String {
    format!("{}_by_hand", model.properties[property].name)
}

impl Lemma {
    fn text(&self, model: &Model) -> String {
        let name = &self.name;
        let (keyword, statement) = match self.property {
            Some(index) => ("Theorem", model.properties[index].name.clone()),
            None => ("Lemma", model.statement(&self.statement)),
        };
        match (&self.basis, self.property) {
            (Basis::Found(proof, _), _) => {
                let unfold = if self.property.is_some() {
                    format!("  unfold {statement}.\n")
                } else {
                    String::new()
                };
                let tactics = proof.text(&|rule| comment(&model.rules[&rule].name));
                format!("\n{keyword} {name} : {statement}.\nProof.\n{unfold}{tactics}Qed.\n")
            }
            (Basis::ByHand, Some(index)) => {
                let module = hand_module(model, index);
                format!(
                    "\nFrom Calculus Require {module}.\nDefinition {name} : {statement} := Calculus.{module}.proof.\n"
                )
            }
            _ => format!("\nAxiom {name} : {statement}.\n"),
        }
    }
}

impl Development {
    /// The properties that have a proof, or are taken on trust.
    pub fn settled(&self) -> impl Iterator<Item = usize> {
        self.lemmas.iter().filter_map(|lemma| lemma.property)
    }

    pub fn project(&self, model: &Model) -> Project {
        let mut project = model.project(None);
        let texts = |is_general| {
            self.lemmas
                .iter()
                .filter(|it| it.is_general == is_general)
                .map(|it| it.text(model))
                .collect::<String>()
        };
        project.add(
            "Inversion",
            "The ways to derive a judgment about a given constructor.",
            "Induction",
            &self.inversions.join("\n"),
        );
        project.add("Lemmas", "What holds of the judgments.", "Properties Inversion", &texts(true));
        for lemma in self.lemmas.iter().filter(|lemma| matches!(lemma.basis, Basis::ByHand)) {
            project.modules.extend(lemma.property.map(|index| (hand_module(model, index), None)));
        }
        project.add("Proofs", "The proofs of the properties.", "Lemmas", &texts(false));
        // Nothing is imported and every name is absolute, so that no file of the user's can change a meaning.
        let check = |index: usize| {
            let name = &model.properties[index].name;
            format!(
                "\nDefinition {name}_checked : Calculus.Properties.{name} := Calculus.Proofs.{name}_proof.\n\
                 Goal True. idtac \"{HEADING}{index}\". Abort.\nPrint Assumptions {name}_checked.\n"
            )
        };
        let checks: String = self.settled().map(check).collect();
        project.add_text(CHECK, &format!("(* Each theorem has the statement of its property, and rests on what this prints. *)\nFrom Calculus Require Properties Proofs.\n{checks}"));
        project
    }
}
