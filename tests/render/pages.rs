use crate::common::Folder;
use crate::{HOSTILE, TWICE, WRONG, written};

/// The text of some markup, with its entities left as they are.
fn text(markup: &str) -> String {
    markup.split('<').map(|part| part.split_once('>').map_or(part, |it| it.1)).collect()
}

/// The text from each `start` to the next `end`.
fn between(page: &str, start: &str, end: &str) -> Vec<String> {
    page.split(start).skip(1).filter_map(|rest| rest.split(end).next()).map(text).collect()
}

fn redexes(rules: &str, term: &str) -> Vec<String> {
    let folder = Folder::with("mine.rules", rules);
    between(&written(&folder, &["eval", "mine.rules", term], "out.html", 0), "<mark>", "</mark>")
}

#[test]
fn comments_stand_by_what_they_are_about() {
    let page = written(&Folder::with("h.rules", HOSTILE), &["render", "h.rules"], "out.html", 0);
    assert!(between(&page, "<figure", "</figure>")[0].ends_with("\\end{document} 100%"));
    assert!(
        between(&page, "<tr>", "</tr>")
            .iter()
            .any(|row| row.starts_with("|&lt;script&gt; ebeside"))
    );
    assert_eq!(page.matches("alert(1)&lt;/script&gt;").count(), 1);
}

#[test]
fn hostile_text_makes_no_element() {
    let folder = Folder::with("<script>.rules", HOSTILE);
    folder.write("<img>.deriv", "\"</script><img>\" ok by <script> {}");
    let calculus = written(&folder, &["render", "<script>.rules"], "out.html", 0);
    let rejected = written(&folder, &["check", "<script>.rules", "<img>.deriv"], "out.html", 1);
    for (page, scripts) in [(calculus, 0), (rejected, 1)] {
        for tag in ["<script", "</script", "</noscript"] {
            assert_eq!(page.matches(tag).count(), scripts, "{tag}");
        }
        assert!(!page.contains("<img") && !page.contains("<svg"));
    }
}

#[test]
fn a_repeated_context_is_defined_once() {
    let page = written(&Folder::empty(), &["derive", "stlc", TWICE], "out.html", 0);
    assert_eq!(between(&page, "<p id=\"term-", "</p>").len(), 1);
    assert_eq!(text(&page).matches("f:Bool → Bool, x:Bool").count(), 2, "there, and as a value");
}

#[test]
fn an_abbreviation_is_not_spelt_like_a_name() {
    let rules = "names x\nsyntax G ::= · | G, x\njudgment G ok\n\n--- Nil\n· ok\n\nG ok\n--- Cons\nG, x ok\n\n\
                 judgment G fine\n\nG ok\n--- Fine\nG fine\n";
    let folder = Folder::with("g.rules", rules);
    folder
        .gavel(&["derive", "g.rules", "--tree", "G1, G2, quite_a_long_name fine"])
        .says("G3 = G1, G2,");
}

#[test]
fn only_the_wrong_step_is_marked() {
    let folder = Folder::with("wrong.deriv", WRONG);
    let page = written(&folder, &["check", "stlc", "wrong.deriv"], "out.html", 1);
    let marked = between(&page, "<div class=\"step wrong\"", "</div>");
    assert!(marked.len() == 1 && marked[0].ends_with("x:Bool ⊢ true : Bool T-False"), "{marked:?}");
    assert!(text(&page).contains("Rejected in stlc: 1 wrong step.") && page.contains("Line 2: "));
    folder.gavel(&["check", "stlc", "wrong.deriv", "--out", "wrong.cert"]).exits(1);
    assert!(!folder.path("wrong.cert").exists());
}

#[test]
fn a_fault_of_the_whole_file_is_on_the_page() {
    let folder = Folder::with("true.deriv", "⊢ true : Bool by T-True {}");
    let args = ["check", "stlc", "true.deriv", "--claim", "⊢ false : Bool"];
    assert!(written(&folder, &args, "out.html", 1).contains("something other than the claim"));
    folder.write("cut.deriv", "⊢ true : Bool by");
    assert!(
        written(&folder, &["check", "stlc", "cut.deriv"], "out.html", 2).contains("Unreadable")
    );
    folder.gavel(&["check", "stlc", ".", "--out", "all.html"]).exits(2).says("there are 2");
}

#[test]
fn the_redex_is_marked_where_the_rule_acts() {
    // The terms differ only in the function, and the same redex stands in a branch too.
    let term = "if (λx:Bool. (λy:Bool. y) x) true then false else (λy:Bool. y) true";
    let found = redexes("extends stlc", term);
    assert_eq!(found[..2], ["(λx:Bool. (λy:Bool. y) x) true", "(λy:Bool. y) true"]);
    assert_eq!(found.len(), 3);
}

#[test]
fn the_redex_is_found_by_congruence_rules_and_by_contexts_alone() {
    assert_eq!(redexes("extends copl/ReduceNatExp", "Z * Z + Z"), ["Z * Z", "Z + Z"]);
    let rules = "extends stlc\n\n--- Step\nE[if true then e1 else e2] ⟶ E[e1]";
    assert_eq!(redexes(rules, "(if true then f else g) x"), ["if true then f else g"]);
}

#[test]
fn an_endless_reduction_shows_its_start_and_says_so() {
    let args = [
        "eval",
        "stlc",
        "(λx:Bool. (λy:Bool. y) x x) (λx:Bool. (λy:Bool. y) x x)",
        "--steps",
        "1500",
    ];
    let page = text(&written(&Folder::empty(), &args, "out.html", 3));
    assert!(page.contains("Unfinished after 1,500 steps") && page.contains("500 terms left out"));
}

#[test]
fn a_campaign_marks_the_rules_that_it_never_used() {
    let rules = "extends stlc\njudgment τ idle\n\n--- Idle\nBool idle\n";
    let folder = Folder::with("idle.rules", rules);
    folder.gavel(&["test", "idle.rules", "--cases", "500", "--jobs", "1", "--out", "run"]).exits(0);
    let lacking = between(&folder.read("run/report.html"), "shaded lacking\"", "</figure>");
    assert!(lacking.len() == 1 && lacking[0].ends_with("Bool idlenever used"), "{lacking:?}");
}

#[test]
fn a_mutation_run_shows_each_counterexample_under_its_own_rules() {
    let folder = Folder::empty();
    let args =
        ["mutate", "stlc", "--rule", "T-If", "--cases", "500", "--jobs", "1", "--out", "run"];
    folder.gavel(&args).exits(0);
    let report: serde_json::Value = serde_json::from_str(&folder.read("run/report.json")).unwrap();
    let trees = between(&folder.read("run/report.html"), "<pre class=\"drawn\">", "</pre>");
    assert!(!trees.is_empty() && trees.iter().all(|tree| tree.contains("─ T-If")), "{trees:?}");
    assert_eq!(report["caught"], trees.len());
}

#[test]
fn a_redex_that_reduces_to_itself_is_marked() {
    let omega = "(λx:Bool. x x) (λx:Bool. x x)";
    let args = ["eval", "stlc", &format!("if {omega} then true else false"), "--steps", "2"];
    let page = written(&Folder::empty(), &args, "out.html", 3);
    assert_eq!(between(&page, "<mark>", "</mark>"), [omega, omega]);
}
