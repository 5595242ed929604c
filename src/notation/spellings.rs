//! Other ways to write a symbol, and characters that only look like one.

use super::Grammar;
use unicode_normalization::UnicodeNormalization;

/// Each usual symbol with its ASCII spellings, the preferred one first.
#[rustfmt::skip]
pub(crate) const SPELLINGS: &[(&str, &[&str])] = &[
    ("→", &["->"]), ("⟶", &["-->"]), ("←", &["<-"]), ("⟵", &["<--"]), ("↔", &["<->"]),
    ("↦", &["|->"]), ("⟼", &["|-->"]), ("⇒", &["=>"]), ("⟹", &["==>"]), ("⇐", &["<=", "<=="]),
    ("⇔", &["<=>"]), ("↪", &["~>"]), ("⇝", &["~>", "~~>"]), ("↝", &["~>", "~~>"]),
    ("↠", &["->>"]), ("⇛", &["=>>"]), ("⊸", &["-o"]), ("⇀", &["-`"]),
    ("⇓", &["!!", "evalto"]), ("⇑", &["^^"]), ("↓", &["down"]), ("↑", &["up", "^"]),
    ("⊢", &["|-"]), ("⊣", &["-|"]), ("⊨", &["|="]), ("⊧", &["|="]), ("⊩", &["||-"]),
    ("≠", &["!=", "/="]), ("≡", &["=="]), ("≢", &["!=="]), ("≈", &["~~"]), ("≃", &["~="]),
    ("≅", &["~="]), ("∼", &["~"]), ("≜", &[":="]), ("≔", &[":="]), ("∷", &["::"]),
    ("≤", &["<="]), ("≥", &[">="]), ("⩽", &["<="]), ("⩾", &[">="]), ("≺", &["<<"]),
    ("≻", &[">>"]), ("≼", &["<<="]), ("≽", &[">>="]), ("⊑", &["<<=", "sqsubseteq"]),
    ("∈", &["in"]), ("∉", &["notin"]), ("∋", &["ni"]), ("⊂", &["subset"]), ("⊆", &["subseteq"]),
    ("⊃", &["supset"]), ("⊇", &["supseteq"]), ("∪", &["union"]), ("∩", &["inter"]),
    ("⊎", &["uplus"]), ("∖", &["\\"]), ("⊔", &["lub"]), ("⊓", &["glb"]),
    ("∀", &["forall"]), ("∃", &["exists"]), ("¬", &["~", "not"]), ("∧", &["/\\", "&&"]),
    ("∨", &["\\/", "||"]), ("⊤", &["Top", "top"]), ("⊥", &["Bot", "bot"]),
    ("×", &["*"]), ("⊗", &["*", "otimes"]), ("⊕", &["+", "oplus"]), ("−", &["-"]), ("÷", &["/"]),
    ("∗", &["*"]), ("⋆", &["*"]), ("★", &["*"]), ("∘", &["o"]), ("∞", &["infty"]),
    ("·", &["."]), ("⋅", &["."]), ("•", &["."]), ("∅", &["empty", "{}"]), ("…", &["..."]),
    ("□", &["[]"]), ("◇", &["<>"]), ("▷", &["|>"]), ("◁", &["<|"]), ("⊳", &["|>"]),
    ("⊲", &["<|"]), ("∣", &["|"]), ("∥", &["||"]), ("‖", &["||"]), ("♯", &["#"]),
    ("⟨", &["<"]), ("⟩", &[">"]), ("〈", &["<"]), ("〉", &[">"]), ("⟦", &["[["]), ("⟧", &["]]"]),
    ("⌊", &["|_"]), ("⌋", &["_|"]), ("ℕ", &["Nat"]), ("ℤ", &["Int"]), ("𝔹", &["Bool"]),
    ("ℓ", &["ell"]),
    ("α", &["alpha"]), ("β", &["beta"]), ("γ", &["gamma"]), ("δ", &["delta"]),
    ("ε", &["epsilon"]), ("ϵ", &["epsilon"]), ("ζ", &["zeta"]), ("η", &["eta"]), ("θ", &["theta"]),
    ("ι", &["iota"]), ("κ", &["kappa"]), ("λ", &["\\", "lambda"]), ("μ", &["mu"]), ("ν", &["nu"]),
    ("ξ", &["xi"]), ("π", &["pi"]), ("ρ", &["rho"]), ("σ", &["sigma"]), ("ς", &["varsigma"]),
    ("τ", &["tau"]), ("υ", &["upsilon"]), ("φ", &["phi"]), ("ϕ", &["phi"]), ("χ", &["chi"]),
    ("ψ", &["psi"]), ("ω", &["omega"]),
    ("Γ", &["Gamma"]), ("Δ", &["Delta"]), ("Θ", &["Theta"]), ("Λ", &["/\\", "Lambda"]),
    ("Ξ", &["Xi"]), ("Π", &["Pi"]), ("Σ", &["Sigma"]), ("Υ", &["Upsilon"]), ("Φ", &["Phi"]),
    ("Ψ", &["Psi"]), ("Ω", &["Omega"]),
];

/// A symbol's ASCII spellings: the grammar's own, then the built-in ones.
pub(crate) fn ascii_spellings<'g>(grammar: &'g Grammar, symbol: &str) -> Vec<&'g str> {
    let declared = grammar.ascii.iter().filter(|declared| declared.symbol == symbol);
    let built_in = SPELLINGS.iter().filter(|(known, _)| *known == symbol);
    declared
        .map(|declared| declared.spelling.as_str())
        .chain(built_in.flat_map(|(_, spellings)| spellings.iter().copied()))
        .collect()
}

/// What else may be written for a token: its ASCII spellings, or the symbols that it spells.
pub(super) fn other_spellings<'g>(grammar: &'g Grammar, token: &str) -> Vec<&'g str> {
    let mut others = ascii_spellings(grammar, token);
    let declared = grammar.ascii.iter().filter(|declared| declared.spelling == token);
    others.extend(declared.map(|declared| declared.symbol.as_str()));
    others.extend(SPELLINGS.iter().filter(|row| row.1.contains(&token)).map(|row| row.0));
    others
}

/// Each row's characters are easily taken for one another.
#[rustfmt::skip]
const LOOK_ALIKES: &[&str] = &[
    "aа", "cсϲ", "eе", "iі", "jј", "oоο", "pр", "sѕ", "vν", "xх×", "yу", "AАΑ", "BВΒ", "CС", "EЕΕ",
    "HНΗ", "IІΙ", "KКΚ", "MМΜ", "NΝ", "OОΟ", "PРΡ", "SЅ", "TТΤ⊤", "XХΧ", "YΥ", "ZΖ", "ΓГ", "Δ∆△",
    "Σ∑", "Π∏П", "ΦФ", "φϕф", "τт", "εϵɛ", "∈∊", "∅Øø⌀", "Λ∧⋀", "-‐‑‒–—−ー", "'‘’′´`ʼ", "\"“”„",
    "|∣│¦ǀ", ":∶꞉", ";;", ",‚、", ".。", "*∗⋆★", "~∼˜", "/∕⁄", "\\∖¥", "·⋅∙•・", "⊢├⊦", "⊨⊧",
    "→⟶➝➔⭢", "⇒⟹", "↦⟼", "⟨〈〈‹", "⟩〉〉›", "□◻☐▢", "≤⩽≦", "≥⩾≧",
];

/// The characters that `found` may have been typed for.
pub(super) fn look_alikes(found: char) -> Vec<char> {
    let mut plain = std::iter::once(found).nfkc();
    let plain = plain.next().filter(|_| plain.next().is_none());
    let rows = LOOK_ALIKES.iter().filter(|row| row.contains(found));
    plain.into_iter().chain(rows.flat_map(|row| row.chars())).filter(|&c| c != found).collect()
}
