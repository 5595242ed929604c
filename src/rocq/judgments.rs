//! `Rules.v`, with the judgments, and `Induction.v`, which lets proofs choose their bound names.
//!
//! For a judgment `J`, `J_rule R L` says that one rule derives it from premises in `R`, and that
//! the rule's movable names avoid `L`. `J_move` renames a derivation so that this holds for any `L`.

use super::lower::Rule;
use super::model::Model;
use super::print::{applied, binding, congruence};
use super::term::{Head, Side, Term, Var};
use crate::term::OpId;

impl Model<'_> {
    fn predicate_type(&self, judgment: OpId) -> String {
        let sorts = self.signature.op(judgment).args.iter();
        sorts.map(|&sort| format!("{} -> ", self.sort_name(sort))).collect::<String>() + "Prop"
    }

    /// A variable for each argument of a judgment.
    pub fn parameters(&self, judgment: OpId) -> Vec<Var> {
        let sorts = self.signature.op(judgment).args.iter().enumerate();
        sorts.map(|(index, &sort)| Var::new(&format!("j{index}"), sort)).collect()
    }

    pub(super) fn judgment_definitions(&self) -> String {
        let rule = |rule: &Rule| {
            format!("\n| {} : {}", rule.name, self.statement(&rule.formula()).replace('\n', "\n  "))
        };
        let define = |&op: &OpId| {
            let header = format!(
                "{} : {} :=  {}",
                self.op_names[&op],
                self.predicate_type(op),
                self.notation(op).unwrap_or_default()
            );
            header.trim_end().to_owned() + &self.rules_of(op).map(rule).collect::<String>()
        };
        let group = |group: &Vec<OpId>| {
            format!(
                "\nInductive {}.\n",
                group.iter().map(define).collect::<Vec<_>>().join("\nwith ")
            )
        };
        self.judgment_groups().iter().map(group).collect()
    }

    pub(super) fn induction(&self) -> String {
        let groups = self.judgment_groups().into_iter();
        groups.map(|judgments| Group { model: self, judgments }.principles()).collect()
    }

    /// A proof that renaming a pattern by `renaming0` renames its variables. None if it computes.
    fn pushed(&self, pattern: &Term) -> Option<String> {
        let (head, args) = (pattern.head()?, pattern.args());
        let proofs: Vec<Option<String>> = args.iter().map(|arg| self.pushed(arg)).collect();
        let (law, function) = match head {
            Head::Bind => ("ren_bind", "bind"),
            Head::Binds => ("ren_binds", "binds"),
            Head::Sub(_) => ("ren_sub", "sub"),
            Head::Constructor(op) => return self.pushed_into(&self.op_names[op], args, proofs),
            _ => return None,
        };
        let outer = format!(
            "({})",
            applied(&format!("{law} Inj"), args.iter().map(|arg| self.argument(arg)))
        );
        Some(match self.pushed_into(function, args, proofs) {
            Some(inner) => format!("(eq_trans {outer} {inner})"),
            None => outer,
        })
    }

    fn pushed_into(
        &self,
        function: &str,
        args: &[Term],
        proofs: Vec<Option<String>>,
    ) -> Option<String> {
        let same = |arg| format!("eq_refl (ren renaming0 {})", self.argument(arg));
        proofs.iter().any(Option::is_some).then(|| {
            congruence(
                function,
                proofs.into_iter().zip(args).map(|(proof, arg)| proof.unwrap_or_else(|| same(arg))),
            )
        })
    }

    fn pushed_through(&self, function: &str, atom: &Term) -> Option<String> {
        self.pushed_into(
            function,
            atom.args(),
            atom.args().iter().map(|arg| self.pushed(arg)).collect(),
        )
    }
}

/// Judgments that are defined together.
struct Group<'m> {
    model: &'m Model<'m>,
    judgments: Vec<OpId>,
}

/// The variables and premises of a rule, and this many more hypotheses, as a pattern binds them.
fn bound_by(rule: &Rule, more: usize) -> Vec<String> {
    let hypotheses = (0..rule.premises.len() + more).map(|index| format!("H{index}"));
    rule.vars.iter().map(|var| var.name.to_string()).chain(hypotheses).collect()
}

impl Group<'_> {
    /// The place in the group of an atom's judgment.
    fn place(&self, atom: &Term) -> Option<usize> {
        self.judgments.iter().position(|&op| Some(op) == atom.judgment())
    }

    /// A text for each judgment, from a template. `$J` is its name, `$n` its place, `$type` its type,
    /// `$j` its arguments, and `$all` and `$fun` bind them. `$Plain` and `$Both` cover the whole group.
    fn each(&self, template: impl Fn(OpId) -> String) -> Vec<String> {
        let model = self.model;
        let names = self.judgments.iter().map(|op| &model.op_names[op]);
        let both = applied("", names.clone().map(|name| format!("{name}_both")));
        let plain = applied("", names);
        let fill = |(place, &op): (usize, &OpId)| {
            let parameters = model.parameters(op);
            let args =
                |form: &str| applied("", parameters.iter().map(|var| form.replace('#', &var.name)));
            let binders = model.binders(&parameters);
            let fillings = [
                ("$J", model.op_names[&op].clone()),
                ("$n", place.to_string()),
                ("$type", model.predicate_type(op)),
                ("$all ", binding("forall", &binders)),
                ("$fun ", binding("fun", &args("#"))),
                (" $binders", format!(" {binders}")),
                (" $j", args("#")),
                (" $renamed", args("(ren renaming0 #)")),
                ("$trees", format!("({} nil)", args("enc # ::"))),
                (" $Both", both.clone()),
                (" $Plain", plain.clone()),
                (" $holes", " _".repeat(self.judgments.len())),
            ];
            fillings.iter().fold(template(op), |text, (hole, filling)| text.replace(hole, filling))
        };
        self.judgments.iter().enumerate().map(fill).collect()
    }

    fn all(&self, template: &str) -> String {
        self.each(|_| template.to_owned()).concat()
    }

    fn principles(&self) -> String {
        let model = self.model;
        let cases =
            |op, case: &dyn Fn(&Rule) -> String| model.rules_of(op).map(case).collect::<String>();
        let parameters = self.all("(Rel$n : $type) ");
        let mut out = self
            .each(|op| {
                let cases = cases(op, &|rule| self.one_step(rule));
                format!("\nInductive $J_rule {parameters}(Avoid : list tree) : $type :={cases}.\n")
            })
            .concat();
        out += &self.each(|op| {
            let cases = cases(op, &|rule| {
                let rebuilt = applied(&rule.name, bound_by(rule, 0));
                format!("  | {} => {rebuilt}\n", self.case_pattern(rule))
            });
            format!("Definition $J_fold Avoid $binders (Der : $J_rule $Plain Avoid $j) : $J $j :=\n  \
                     match Der in $J_rule $holes _ $j return $J $j with\n{cases}  end.\n")
        }).concat();
        let section = format!("{}_section", model.op_names[&self.judgments[0]]);
        out += &format!("Section {section}.\n");
        out += &self.all("Variable P$n : $type.\nLet $J_both $binders := $J $j /\\ P$n $j.\n");
        out +=
            &self.all("Hypothesis M$n : $all (forall Avoid, $J_rule $Both Avoid $j) -> P$n $j.\n");
        out += &self.each(|op| {
            let cases = cases(op, &|rule| {
                let mut args = bound_by(rule, rule.movable.len());
                for (arg, _) in args[rule.vars.len()..].iter_mut().zip(&rule.premises).filter(|it| self.place(it.1).is_some()) {
                    *arg = format!("(proj1 {arg})");
                }
                format!("  | {} => {}\n", self.case_pattern(rule), applied(&format!("{}_case $Plain Avoid", rule.name), args))
            });
            format!("Definition $J_forget Avoid $binders (Der : $J_rule $Both Avoid $j) : $J_rule $Plain Avoid $j :=\n  \
                     match Der in $J_rule $holes _ $j return $J_rule $Plain Avoid $j with\n{cases}  end.\n")
        }).concat();
        let moved = "forall renaming0 Avoid, inj renaming0 ->\n    \
                     (forall s (z : name s), avoids z $trees -> avoids (ren renaming0 z) Avoid) ->\n    \
                     $J_rule $Both Avoid $renamed";
        out += &self.each(|op| {
            let renamed = applied("", model.parameters(op).iter().map(|var| format!("(ren r {})", var.name)));
            let places = model.parameters(op).len();
            let agreements = (0..places).map(|index| format!("ren_agree q r j{index} (E {index})"));
            format!(
                "Lemma $J_lift $binders : ({moved}) ->\n  forall r, inj r -> $J_both{renamed}.\nProof.\n  \
                 intros Der r Inj. assert (F : forall Avoid, $J_rule $Both Avoid{renamed}).\n  \
                 {{ intros Avoid. destruct (refresh r $trees Avoid Inj) as (q & H0 & E & Far).\n    \
                 exact (cast {} (Der q Avoid H0 Far)). }}\n  \
                 split; [eapply $J_fold, $J_forget, (F nil) | apply M$n, F].\nQed.\n",
                congruence("($J_rule $Both Avoid)", agreements)
            )
        }).concat();
        let is_recursive =
            model.premises_of(self.judgments[0]).iter().any(|op| self.judgments.contains(op));
        let (keyword, decreasing) =
            if is_recursive { ("Fixpoint", " {struct Der}") } else { ("Definition", "") };
        let moves = self.each(|op| {
            let cases = cases(op, &|rule| format!("  | {} => {}\n", applied(&rule.name, bound_by(rule, 0)), self.moved(rule)));
            format!("$J_move $binders (Der : $J $j){decreasing} : {moved} :=\n  match Der in $J $j return {moved} with\n{cases}  end")
        });
        out += &format!("{keyword} {}.\n", moves.join("\nwith "));
        out += &self.each(|op| {
            let same = model.parameters(op).into_iter().map(|var| format!("ren_id {}", var.name));
            format!(
                "Theorem $J_strong : $all $J $j -> P$n $j.\nProof using All.\n  \
                 exact ($fun fun Der => cast {} (proj2 ($J_lift $j ($J_move $j Der) _ inj_id))).\nQed.\n\
                 Lemma $J_renamed $binders : $J $j -> forall renaming0, inj renaming0 -> $J $renamed.\nProof using All.\n  \
                 exact (fun Der r Inj => proj1 ($J_lift $j ($J_move $j Der) r Inj)).\nQed.\n",
                congruence("P$n", same)
            )
        }).concat();
        out += &format!("End {section}.\n");
        let (trivial, proofs) = (self.all(" ($fun True)"), self.all(" ($fun fun _ => I)"));
        out += &self.all(&format!(
            "Lemma $J_ren {{renaming0}} (Inj : inj renaming0) $binders : $J $j -> $J $renamed.\n\
             Proof. exact (fun Der => $J_renamed{trivial}{proofs} $j Der renaming0 Inj). Qed.\n"
        ));
        let inverted = self.all(" ($fun forall Avoid, $J_rule $Plain Avoid $j)");
        let forgotten =
            self.all(&format!(" ($fun fun F Avoid => $J_forget{inverted} Avoid $j (F Avoid))"));
        out + &self.all(&format!(
            "Theorem $J_cases : $all $J $j -> forall Avoid, $J_rule $Plain Avoid $j.\n\
             Proof. exact ($J_strong{inverted}{forgotten}). Qed.\n"
        ))
    }

    fn case_pattern(&self, rule: &Rule) -> String {
        applied(&format!("{}_case $holes _", rule.name), bound_by(rule, rule.movable.len()))
    }

    /// The constructor of `J_rule` for a rule.
    fn one_step(&self, rule: &Rule) -> String {
        let model = self.model;
        let about = |function: &str, atom: &Term| {
            applied(function, atom.args().iter().map(|arg| model.argument(arg)))
        };
        let premise = |atom: &Term| match self.place(atom) {
            Some(place) => about(&format!("Rel{place}"), atom) + " -> ",
            None => model.term(atom) + " -> ",
        };
        let avoidance =
            rule.movable.iter().map(|(var, _)| format!("avoids {} Avoid -> ", var.name));
        let premises: String = rule.premises.iter().map(premise).chain(avoidance).collect();
        let family =
            applied("$J_rule", (0..self.judgments.len()).map(|place| format!("Rel{place}")));
        let conclusion = about(&(family + " Avoid"), &rule.conclusion);
        format!("\n| {}_case {} : {premises}{conclusion}", rule.name, model.binders(&rule.vars))
    }

    /// The case of `J_move` for a rule: the same rule, with all its variables renamed.
    fn moved(&self, rule: &Rule) -> String {
        let mut args: Vec<String> =
            rule.vars.iter().map(|var| format!("(ren renaming0 {})", var.name)).collect();
        args.extend(
            rule.premises
                .iter()
                .enumerate()
                .map(|(index, premise)| self.moved_premise(premise, &format!("H{index}"))),
        );
        for (var, proofs) in &rule.movable {
            let nothing = format!("(avoids_nil {})", var.name);
            let parts = proofs.iter().zip(rule.conclusion.args()).rev();
            let all = parts.fold(nothing, |rest, (proof, arg)| {
                format!("(avoids_cons (t := enc {}) {proof} {rest})", self.model.argument(arg))
            });
            args.push(format!("(Far _ {} {all})", var.name));
        }
        let step = applied(&format!("{}_case $Both Avoid", rule.name), args);
        match self.model.pushed_through("($J_rule $Both Avoid)", &rule.conclusion) {
            Some(equation) => {
                format!("fun renaming0 Avoid Inj Far => cast (eq_sym {equation})\n      ({step})")
            }
            None => format!("fun renaming0 Avoid Inj Far =>\n      {step}"),
        }
    }

    fn moved_premise(&self, premise: &Term, hypothesis: &str) -> String {
        let model = self.model;
        let args = applied("", premise.args().iter().map(|arg| model.argument(arg)));
        let by = |law: &str| format!("({law} Inj {hypothesis})");
        let (function, proof) = match premise.head() {
            Some(Head::Judgment(op)) => match (&model.op_names[op], self.place(premise)) {
                (name, Some(_)) => (
                    format!("{name}_both"),
                    format!("({name}_lift{args} ({name}_move{args} {hypothesis}) renaming0 Inj)"),
                ),
                (name, None) => (name.clone(), format!("({name}_ren Inj{args} {hypothesis})")),
            },
            Some(Head::Equal) => ("eq".into(), format!("(f_equal (ren renaming0) {hypothesis})")),
            Some(Head::Differ) => ("(fun a b => a <> b)".into(), by("ren_neq")),
            Some(Head::Fresh) => ("fresh".into(), by("ren_fresh")),
            Some(Head::Side(Side::Occurs)) => ("occurs".into(), by("ren_occurs")),
            Some(Head::Side(Side::AllFresh)) => ("all_fresh".into(), by("ren_all_fresh")),
            Some(Head::Side(Side::Renamed)) => ("renamed".into(), by("ren_renamed")),
            Some(Head::Side(Side::Substituted(kind))) => {
                (format!("(substituted {kind})"), by("ren_substituted"))
            }
            Some(Head::Side(Side::Unlike(mask))) => (format!("(unlike {mask})"), by("ren_unlike")),
            // Literals hold no names.
            _ => return hypothesis.to_owned(),
        };
        match model.pushed_through(&function, premise) {
            Some(equation) => format!("(cast {equation} {proof})"),
            None => proof,
        }
    }
}
