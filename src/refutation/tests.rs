use super::*;
use crate::kernel::ErrorKind;
use crate::notation::Mode;
use crate::theory::Theory;

const LINES: &str = "
names x, y
integers i
syntax e ::= x | i
judgment e ok

--- Ok
e ok

x ok
y ok
x ≠ y
not y = x
=== apart
i = 1 + 2
or x ∉ fv(y)
";

#[test]
fn the_kernel_checks_the_ground_lines_of_a_property() {
    let theory = Theory::from_text("lines.rules", LINES).unwrap();
    let (mut store, property) = (theory.new_store(), &theory.properties[0]);
    let (names, integers) = (property.variables[0].sort, property.variables[2].sort);
    let [a, b] = ["a", "b"].map(|name| store.name(names, name));
    let [three, four] = [3, 4].map(|value| store.integer(integers, value));
    let check = |alternative, values: &[_]| {
        check_conditions(&theory, &store, property, alternative, values).map_err(|it| it.kind())
    };
    assert_eq!(check(None, &[a, b]), Ok(true));
    assert_eq!(check(None, &[a, a]), Err(ErrorKind::Condition));
    assert_eq!(check(Some(0), &[a, b, three]), Ok(true));
    assert_eq!(check(Some(0), &[a, b, four]), Err(ErrorKind::Condition));
    assert_eq!(check(Some(1), &[b, b]), Err(ErrorKind::Condition));
}

#[test]
fn every_bundled_property_has_a_core_form() {
    for name in ["stlc", "gmu", "fomega"] {
        let theory = Theory::bundled(name).unwrap();
        let (core, text) = (theory.kernel.as_ref().unwrap(), theory.core());
        assert!(theory.properties.iter().all(|it| !core.parts(&it.name).is_empty()), "{name}");
        assert_eq!(text.matches("\nend-property").count(), theory.properties.len());
        crate::kernel::Theory::parse(&text).unwrap();
    }
}

#[test]
fn a_property_that_the_kernel_cannot_state_still_loads() {
    let more = "syntax t ::= x | λx. t  @bind x in t\njudgment t fine\n\n--- Fine\nt fine\n\n\
        t fine\n=== twice\nnot not t fine\n\nt fine\n=== plain\nt = t\n";
    let theory = Theory::from_text("twice.rules", &format!("names x\n{more}")).unwrap();
    let core = theory.core();
    assert_eq!(theory.properties.len(), 2);
    assert!(core.contains("property plain") && !core.contains("property twice"), "{core}");
}

fn refutation(theory: &Theory, goal: &str, budget: u64) -> Option<Refutation> {
    let mut store = theory.new_store();
    let parsed = theory.notation.parse(&mut store, goal, theory.judgment_sort, Mode::Goal);
    certify_failure(theory, &store, parsed.expect(goal), budget)
}

/// Each goal in `failing` is refuted, and none in `derivable`.
#[track_caller]
fn decides(theory: &Theory, failing: &[&str], derivable: &[&str]) {
    for goal in failing {
        assert!(refutation(theory, goal, BUDGET).is_some(), "{goal} is not refuted");
    }
    for goal in derivable {
        assert!(refutation(theory, goal, 300_000).is_none(), "{goal} is refuted");
    }
}

#[test]
fn syntax_directed_typing_and_stuck_terms() {
    decides(
        &Theory::bundled("stlc").unwrap(),
        &[
            "⊢ true true : ?",
            "⊢ λx:?. x x : ?",
            "x:Bool ⊢ λx:Bool → Bool. x : ? → Bool",
            "true true ⟶ ?",
        ],
        &[
            "⊢ λx:?. x true : ?",
            "x:Bool ⊢ λx:Bool → Bool. x true : ?",
            "⊢ ? : Bool → Bool",
            "? ⟶ true",
        ],
    );
}

/// Exact answers would be quadratic: one for each part of each part.
#[test]
fn a_large_stuck_term_has_a_table_of_linear_size() {
    let theory = Theory::bundled("gmu").unwrap();
    let size = |length: usize| {
        let list = format!("{}⟨⟩{}", "C[](⟨⟨⟩, ".repeat(length), "⟩)".repeat(length));
        refutation(&theory, &format!("fst({list}) ⟶ ?"), BUDGET).unwrap().text().len()
    };
    assert!(size(80) < 3 * size(40));
}

#[test]
fn subsumption_and_transitivity() {
    decides(
        &Theory::from_text("fsub.rules", include_str!("fixtures/fsub.rules")).unwrap(),
        &[
            "⊢ λx:Top. x x : ?",
            "⊢ Top <: ? → ?",
            "⊢ (Top → Top) → Top <: Top → Top",
            "⊢ (λf:Top → Top. f) (λX<:Top. λy:X. y) : ?",
            "⊢ (λX<:Top → Top. λf:X. f f) [Top] : ?",
            "⊢ λX<:Top. λx:X. x : ∀X<:Top. Top → X",
        ],
        &["⊢ λx:Top → Top. x x : Top", "⊢ λX<:Top → Top. λf:X. f f : ∀X<:Top → Top. X → Top"],
    );
}

#[test]
fn generalisation_and_instantiation() {
    decides(
        &Theory::from_text("ml.rules", include_str!("fixtures/ml.rules")).unwrap(),
        &[
            "⊢ unit : Bool",
            "⊢ true unit : ?",
            "⊢ λx. x : Bool",
            "⊢ if unit then true else true : ?",
        ],
        &["⊢ unit : ∀α. Unit", "⊢ let f = λx. x in if f true then f unit else unit : Unit"],
    );
}

/// The generator's derivations use patterns, sequences and simultaneous substitution.
#[test]
fn nothing_that_the_generator_derives_is_refuted() {
    for (name, premises) in [
        ("gmu", "Σ ok\nΣ; ·; · ⊢ e : τ"),
        ("gmu", "Σ ok\nΣ; ·; · ⊢ e : τ\ne ⟶ e'"),
        ("gmu", "Σ ok\nΣ ⊢ Δ ok\nΣ; Δ ⊢ τ1 ≡ τ2"),
        ("stlc", "Γ ⊢ e : τ"),
    ] {
        let (calculus, theory) =
            (crate::Calculus::load(name).unwrap(), Theory::bundled(name).unwrap());
        let generator = calculus.generator(premises).unwrap();
        for seed in 0..15 {
            let goal = generator.generate(seed).unwrap().judgment().to_string();
            assert!(refutation(&theory, &goal, 50_000).is_none(), "{goal}");
        }
    }
}

#[test]
fn an_alternative_may_have_existential_variables() {
    let theory = Theory::from_text("store.rules", include_str!("fixtures/store.rules")).unwrap();
    let property = &theory.properties[0];
    let refutes = |after: &str| {
        let mut store = theory.new_store();
        let texts = ["a:Bool", "a ↦ true", "a := unit", "Unit", "unit", after];
        let named = ["Σ", "μ", "t", "T", "t'", "μ'"].into_iter().zip(texts);
        let mut values = vec![Term(0); property.variables.len()];
        for (name, text) in named {
            let at = property.variables.iter().position(|it| it.name == name).unwrap();
            let sort = property.variables[at].sort;
            values[at] = theory.notation.parse(&mut store, text, sort, Mode::Term).unwrap();
        }
        certify_counterexample(&theory, &store, property, &values, BUDGET).is_some()
    };
    assert!(refutes("a ↦ unit") && refutes("b ↦ true, a ↦ true"));
    assert!(!refutes("a ↦ true") && !refutes("a ↦ true, b ↦ unit"));
}
