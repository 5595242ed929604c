//! How pdfLaTeX sets each character, with Computer Modern and `amssymb` alone.

use unicode_normalization::UnicodeNormalization;

/// How TeX spaces a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Ordinary,
    Operator,
}

// In these tables a blank separates entries, each of which is a character and then its LaTeX.

const ORDINARY: &str = r"
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota
    κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo π\pi ϖ\varpi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau
    υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Α\mathrm{A} Β\mathrm{B} Γ\Gamma Δ\Delta ∆\Delta
    Ε\mathrm{E} Ζ\mathrm{Z} Η\mathrm{H} Θ\Theta Ι\mathrm{I} Κ\mathrm{K} Λ\Lambda Μ\mathrm{M}
    Ν\mathrm{N} Ξ\Xi Ο\mathrm{O} Π\Pi Ρ\mathrm{P} Σ\Sigma Τ\mathrm{T} Υ\Upsilon Φ\Phi Χ\mathrm{X}
    Ψ\Psi Ω\Omega ℓ\ell ℵ\aleph ℘\wp ℧\mho ∂\partial ∇\nabla ∑\Sigma ∏\Pi ∐{\amalg}
    ℂ\mathbb{C} ℍ\mathbb{H} ℕ\mathbb{N} ℙ\mathbb{P} ℚ\mathbb{Q} ℝ\mathbb{R} ℤ\mathbb{Z}
    ℬ\mathcal{B} ℰ\mathcal{E} ℱ\mathcal{F} ℋ\mathcal{H} ℐ\mathcal{I} ℒ\mathcal{L} ℳ\mathcal{M}
    ℛ\mathcal{R} ∀\forall ∃\exists ∄\nexists ¬\neg ⊤\top ⊥\bot ∅\varnothing ∞\infty □\square
    ◻\square ☐\square ■\blacksquare ◇\Diamond ◊\lozenge ◆\blacklozenge △\triangle ▲\blacktriangle
    ○{\bigcirc} ♯\sharp ♭\flat ♮\natural ♠\spadesuit ♣\clubsuit ♡\heartsuit ♢\diamondsuit
    ✓\checkmark √\surd °{}^\circ ′{}' ″{}'' ‴{}''' …{\ldots} ⋯{\cdots} ⋮{\vdots} §\mathsection
    ·{\cdot} ⋅{\cdot} ∙{\bullet} •{\bullet} ‖\| ⟨\langle ⟩\rangle 〈\langle 〉\rangle
    ⟪\langle\!\langle ⟫\rangle\!\rangle «\langle\!\langle »\rangle\!\rangle ⟦[\![ ⟧]\!] ⦇(\!| ⦈|\!)
    ⦃\{\!| ⦄|\!\} ⌊\lfloor ⌋\rfloor ⌈\lceil ⌉\rceil ⌜\ulcorner ⌝\urcorner ⌞\llcorner ⌟\lrcorner
    ⋀{\textstyle\bigwedge} ⋁{\textstyle\bigvee} ⋂{\textstyle\bigcap} ⋃{\textstyle\bigcup}
    (( )) [[ ]] {\{ }\} .. ,, ;; !{!} ?{?} @@ // #\# %\% &\& \\backslash";

const OPERATORS: &str = r"
    ++ -- ** −- ±\pm ∓\mp ×\times ÷\div ∗\ast ⋆\star ★\bigstar ∘\circ ∩\cap ∪\cup ⊎\uplus ⊓\sqcap
    ⊔\sqcup ∧\wedge ∨\vee ∖\setminus ⊕\oplus ⊖\ominus ⊗\otimes ⊘\oslash ⊙\odot ⊛\circledast
    ⊞\boxplus ⊟\boxminus ⊠\boxtimes ⊡\boxdot ⋄\diamond ◁\triangleleft ▷\triangleright ⊲\lhd ⊳\rhd
    ⊴\unlhd ⊵\unrhd ◃\triangleleft ▹\triangleright †\dagger ‡\ddagger ⋉\ltimes ⋊\rtimes ≀\wr
    ⋏\curlywedge ⋎\curlyvee ⨿\amalg ⅋\mathbin{\rotatebox[origin=c]{180}{\&}} ∔\dotplus
    == << >> :: |\mid ~\sim ∣\mid ∤\nmid ∥\parallel ⊢\vdash ⊣\dashv ⊨\vDash ⊧\models ⊩\Vdash
    ⊪\Vvdash ⊬\nvdash ⊭\nvDash ≠\neq ≡\equiv ≢\not\equiv ≈\approx ≉\not\approx ≃\simeq ≅\cong
    ≇\ncong ∼\sim ≁\nsim ≍\asymp ≐\doteq ≜\triangleq ≗\circeq ≔\mathrel{{:}{=}} ∷\mathrel{{:}{:}}
    ⩴\mathrel{{:}{:}{=}} ∶: ≝\stackrel{\mathrm{def}}{=} ≟\stackrel{?}{=} ∝\propto ≤\leq ≥\geq
    ⩽\leqslant ⩾\geqslant ≰\nleq ≱\ngeq ≮\nless ≯\ngtr ≪\ll ≫\gg ≲\lesssim ≳\gtrsim ⋖\lessdot
    ⋗\gtrdot ≺\prec ≻\succ ≼\preccurlyeq ≽\succcurlyeq ⪯\preceq ⪰\succeq ≾\precsim ≿\succsim
    ⊂\subset ⊃\supset ⊆\subseteq ⊇\supseteq ⊄\not\subset ⊈\nsubseteq ⊊\subsetneq ⊏\sqsubset
    ⊐\sqsupset ⊑\sqsubseteq ⊒\sqsupseteq ⋢\not\sqsubseteq ∈\in ∉\notin ∋\ni ∌\not\ni ⋈\bowtie
    ⌢\frown ⌣\smile ∴\therefore ▸\blacktriangleright ▶\blacktriangleright ◂\blacktriangleleft
    ◀\blacktriangleleft →\to ←\leftarrow ↔\leftrightarrow ⟶\longrightarrow ⟵\longleftarrow
    ⟷\longleftrightarrow ⇒\Rightarrow ⇐\Leftarrow ⇔\Leftrightarrow ⟹\Longrightarrow
    ⟸\Longleftarrow ⟺\Longleftrightarrow ↦\mapsto ⟼\longmapsto ↪\hookrightarrow ↩\hookleftarrow
    ⇝\rightsquigarrow ↝\leadsto ⤳\leadsto ↭\leftrightsquigarrow ↠\twoheadrightarrow
    ↞\twoheadleftarrow ↣\rightarrowtail ⇛\Rrightarrow ⇚\Lleftarrow ⇉\rightrightarrows
    ⇄\rightleftarrows ⇌\rightleftharpoons ⊸\multimap ⇀\rightharpoonup ⇁\rightharpoondown
    ↼\leftharpoonup ↾\upharpoonright ↿\upharpoonleft ⇂\downharpoonright ↛\nrightarrow
    ⇏\nRightarrow ⇢\dashrightarrow ↑\uparrow ↓\downarrow ↕\updownarrow ⇑\Uparrow ⇓\Downarrow
    ⇕\Updownarrow ⇈\upuparrows ⇊\downdownarrows ↗\nearrow ↘\searrow ↙\swarrow ↖\nwarrow
    ↺\circlearrowleft ↻\circlearrowright";

const TEXT: &str = r"ß\ss æ\ae Æ\AE œ\oe Œ\OE ø\o Ø\O ł\l Ł\L ı\i ‘` ’' “`` ”'' –-- —---";

const TEXT_ACCENTS: &str = "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{307}. \
    \u{308}\" \u{30A}r \u{30B}H \u{30C}v \u{323}d \u{327}c";

const MATH_ACCENTS: &str = "\u{300}grave \u{301}acute \u{302}hat \u{303}tilde \u{304}bar \
    \u{305}overline \u{306}breve \u{307}dot \u{308}ddot \u{30C}check \u{332}underline \u{338}not \
    \u{20D7}vec";

fn find(table: &'static str, c: char) -> Option<&'static str> {
    table.split_ascii_whitespace().find_map(|entry| entry.strip_prefix(c))
}

/// Each LaTeX command that sets a symbol by itself, without its backslash, and that symbol. Of
/// symbols that share a command, the usual one is listed first in the tables, and is the one given.
pub(crate) fn commands() -> impl Iterator<Item = (&'static str, &'static str)> {
    let mut seen = rustc_hash::FxHashSet::default();
    let entries = [ORDINARY, OPERATORS].into_iter().flat_map(str::split_ascii_whitespace);
    entries.filter_map(move |entry| {
        let (symbol, latex) = entry.split_at(entry.chars().next()?.len_utf8());
        let name = latex.trim_matches(['{', '}']).strip_prefix('\\')?;
        let is_plain = name.bytes().all(|byte| byte.is_ascii_alphabetic()) && !symbol.is_ascii();
        (is_plain && seen.insert(name)).then_some((name, symbol))
    })
}

/// A character in math mode.
pub(super) fn math(c: char) -> Option<(String, Class)> {
    if c.is_ascii_alphanumeric() {
        return Some((c.into(), Class::Ordinary));
    }
    let tables = [(ORDINARY, Class::Ordinary), (OPERATORS, Class::Operator)];
    let listed = tables.iter().find_map(|&(table, class)| Some((find(table, c)?.into(), class)));
    listed.or_else(|| Some((styled(c)?, Class::Ordinary)))
}

/// A letter or digit that Unicode raises, lowers or sets in another alphabet.
fn styled(c: char) -> Option<String> {
    let plain = std::iter::once(c).nfkc().next().filter(|&plain| plain != c)?;
    let inner = math(plain)?.0;
    match c {
        '₀'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' => Some(format!("{{}}_{{{inner}}}")),
        '²' | '³' | '¹' | '⁰'..='ⁿ' | 'ʰ'..='ˣ' | 'ᴬ'..='ᶿ' => {
            Some(format!("{{}}^{{{inner}}}"))
        }
        _ => {
            let commands = alphabet(c, plain.is_ascii_uppercase())?.iter().rev();
            Some(commands.fold(inner, |inner, command| format!("\\{command}{{{inner}}}")))
        }
    }
}

/// The commands, outermost first, that set a character of one of Unicode's mathematical alphabets.
/// `None` if no font has it: a plain letter in its place would read as another symbol.
fn alphabet(c: char, is_capital: bool) -> Option<&'static [&'static str]> {
    Some(match u32::from(c) {
        0x1D400..0x1D434 | 0x1D7CE..0x1D7D8 => &["mathbf"],
        // Italic is how math mode sets a letter anyway.
        0x1D434..0x1D468 | 0x1D6E2..0x1D71C | 0x210E => &[],
        0x1D468..0x1D49C | 0x1D6A8..0x1D6E2 | 0x1D71C..0x1D756 => &["gavelbold"],
        0x1D49C..0x1D4D0 if is_capital => &["mathcal"],
        0x1D4D0..0x1D504 if is_capital => &["gavelbold", "mathcal"],
        0x1D504..0x1D538 | 0x210C | 0x2111 | 0x211C | 0x2128 | 0x212D => &["mathfrak"],
        0x1D538..0x1D56C if is_capital => &["mathbb"],
        0x1D538..0x1D56C | 0x1D7D8..0x1D7E2 => &["gavelmathbb"],
        0x1D56C..0x1D5A0 => &["gavelbold", "mathfrak"],
        0x1D5A0..0x1D5D4 | 0x1D7E2..0x1D7EC => &["mathsf"],
        0x1D5D4..0x1D608 | 0x1D7EC..0x1D7F6 => &["gavelbold", "mathsf"],
        0x1D670..0x1D6A4 | 0x1D7F6..0x1D800 => &["mathtt"],
        _ => return None,
    })
}

/// A character in text mode.
pub(super) fn text(c: char) -> Option<String> {
    match c {
        _ if c.is_whitespace() => Some(" ".into()),
        // The roman font has other glyphs in these places.
        '\\' | '{' | '}' | '$' | '_' | '^' | '~' | '<' | '>' | '|' | '"' => {
            Some(format!("\\gavelchar{{{}}}", u32::from(c)))
        }
        '#' | '%' | '&' => Some(format!("\\{c}")),
        '!'..='~' => Some(c.into()),
        _ => find(TEXT, c).map(|latex| format!("{{{latex}}}")),
    }
}

pub(super) fn text_accent(mark: char) -> Option<&'static str> {
    find(TEXT_ACCENTS, mark)
}

pub(super) fn math_accent(mark: char) -> Option<&'static str> {
    find(MATH_ACCENTS, mark)
}
