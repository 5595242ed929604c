//! The bundled textbook calculi. Each known fault is refuted by a case that the calculus itself passes.

use crate::common::{Folder, gavel, repository};

#[track_caller]
fn refutes(calculus: &str, fault: &str, inputs: &[&str]) {
    let folder = Folder::with("faulty.rules", format!("extends {calculus}\n\n{fault}"));
    let run = |rules: &str| {
        let inputs = inputs.iter().flat_map(|input| ["--with", input]);
        folder
            .gavel(&["test", rules, "--cases", "20"].into_iter().chain(inputs).collect::<Vec<_>>())
    };
    run("faulty.rules").exits(1);
    assert_ne!(run(calculus).status, 1);
}

const A: &str = "class A extends Object {A() {super();}}";

#[test]
fn featherweight_java_is_as_short_as_its_figures() {
    let text = std::fs::read_to_string(repository("rules/fj.rules")).expect("the file");
    let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with("//"));
    assert!(lines.count() < 150);
}

#[test]
fn featherweight_java_runs_the_papers_pair() {
    let table = format!(
        "{A} class Pair extends Object {{Object fst; Object snd; \
           Pair(Object fst, Object snd) {{super(); this.fst = fst; this.snd = snd;}} \
           Pair setfst(Object newfst) {{return new Pair(newfst, this.snd);}}}}"
    );
    let term = "new Pair(new Object(), new Object()).setfst(new A()).fst";
    let folder = Folder::empty();
    for goal in [format!("{table} ok"), format!("given ({table}) ⊢ {term} : Object")] {
        folder.gavel(&["derive", "fj", &goal, "--out", "a.deriv"]).exits(0);
        folder.gavel(&["check", "fj", "a.deriv"]).exits(0);
    }
    assert_eq!(folder.read("a.deriv").matches("given").count(), 1);
    gavel(&["eval", "fj", &format!("given ({table}) {term}")]).exits(0).says(") new A()\n");
}

#[test]
fn featherweight_java_needs_the_stupid_cast() {
    let table = format!("CT={A} class B extends Object {{B() {{super();}}}}");
    refutes("fj", "remove T-SCast\n", &[&table, "t=(A) (Object) new B()"]);
}

#[test]
fn an_override_may_not_narrow_its_parameters() {
    let fault = "mtype(m, D) = D⃗ → C0      C⃗ <: D⃗\n--- O-Same\noverride(m, D, C⃗ → C0)\n";
    let table = "CT=class A extends Object {A() {super();} Object m(Object x) {return x;}} \
                 class B extends A {B() {super();} Object m(B x) {return x;}}";
    refutes("fj", fault, &[table, "t=((A) new B()).m(new Object())"]);
}

#[test]
fn records_have_width_subtyping_and_a_store() {
    gavel(&["derive", "records", "{a:Bool, b:Unit} <: {a:Top}"]).exits(0);
    let term = "case <k = ref {a = true}> of (<l = x> ⇒ false | <k = x> ⇒ (!x).a) | ·";
    assert!(gavel(&["eval", "records", term]).exits(0).last_line().starts_with("true |"));
}

#[test]
fn a_throw_leaves_its_context() {
    let term = "callcc(k. if throw(k, true) then false else false)";
    assert_eq!(gavel(&["eval", "ml-callcc", term]).exits(0).last_line(), "true");
}

#[test]
fn a_bounded_variable_has_the_type_of_its_bound() {
    gavel(&["derive", "fsub", "X<:Top → Top, f:X ⊢ f : Top → Top"]).exits(0);
}

#[test]
fn a_cast_from_the_dynamic_type_goes_through_a_ground_type() {
    refutes("blame", "remove R-Expand\n", &["M=true : Bool ⇒ +l ★ : ★ ⇒ +l Int → Int"]);
}
