//! `gavel import`. Ott itself accepts the files beside this one, which `.ci/checks/ott` confirms.

#[path = "../common/mod.rs"]
mod common;

mod errors;
mod formulas;

use common::{Folder, Run, edit, repository};

/// A folder with the rule file `it.rules`, which loads with no warning, and how the import ended.
struct Imported {
    folder: Folder,
    run: Run,
    text: String,
}

impl Imported {
    #[track_caller]
    fn from_texts(texts: &[&str]) -> Imported {
        let folder = Folder::empty();
        let names: Vec<String> = (1..=texts.len()).map(|number| format!("{number}.ott")).collect();
        names.iter().zip(texts).for_each(|(name, text)| folder.write(name, text));
        let mut arguments = vec!["import", "--out", "it.rules"];
        arguments.extend(names.iter().map(String::as_str));
        let run = folder.gavel(&arguments).exits(0);
        assert_eq!(folder.gavel(&["rules", "it.rules"]).exits(0).stderr, "");
        Imported { text: folder.read("it.rules"), folder, run }
    }

    #[track_caller]
    fn from_file(path: &str) -> Imported {
        Imported::from_texts(&[&source(path)])
    }

    #[track_caller]
    fn derives(&self, goal: &str, conclusion: &str) -> &Self {
        let run = self.folder.gavel(&["derive", "it.rules", "--", goal]).exits(0);
        assert_eq!(run.stdout.split(" by ").next(), Some(conclusion), "{run}");
        self
    }

    #[track_caller]
    fn holds(&self, goal: &str) -> &Self {
        self.folder.gavel(&["derive", "it.rules", "--", goal]).exits(0);
        self
    }

    #[track_caller]
    fn refuses(&self, goal: &str) -> &Self {
        self.folder.gavel(&["derive", "it.rules", "--", goal]).exits(1);
        self
    }

    #[track_caller]
    fn lists(&self, note: &str) -> &Self {
        assert!(self.run.stderr.contains(note), "no `{note}` in\n{}", self.run);
        self
    }

    #[track_caller]
    fn has(&self, text: &str) -> &Self {
        assert!(self.text.contains(text), "no `{text}` in\n{}", self.text);
        self
    }

    fn add(&self, text: &str) {
        self.folder.write("it.rules", format!("{}\n{text}", self.text));
    }
}

fn source(path: &str) -> String {
    std::fs::read_to_string(repository(path)).expect(path)
}

const SOUNDNESS: &str = "
empty |- t : T
=== progress
t = v
or t --> t'

empty |- t : T
t --> t'
=== preservation
empty |- t' : T
";

#[test]
fn the_rule_file_reads_like_its_source() {
    let records = Imported::from_file("examples/records.ott");
    insta::assert_snapshot!(format!("{}\n{}", records.run, records.text));
}

#[test]
fn records_are_typed_and_run() {
    let records = Imported::from_file("examples/records.ott");
    records
        .derives("empty |- {a = unit, b = {}}.b : ?", "empty |- {a = unit, b = {}}.b : {}")
        .refuses("empty |- {a = unit, a = unit} : ?")
        .refuses("empty |- {a = unit}.b : ?");
    let term = r"(\r : {a : Unit}. {b = unit, c = r.a}) {a = unit}";
    let value = records.folder.gavel(&["eval", "it.rules", term]).exits(0);
    assert_eq!(value.last_line(), "{b = unit, c = unit}");
}

#[test]
fn a_campaign_passes_the_calculus_and_finds_a_fault_in_its_source() {
    let campaign = |text: &str| {
        let imported = Imported::from_texts(&[text]);
        imported.add(SOUNDNESS);
        imported.folder.gavel(&["test", "it.rules", "--cases", "300", "--seed", "1", "--jobs", "1"])
    };
    let sound = source("examples/records.ott");
    campaign(&sound).exits(0);
    campaign(&edit(&sound, "--> t[v/x]", "--> t")).exits(1).says("preservation");
}

#[test]
fn files_merge_in_order() {
    let first = "grammar\nt :: t_ ::=\n | z :: :: z\n\
                 defns J :: '' ::=\ndefn t even :: :: even :: E_ by\n\n---- :: Z\nz even\n";
    let second = "grammar\nt, u :: t_ ::=\n | s t :: :: s\n\
                  defns J :: '' ::=\ndefn t even :: :: even :: E_ by\n\nu even\n---- :: S\ns s u even\n";
    let merged = Imported::from_texts(&[first, second]);
    merged.holds("s s z even").refuses("s z even").has("syntax t, u ::=\n  | z\n  | s t\n");
    assert_eq!(merged.run.stdout, "wrote it.rules: 2 rules of 1 judgment\n");
}

#[test]
fn priorities_decide_how_terms_are_read() {
    Imported::from_file("tests/ott/arithmetic.ott")
        .derives("10 - 2 - 3 * 2 + 1 ==> ?", "10 - 2 - 3 * 2 + 1 ==> 3")
        .derives("1 + 1 < 3 and 0 < 1 ==> ?", "1 + 1 < 3 and 0 < 1 ==> true");
}

#[test]
fn the_first_clause_of_a_function_that_applies_is_the_one() {
    Imported::from_file("tests/ott/arithmetic.ott")
        .holds("true and true ==> true")
        .refuses("true and true ==> false")
        .holds("true and false ==> false")
        .holds("false and true ==> false");
}

#[test]
fn connectives_comparisons_and_sugar_keep_their_meaning() {
    Imported::from_file("tests/ott/arithmetic.ott")
        .holds("sign 0 ==> false")
        .refuses("sign 0 ==> true")
        .holds("sign (0 - 2) ==> true")
        .refuses("sign 2 ==> false")
        .holds("2 < 2 ==> false")
        .refuses("2 < 2 ==> true")
        .derives("4 twice gives ?", "4 twice gives 9")
        .lists("recognised: `double e` is replaced by the term that its prover text gives");
}

#[test]
fn patterns_bind_and_substitution_is_simultaneous() {
    Imported::from_file("tests/ott/patterns.ott")
        .holds("let <x, _, y> = <y, z, x> in [x; y] --> [y; x]")
        .holds("let x = y in let y = z in <x, y> --> let w = z in <y, w>")
        .refuses("let x = y in let y = z in <x, y> --> let y = z in <y, y>")
        .holds("with x and y := y and x do <x, y> --> <y, x>");
}

#[test]
fn list_forms_keep_their_lengths_and_separators() {
    Imported::from_file("tests/ott/patterns.ott")
        .derives("listof <x, y> --> ?", "listof <x, y> --> [x; y]")
        .holds("<x, y> aslongas [z; z]")
        .refuses("<x, y> aslongas [z]")
        .holds("<y, y> within <x, y>")
        .refuses("<y, z> within <x, y>")
        .holds("<x, x> repeats")
        .refuses("<x, y> repeats");
}

#[test]
fn a_name_that_a_rule_mentions_is_a_constant() {
    Imported::from_file("tests/ott/patterns.ott")
        .derives("# Start --> ?", "# Start --> # Home")
        .refuses("# Elsewhere --> ?");
}

#[test]
fn substitution_for_compound_variables_stops_at_their_binders() {
    Imported::from_file("tests/ott/stamps.ott")
        .lists("changed: `(+ bind bound(d) in e +)` does not make terms equal up to renaming")
        .holds("put nil for a ^ 1 in (a ^ 1, a ^ 2) --> (nil, a ^ 2)")
        .holds("put nil for a ^ 1 in local val a ^ 2 in a ^ 1 end --> local val a ^ 2 in nil end")
        .holds("put nil for a ^ 1 in local val a ^ 2 & val a ^ 1 in a ^ 1 end --> local val a ^ 2 & val a ^ 1 in a ^ 1 end")
        .refuses("put nil for a ^ 1 in local val a ^ 1 in a ^ 1 end --> local val a ^ 1 in nil end");
}

#[test]
fn notation_that_a_rule_file_would_misread_is_changed_and_listed() {
    Imported::from_file("tests/ott/awkward.ott")
        .lists("changed: `c // c'` has `⫽` in place of `//`")
        .lists("changed: `c1 * .... * cn` is written `(cs⃗)`")
        .lists("left out: text between `>>` and `<<`")
        .has("// Parts are checked in turn.")
        .has("// a keyword that looks like a metavariable")
        .holds("d ⫽ @ inline (* z1 b *) ok")
        .holds("{〃d〃, b} ok")
        .refuses("{d, b} ok")
        .holds("(b * b) ok")
        .holds("b is a function");
}

#[test]
fn a_context_that_rules_take_apart_is_syntax_with_a_function() {
    let text = "grammar\nt :: t_ ::=\n | z :: :: z\n | s t :: :: s\n | t + t' :: :: add\n \
                | E [ t ] :: M :: fill\nE :: E_ ::=\n | s __ :: :: s\n | ( E ) :: S :: paren\n | E + t :: :: add\n\
                contextrules\nE _:: t :: t\ndefns J :: '' ::=\n\
                defn E wraps t :: :: wraps :: '' by\n\n---- :: Add\nE + t wraps (E + t)[z]\n";
    Imported::from_texts(&[text])
        .holds("(s __) + z wraps (s z) + z")
        .refuses("(s __) + z wraps z + z");
}

#[test]
fn modes_follow_the_rules_where_the_notation_is_silent() {
    let text = "grammar\nn :: n_ ::=\n | z :: :: z\n | s n :: :: s\ndefns J :: '' ::=\n\
                defn twice n n' :: :: twice :: '' by\n\n---- :: Z\ntwice z z\n\n\
                twice n n'\n---- :: S\ntwice s n s s n'\n\n\
                defn n ~> n' :: :: step :: '' by\n\ntwice n n1\ntwice n1 n2\n---- :: Four\nn ~> n2\n\n\
                twice n n1\ntwice n1 n2\n---- :: Five\nn ~> s n2\n";
    let imported = Imported::from_texts(&[text]);
    let judgments = imported.text.lines().filter(|line| line.starts_with("judgment"));
    let words: Vec<String> =
        judgments.map(|it| it.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(words, ["judgment twice n n' @out n'", "judgment n ~> n' @out n' @step"]);
}

#[test]
fn an_empty_production_needs_no_text() {
    let text = "grammar\nc :: c_ ::=\n | go :: :: go\nd :: d_ ::=\n | :: :: nil\n | c ; d :: :: cons\n\
                defns J :: '' ::=\ndefn begin d end :: :: odd :: '' by\n\n---- :: One\nbegin c; end\n\n\
                begin d end\n---- :: More\nbegin c1; c2; d end\n";
    Imported::from_texts(&[text])
        .holds("begin go; go; go; end")
        .refuses("begin go; go; end")
        .refuses("begin end");
}

#[test]
fn nonterminals_that_provers_take_for_lists_and_numbers_are_those() {
    Imported::from_file("tests/ott/represented.ott")
        .derives("a b a has ?", "a b a has 3")
        .holds("a b a mirrors a b a")
        .refuses("a b a mirrors a a b")
        .derives("pair a b ~> ?", "pair a b ~> node(a, b)")
        .holds("a avoids <b, c>")
        .refuses("a avoids <b, a>");
}

#[test]
fn a_judgment_that_is_written_like_equality_makes_way_for_it() {
    let text = "metavar x ::=\ngrammar\nT :: T_ ::=\n | A :: :: a\n | B :: :: b\n\
                G :: G_ ::=\n | empty :: :: empty\n | G , x : T :: :: cons\n\
                formula :: formula_ ::=\n | judgement :: :: judgement\n | x : T in G :: :: in\n\
                defns J :: '' ::=\ndefn T = T' :: :: same :: '' by\n\n---- :: AB\nA = B\n\n\
                defn G |- x : T :: :: typing :: '' by\n\nx : T in G\nT = T'\n---- :: Var\nG |- x : T'\n";
    Imported::from_texts(&[text])
        .lists("changed: `T = T'` is written `T ≐ T'`")
        .holds("empty, y : A |- y : B")
        .refuses("empty, y : A |- y : A");
}

#[test]
fn a_hint_nests_a_list_in_one_of_the_same_production() {
    let text = "indexvar n ::=\ngrammar\nT :: T_ ::=\n | a :: :: a\n | T1 .. Tn :: :: many\n | end \\ :: :: end\n\
                defns J :: '' ::=\ndefn |- T :: :: j :: '' by\n\n---- :: Nested\n|- a :T_many: a a\n";
    Imported::from_texts(&[text]).holds("|- T_many(a T_many(a a))").refuses("|- T_many(a a a)");
}

#[test]
fn a_declaration_binds_in_its_own_term_only_if_ott_says_so() {
    let text = "metavar x ::=\ngrammar\nd :: d_ ::=\n | x = t :: :: d (+ b = x +)\n\
                t :: t_ ::=\n | x :: :: var\n | z :: :: z\n \
                | let d in t :: :: let (+ bind b(d) in t +)\n \
                | rec d in t :: :: rec (+ bind b(d) in t +) (+ bind b(d) in d +)\n \
                | t [ t' / x ] :: M :: subst\n\
                defns J :: '' ::=\ndefn x in t is t' :: :: j :: '' by\n\n---- :: Zero\nx in t is t[z/x]\n";
    Imported::from_texts(&[text])
        .lists("the names would be bound in the terms beside them too")
        .has("@bind d in d t")
        .holds("a in let a = a in a is let a = z in a")
        .holds("a in rec a = a in a is rec b = b in b")
        .refuses("a in rec a = a in a is rec a = z in a");
}

#[test]
fn windows_line_ends_change_nothing() {
    let text = source("examples/records.ott");
    let [unix, windows] =
        [&text, &text.replace('\n', "\r\n")].map(|it| Imported::from_texts(&[it]).text);
    assert_eq!(unix, windows);
}
