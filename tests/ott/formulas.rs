//! Formulas that Ott gives only as prover text, or only as notation.

use crate::Imported;

/// A calculus whose one judgment, `G |- x : T , t`, holds when the premise does.
fn with_premise(production: &str, hom: &str, premise: &str) -> Imported {
    Imported::from_texts(&[&format!(
        "metavar x, y ::=\nindexvar i, n ::=\ngrammar\n\
         T :: T_ ::=\n | A :: :: a\n | B :: :: b\n\
         t :: t_ ::=\n | x :: :: var\n | fun x . t :: :: fun (+ bind x in t +)\n | [ T1 , .. , Tn ] :: :: list\n\
         v :: v_ ::=\n | fun x . t :: :: fun\n\
         G :: G_ ::=\n | empty :: :: empty\n | G , x : T :: :: cons\n\
         formula :: formula_ ::=\n | judgement :: :: judgement\n | not ( formula ) :: :: not\n \
         | {production} :: :: it {hom}\n\
         subrules\nv <:: t\ndefns J :: '' ::=\ndefn G |- x : T ; t :: :: j :: '' by\n\n\
         {premise}\n---- :: R\nG |- x : T ; t\n"
    )])
}

const G: &str = "empty, a : A, b : B, a : B";

#[test]
fn a_lookup_finds_the_newest_entry() {
    for notation in ["x : T in G", "G ( x ) = T", "( x , T ) isin G"] {
        with_premise(notation, "", notation)
            .lists("finds the newest entry for a key")
            .holds(&format!("{G} |- a : B ; a"))
            .refuses(&format!("{G} |- a : A ; a"));
    }
}

#[test]
fn a_lookup_by_list_membership_finds_any_entry() {
    with_premise("x : T in G", "{{ coq (In ([[x]], [[T]]) [[G]]) }}", "x : T in G")
        .holds(&format!("{G} |- a : A ; a"))
        .refuses(&format!("{G} |- b : A ; a"));
}

#[test]
fn a_lookup_can_be_denied() {
    with_premise("x : T in G", "", "not (x : T in G)")
        .holds(&format!("{G} |- a : A ; a"))
        .holds(&format!("{G} |- c : A ; a"))
        .refuses(&format!("{G} |- a : B ; a"));
}

#[test]
fn the_domain_has_the_keys() {
    let denials = [
        ("x notin dom ( G )", "x notin dom(G)"),
        ("x in dom G", "not (x in dom G)"),
        ("x # G", "x # G"),
    ];
    for (notation, premise) in denials {
        with_premise(notation, "", premise)
            .holds(&format!("{G} |- c : A ; a"))
            .refuses(&format!("{G} |- b : A ; a"));
    }
}

#[test]
fn freshness_looks_past_binders() {
    for notation in ["x notin fv ( t )", "x fresh for t"] {
        with_premise(notation, "", notation)
            .holds("empty |- a : A ; fun a. a")
            .refuses("empty |- a : A ; fun b. a");
    }
}

#[test]
fn distinctness_is_of_keys() {
    with_premise("uniq G", "", "uniq G")
        .holds("empty, a : A, b : A |- a : A ; a")
        .refuses(&format!("{G} |- a : A ; a"));
}

#[test]
fn membership_of_a_list_can_be_asserted_and_denied() {
    let rule = |premise| {
        with_premise(
            "T in T1 .. Tn",
            "",
            &format!("{{{{ [[t]] = [[ [T1, .., Tn] ]] }}}}\n{premise}"),
        )
    };
    rule("T in T1 .. Tn").holds("empty |- a : A ; [B, A]").refuses("empty |- a : A ; [B]");
    rule("not (T in T1 .. Tn)").refuses("empty |- a : A ; [B, A]").holds("empty |- a : A ; [B]");
}

#[test]
fn the_predicate_of_a_subrule_is_known() {
    with_premise("value t", "{{ coq (is_v_of_t [[t]]) }}", "value t")
        .holds("empty |- a : A ; fun a. a")
        .refuses("empty |- a : A ; a");
}

#[test]
fn a_judgment_is_denied_by_not_where_that_loads() {
    let calculus = |premise: &str| {
        Imported::from_texts(&[&format!(
            "grammar\nn :: n_ ::=\n | z :: :: z\n | s n :: :: s\n\
             formula :: formula_ ::=\n | judgement :: :: judgement\n | not formula :: :: not\n\
             defns J :: '' ::=\ndefn n even :: :: even :: '' by\n\n---- :: Z\nz even\n\n\
             {premise}\n---- :: S\ns s n even\n\n\
             defn n odd :: :: odd :: '' by\n\nnot n even\n---- :: Odd\nn odd\n"
        )])
    };
    calculus("n even").has("\nnot n even\n").holds("s s s z odd").refuses("s s z odd");
    calculus("not n odd").lists("missing: the negation in `not n odd` needs rules of its own");
}

#[test]
fn other_prover_text_is_missing_even_if_it_looks_like_equality() {
    let imported = with_premise("T = T'", "{{ coq (convertible [[T]] [[T']]) }}", "T = A");
    imported.lists("1.ott:19:4: missing: `T = T'` is defined only in prover text");
    imported.has("// MISSING: `T = T'`").has("// coq: (convertible [[T]] [[T']])");
    assert!(imported.run.stdout.ends_with("1 rule of 1 judgment, with 1 definition missing\n"));
    imported.refuses("empty |- a : A ; a");
    imported.add("--- Convert\nT = T'\n");
    imported.holds("empty |- a : B ; a");
}

#[test]
fn prover_text_in_a_premise_is_missing_too() {
    with_premise("closed t", "", "{{ size [[t]] < 3 }}")
        .lists("missing: `formula_1` stands for a formula in `{{ size [[t]] < 3 }}`")
        .lists("left out: `closed t` is used by no rule")
        .has("judgment formula_1(t)");
}
