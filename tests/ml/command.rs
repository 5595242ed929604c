//! The flags, output and limits of `gavel run`.

use crate::common::Folder;
use crate::{run, value_of};

#[test]
fn prints_a_line_for_each_binding_after_the_programs_own_output() {
    let program = "fun id x = x\nval (a, b) = (id 1, ref [])\nval () = print \"hello\\n\";\nid a";
    insta::assert_snapshot!(run(program), @r"
    exit 0
    hello
    val id = fn : 'a -> 'a
    val a = 1 : int
    val b = ref [] : _a list ref
    val it = 1 : int
    ");
}

#[test]
fn an_uncaught_exception_follows_the_bindings_before_it() {
    let run = run("exception Stop of int\nval a = 1\nval _ = raise Stop 2\nval b = 3").exits(1);
    assert_eq!(run.stdout, "val a = 1 : int\n");
    run.says("uncaught exception Stop 2").says("test.sml:3:1");
}

#[test]
fn a_run_past_its_step_limit_is_inconclusive() {
    let folder = Folder::with("loop.sml", "fun loop n = loop (n + 1)\nval never : int = loop 0");
    let run = folder.gavel(&["run", "loop.sml", "--steps", "500"]).exits(3);
    assert_eq!(value_of("loop", &run), "fn");
    run.says("500 steps").says("loop.sml:2:1");
}

#[test]
fn only_what_a_program_uses_is_elaborated() {
    let folder = Folder::with("short.sml", "val n = length []");
    let run = folder.gavel(&["run", "short.sml", "--show-term"]).exits(0).says("let length_");
    assert!(!run.stdout.contains("foldl"), "{run}");
}

#[test]
fn the_saved_derivation_is_accepted_on_its_own() {
    let program = "typecon (type) R = (int) I\nfun f I x = x + 1 withtype 'a R -> 'a -> int";
    let folder = Folder::with("typed.sml", program);
    for file in ["typed.cert", "typed.deriv"] {
        folder.gavel(&["run", "typed.sml", "--out", file]).exits(0);
        folder.gavel(&["check", "gmu-ml", file]).exits(0);
    }
    folder.kernel("gmu-ml", "typed.cert").exits(0).says("program");
}

#[test]
fn json_has_the_bindings_and_the_outcome() {
    let folder = Folder::with("half.sml", "val a = (print \"hi\"; 1)\nval b = a div 0");
    let report = folder.gavel(&["run", "half.sml", "--json"]).exits(1).json();
    assert_eq!((&report["outcome"], &report["output"]), (&"rejected".into(), &"hi".into()));
    assert_eq!(report["explanation"][0], "uncaught exception Div");
    assert_eq!(report["bindings"], serde_json::json!([{"name": "a", "value": "1", "type": "int"}]));
}

#[test]
fn cyclic_values_print() {
    let program = "datatype t = Nil | Next of t ref\nval r = ref Nil\nval () = r := Next r";
    assert_eq!(value_of("r", &run(program).exits(0)), "ref (Next ...)");
}

#[test]
fn deep_recursion_needs_no_stack() {
    let program = "fun sum 0 = 0 | sum n = n + sum (n - 1)\nval result = sum 5000";
    assert_eq!(value_of("result", &run(program).exits(0)), "12502500");
}

#[test]
fn many_variables_of_every_kind_stay_live_to_the_end() {
    let declare = |n| format!("val (a{n}, _) = ({n}, 0) fun f{n} x = x exception E{n} of int\n");
    let use_ = |n| format!("let val E{n} m = f{n} (E{n} (f{n} a{n})) in m end");
    let (declarations, uses): (String, Vec<_>) = (0..60).map(|n| (declare(n), use_(n))).unzip();
    let run = run(&format!("{declarations}val result = [{}]", uses.join(", "))).exits(0);
    assert_eq!(value_of("result", &run), format!("{:?}", (0..60).collect::<Vec<_>>()));
}

#[test]
fn types_that_double_at_each_line_meet_a_limit() {
    let lines: String = (1..40).map(|n| format!("val x{n} = (x{0}, x{0})\n", n - 1)).collect();
    run(&format!("fun x0 y = y\n{lines}")).exits(3).says("the program's types have more than");
}

#[test]
fn a_file_that_cannot_be_parsed_is_not_a_type_error() {
    run("val x = (1,").exits(2).says("test.sml:1:12");
    Folder::empty().gavel(&["run", "missing.sml"]).exits(2).says("missing.sml");
}

#[test]
fn operators_of_one_precedence_cannot_associate_both_ways() {
    for chain in ["1 ++ 2 ** 3", "1 ** 2 ++ 3", "1 ** 2 * 3 ++ 4", "1 ++ 2 * 3 ** 4"] {
        let program = format!("infix 5 ++ infixr 5 ** val x = {chain}");
        run(&program).exits(2).says("associate to different sides");
    }
}

#[test]
fn a_program_that_is_nested_too_deep_is_past_a_limit() {
    run(&format!("val sum = 1{}", " + 1".repeat(3000))).exits(3).says("more than 2000 deep");
}

#[test]
fn modules_that_double_at_each_line_meet_a_limit() {
    for (first, next) in [
        (
            "functor M0 () = struct val x = 1 end",
            "functor NEW () = struct structure A = OLD () and B = OLD () end",
        ),
        ("signature M0 = sig type t end", "signature NEW = sig structure A : OLD and B : OLD end"),
    ] {
        let line = |n| next.replace("NEW", &format!("M{n}")).replace("OLD", &format!("M{}", n - 1));
        let lines: Vec<_> = (1..40).map(line).collect();
        run(&format!("{first}\n{}", lines.join("\n"))).exits(3).says("modules expand to more than");
    }
}

#[test]
fn the_body_of_a_functor_is_certified_though_nothing_applies_it() {
    let program = "functor F (type t val x : t) = struct val twice = (x, x) end";
    let folder = Folder::with("functor.sml", program);
    folder
        .gavel(&["run", "functor.sml", "--show-term", "--out", "f.cert"])
        .exits(0)
        .says("twice_1");
    folder.kernel("gmu-ml", "f.cert").exits(0);
}

#[test]
fn a_type_variable_may_have_a_typeset_quote() {
    assert_eq!(value_of("id", &run("fun id (x : ’a) : 'a = x").exits(0)), "fn");
}

#[test]
fn a_string_that_grows_for_ever_meets_a_limit() {
    let long = "fun long 0 = \"a\" | long n = let val half = long (n - 1) in half ^ half end";
    let program = format!("{long} fun grow s = grow (s ^ \"a\") val never : int = grow (long 19)");
    run(&program).exits(3).says("characters in all");
}
