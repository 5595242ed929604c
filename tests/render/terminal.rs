use crate::common::{Folder, Run, command, gavel};
use crate::{TWICE, WRONG, numeral};
use std::process::Stdio;
use unicode_width::UnicodeWidthStr;

fn tree(rules: &str, goal: &str, columns: usize) -> String {
    let mut derive = command(&["derive", rules, "--tree", "--", goal]);
    Run::of(derive.env("COLUMNS", columns.to_string())).exits(0).stdout
}

#[test]
fn a_small_derivation_is_one_tree() {
    insta::assert_snapshot!(tree("stlc", TWICE, 100));
}

#[test]
fn a_narrow_terminal_gets_named_parts() {
    insta::assert_snapshot!(tree("stlc", TWICE, 48));
}

#[test]
fn no_line_is_wider_than_the_terminal() {
    for (rules, goal) in include_str!("goals.tsv").lines().filter_map(|it| it.split_once('\t')) {
        for columns in [30, 53, 80] {
            let drawn = tree(rules, goal, columns);
            assert!(drawn.lines().all(|line| line.width() <= columns), "{columns}:\n{drawn}");
        }
    }
}

#[test]
fn parts_hold_every_step_of_a_deep_derivation() {
    let drawn = tree("copl/Nat", &format!("{} plus Z is ?", numeral(2000)), 80);
    assert_eq!(drawn.matches("P-Succ").count(), 2000);
    assert!(drawn.len() < 600_000, "long terms are named, not repeated: {}", drawn.len());
}

#[test]
fn a_shared_derivation_is_drawn_once() {
    let rules =
        "syntax n ::= Z | S(n)\njudgment n ok\n\n--- Zero\nZ ok\n\nn ok\nn ok\n--- Both\nS(n) ok\n";
    let mut certificate = "gavel-certificate 1\nterm 0 Z\nstep 0 Zero\n".to_owned();
    for at in 0..100 {
        certificate +=
            &format!("term {0} \"S(_)\" {at}\nstep {0} Both {at} from {at} {at}\n", at + 1);
    }
    let folder = Folder::with("both.rules", rules);
    folder.write("both.cert", certificate + "term 101 _ok 100\nclaim 100 101\nend\n");
    let drawn = folder.gavel(&["render", "both.rules", "both.cert"]).exits(0).stdout;
    assert_eq!(drawn.matches("Both").count(), 101);
}

#[test]
fn colour_marks_a_wrong_step_unless_it_is_refused() {
    let folder = Folder::with("wrong.deriv", WRONG);
    let mut render = command(&["render", "stlc", "wrong.deriv"]);
    render.current_dir(folder.path("")).env("CLICOLOR_FORCE", "1");
    assert!(!Run::of(&mut render).exits(1).says("wrong.deriv:2:").stdout.contains('\x1b'));
    Run::of(render.env_remove("NO_COLOR")).exits(1).says("\x1b[31mT-False\x1b[0m");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let goal = format!("{} plus Z is ?", numeral(2000));
    let mut derive = command(&["derive", "copl/Nat", "--tree", &goal]);
    let mut child = derive.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(0), &[][..]));
}

#[test]
fn a_calculus_needs_a_file_of_a_known_format() {
    gavel(&["render", "stlc"]).exits(2).says("--out");
    gavel(&["render", "stlc", "--out", "stlc.pdf"]).exits(2).says(".tex, .html");
    gavel(&["render", "stlc", "--fragment", "--out", "stlc.html"]).exits(2).says(".tex");
}
