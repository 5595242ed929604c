//! Makes Rocq identifiers from the words and symbols of a rule file.

use super::{CONDITIONS, NOMINAL};
use crate::notation::SPELLINGS;
use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

/// Keywords, constructors that a pattern would take for themselves, and what generated text uses.
const RESERVED: &str = "\
    Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop SProp Set Theorem Type Variable \
    as at by cofix else end exists exists2 fix for forall fun if in let match mod return then using \
    where with IF struct ltac True False I O S Some None Eq Lt Gt nil cons pair tt true false inl \
    inr left right inleft inright exist existT exist2 existT2 conj ex ex_intro or or_introl \
    or_intror eq eq_refl eq_sym eq_trans f_equal f_equal2 proj1 proj2 False_ind nat list Z Nat xH xI \
    xO Z0 Zpos Zneg N0 Npos Nm Op Lit Pr Bd Name Scope Scopes Text Ignore Whole Head Argument enc ren \
    kinds enc_inj enc_ren enc_kinds sub enc_sub index body bodies bound_sorts Avoid Inj Far Der \
    renaming0 Calculus Build_Nom";
/// With any digits after them, these name what generated proofs bind.
const HYPOTHESES: [&str; 3] = ["H", "IH", "Rel"];
const LOCALS: [&str; 18] = [
    "a", "b", "j", "k", "q", "r", "s", "t", "u", "v", "x", "z", "E", "F", "M", "P", "step", "claim",
];

#[rustfmt::skip]
const SYMBOLS: &[(&str, &str)] = &[
    ("→", "arrow"), ("->", "arrow"), ("⟶", "steps"), ("-->", "steps"), ("↪", "reduces"), ("⇒", "to"),
    ("↦", "mapsto"), ("⇓", "evaluates"), ("⊢", "entails"), ("|-", "entails"), ("≡", "equiv"),
    ("<:", "subtype"), ("::", "cons"), (":=", "assign"), ("□", "hole"), ("·", "empty"), ("×", "times"),
    ("*", "star"), ("+", "plus"), ("-", "minus"), ("=", "equals"), ("<", "less"), ("≤", "at_most"),
    ("!", "bang"), ("⟨", "angles"), ("[", "brackets"), ("{", "braces"), ("(", "parens"),
    (",", "comma"), (":", "colon"), (";", "semicolon"), ("|", "bar"), (".", "dot"),
];
/// These say little, so they name only a form that has nothing else.
const PUNCTUATION: &str = "()[]{}⟨⟩,:;|.=";

fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic() || matches!(c, 'Α'..='Ρ' | 'Σ'..='Ω' | 'α'..='ω')
}

/// The letters, digits and primes of a text, with `_` between its words.
pub(super) fn identifier(text: &str) -> String {
    let mut out = String::new();
    for c in text.nfkd() {
        match c {
            '\u{20D7}' => out.push('s'),
            '\'' | '′' if !out.is_empty() => out.push('\''),
            _ if is_letter(c) || c.is_ascii_digit() => out.push(c),
            _ if out.is_empty() || out.ends_with('_') => {}
            _ => out.push('_'),
        }
    }
    out.trim_end_matches('_').to_owned()
}

fn word(token: &str) -> Option<String> {
    let spellings = SPELLINGS.iter().filter(|row| row.0 == token).flat_map(|row| row.1);
    let mut known = SYMBOLS.iter().filter(|row| row.0 == token).map(|row| &row.1).chain(spellings);
    let spelt = known.find(|word| word.starts_with(is_letter)).map(|word| (*word).to_owned());
    spelt.or_else(|| Some(identifier(token)).filter(|word| !word.is_empty()))
}

/// What to call a form that is written with these tokens: `if_then_else`, `arrow`, `entails`.
pub(super) fn of_tokens(tokens: &[&str]) -> Option<String> {
    let telling = tokens.iter().filter(|token| !PUNCTUATION.contains(**token));
    let mut words: Vec<String> = telling.filter_map(|token| word(token)).take(3).collect();
    if words.is_empty() {
        words.extend(tokens.iter().find_map(|token| word(token)));
    }
    (!words.is_empty()).then(|| words.join("_"))
}

/// The identifiers that are in use.
#[derive(Clone)]
pub(crate) struct Names(FxHashSet<String>);

impl Names {
    pub(super) fn new() -> Names {
        let kinds = ["Definition", "Fixpoint", "Lemma", "Inductive", "Record", "Class", "Instance"];
        let words: Vec<&str> =
            [NOMINAL, CONDITIONS].iter().flat_map(|it| it.split_whitespace()).collect();
        let defined = words.windows(2).filter(|pair| kinds.contains(&pair[0])).map(|pair| pair[1]);
        Names(RESERVED.split_whitespace().chain(defined).map(str::to_owned).collect())
    }

    /// Takes a name like `wanted`, and those that it gives with each suffix.
    pub fn claim(&mut self, wanted: &str, suffixes: &[&str]) -> String {
        let mut stem = identifier(wanted);
        let letters = stem.trim_end_matches(|c: char| c.is_ascii_digit());
        if !stem.starts_with(is_letter)
            || LOCALS.contains(&letters)
            || HYPOTHESES.contains(&letters)
        {
            stem.insert_str(0, "the_");
        }
        let family = |name: &String| -> Vec<String> {
            suffixes.iter().chain(&[""]).map(|suffix| format!("{name}{suffix}")).collect()
        };
        let (mut name, mut number) = (stem.clone(), 1);
        while family(&name).iter().any(|member| self.0.contains(member)) {
            number += 1;
            name = format!("{stem}_{number}");
        }
        self.0.extend(family(&name));
        name
    }

    /// A name like `wanted` for a variable, which hides nothing global and none that `is_used`.
    pub fn local(&self, wanted: &str, is_used: impl Fn(&str) -> bool) -> String {
        let mut name = identifier(wanted);
        if !name.starts_with(is_letter) {
            name.insert(0, 'w');
        }
        if HYPOTHESES.contains(&name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'')) {
            name = name.to_lowercase();
        }
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'').to_owned();
        let mut number = 0;
        while self.0.contains(&name) || is_used(&name) {
            number += 1;
            name = format!("{stem}{number}");
        }
        name
    }
}

/// A text as a comment, which it cannot end, and in which it opens no string.
pub(crate) fn comment(text: &str) -> String {
    let text = text.replace("(*", "( *").replace("*)", "* )").replace('"', "”");
    format!("(* {} *)", text.replace(char::is_control, " "))
}
