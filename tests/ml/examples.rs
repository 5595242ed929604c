//! What the examples print, and the papers' claims about them.

use crate::common::{edit, gavel, repository};
use crate::{example, run, value_of};

#[test]
fn each_example_prints_its_snapshot() {
    for entry in std::fs::read_dir(repository("examples")).expect("the examples") {
        let file = entry.expect("an entry").file_name().into_string().expect("UTF-8");
        if let Some(name) = file.strip_suffix(".sml") {
            insta::assert_snapshot!(name, gavel(&["run", &format!("examples/{file}")]));
        }
    }
}

#[test]
fn the_staged_powers_are_the_programs_in_the_paper() {
    for name in ["power", "power-quoted"] {
        let run = run(&example(name)).exits(0);
        let nested = "`(fn x2 => x2 * (fn x1 => x1 * (fn x0 => 1) x1) x2)";
        assert_eq!(value_of("code1", &run), nested);
        assert_eq!(value_of("code2", &run), "`(fn x => x * (x * 1))");
        assert_eq!(value_of("squares", &run), "[(0, 0), (9, 9), (49, 49)]");
    }
}

#[test]
fn a_copy_is_independent_unless_it_is_inherited() {
    let run = run(&example("inheritance")).exits(0);
    assert_eq!(value_of("independent", &run), "(1, 2)");
    assert_eq!(value_of("itself", &run), "(2, 2)");
}

#[test]
fn de_bruijn_indices_make_extrusion_a_type_error() {
    let extrusion = "val extruded = Lam (Lift (run (Var Here)))";
    run(&format!("{}{extrusion}", example("de-bruijn"))).exits(1).says("is not `unit`");
}

#[test]
fn a_format_fixes_the_types_of_its_arguments() {
    let swapped = "val wrong = sprintf format #\"a\" 1";
    run(&format!("{}{swapped}", example("sprintf"))).exits(1).says("`char`, but `int`");
}

#[test]
fn the_functor_encoding_residualises_the_identity() {
    let expanded = r#"LAM ("x1", LAM ("x2", APP (VAR "x1", VAR "x2")))"#;
    assert_eq!(value_of("result", &run(&example("functor-encoding")).exits(0)), expanded);
}

#[test]
fn figure_14_as_printed_has_a_wrong_withtype() {
    let printed = edit(&example("inheritance"), "withtype color * int ->", "withtype int ->");
    run(&printed).exits(1).says("but `int` is expected");
}
