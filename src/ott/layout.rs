//! Forms and terms as text, spaced as people write them. Ott puts a space between all its tokens.

use super::calculus::*;
use crate::notation::{split_production, stem_of};

/// How much is written to make a part of a term unmistakable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Emphasis {
    Bare,
    /// It is in parentheses if it is open at an end, and a list shows the `·` that it starts with.
    Bracketed,
    /// It is written `tag(…)`, if it is a production or a judgment.
    Tagged,
}

/// Whether a space comes before the item at this index, which is not the first.
fn is_spaced(items: &[Item], index: usize) -> bool {
    let token = |index: usize| match items.get(index) {
        Some(Item::Token(text)) => Some(text.as_str()),
        _ => None,
    };
    let has =
        |range: std::ops::Range<usize>, text| range.into_iter().any(|at| token(at) == Some(text));
    let (before, after) = (token(index - 1), token(index));
    let opens = before
        .is_some_and(|it| it.ends_with(['(', '[', '{', '⟨']) || ["\\", "λ"].contains(&it))
        || before == Some("<") && has(index..items.len(), ">");
    let closes = after
        .is_some_and(|it| it.starts_with([')', ']', '}', '⟩']) || [",", ";", "."].contains(&it))
        || after == Some(">") && has(0..index, "<");
    let is_name = |word: &str| {
        index == 1 && word.starts_with(char::is_alphabetic)
            || ["dom", "fv", "ftv", "FV", "BV"].contains(&word)
    };
    let is_call = after == Some("(") && before.is_none_or(is_name)
        || matches!(after, Some("[" | "{")) && before.is_none();
    let is_projection = before == Some(".") && index == 2 && token(0).is_none();
    !(opens || closes || is_call || is_projection)
}

/// Adds a piece to a text, with a space if the two would otherwise run together.
fn append(text: &mut String, piece: &str, is_spaced: bool) {
    let is_sign = |c: char| c.is_ascii_punctuation() && !"()[]{},;".contains(c);
    let merges = match (text.chars().next_back(), piece.chars().next()) {
        (Some(last), Some(first)) => {
            is_sign(last) && is_sign(first) && last != '\''
                || matches!((last, first), ('(', '*') | ('*', ')'))
        }
        _ => return text.push_str(piece),
    };
    if is_spaced || merges {
        text.push(' ');
    }
    text.push_str(piece);
}

fn tagged(tag: &str, inner: &str) -> String {
    let mut text = format!("{tag}(");
    append(&mut text, inner, false);
    append(&mut text, ")", false);
    text
}

impl Calculus {
    /// A terminal as a production must write it: in quotes where it looks like a metavariable.
    fn quoted(&self, terminal: &str) -> String {
        let stems = || self.sorts.iter().flat_map(|sort| &sort.stems).map(String::as_str);
        let is_metavariable = |word: &str| stem_of(word, stems()).is_some();
        let mut text = String::new();
        for piece in split_production(terminal, &is_metavariable) {
            let mut letters = piece.text.chars();
            let is_suffixed = letters.next().is_some_and(char::is_alphabetic)
                && piece.text.chars().count() > 1
                && letters.all(|c| c.is_numeric() || c == '\'');
            let quote = if is_suffixed || is_metavariable(&piece.text) { "\"" } else { "" };
            text += &format!("{}{quote}{}{quote}", if piece.spaced { " " } else { "" }, piece.text);
        }
        text
    }

    /// A form as it is declared, with its tag if that is asked for or always written.
    pub fn notation(&self, id: FormId, with_tag: bool) -> String {
        let (form, mut text) = (&self[id], String::new());
        for (index, item) in form.items.iter().enumerate() {
            let piece = match item {
                Item::Token(terminal) => self.quoted(terminal),
                Item::Slot(variable) => variable.name.clone(),
            };
            append(&mut text, &piece, index > 0 && is_spaced(&form.items, index));
        }
        if with_tag || form.is_tagged { tagged(&form.tag, &text) } else { text }
    }

    /// A term, with an emphasis for each of its [`Term::parts`].
    pub fn text(&self, term: &Term, emphases: &[Emphasis]) -> String {
        self.part(term, &mut emphases.iter().copied())
    }

    fn part(&self, term: &Term, emphases: &mut impl Iterator<Item = Emphasis>) -> String {
        let emphasis = emphases.next().unwrap_or(Emphasis::Bare);
        let (id, children) = match term.ungrouped() {
            Term::Variable(variable) => return variable.name.clone(),
            Term::Integer(value) | Term::Literal(value, _) => return value.to_string(),
            Term::Apply(id, children) => (*id, children),
            Term::Grouped(_) => unreachable!("it has been ungrouped"),
        };
        let form = &self[id];
        let mut pieces =
            children.iter().map(|child| self.part(child, emphases)).collect::<Vec<_>>().into_iter();
        let sequence = form.sort.and_then(|sort| self.sequence(sort));
        if emphasis == Emphasis::Bare
            && sequence.is_some_and(|it| id == it.extend && children[0].form() == Some(it.empty))
        {
            return pieces.next_back().unwrap_or_default();
        }
        let mut text = String::new();
        for (index, item) in form.items.iter().enumerate() {
            let piece = match item {
                Item::Token(terminal) => terminal.clone(),
                Item::Slot(_) => pieces.next().unwrap_or_default(),
            };
            append(
                &mut text,
                &piece,
                index > 0 && id != built_in::SUBSTITUTE && is_spaced(&form.items, index),
            );
        }
        if form.is_tagged || emphasis == Emphasis::Tagged && self.takes_tag(id) {
            tagged(&form.tag, &text)
        } else if emphasis != Emphasis::Bare && self.takes_brackets(id) {
            tagged("", &text)
        } else {
            text
        }
    }

    /// Whether a form can have a second spelling. A function cannot.
    pub fn takes_tag(&self, id: FormId) -> bool {
        matches!(self[id].role, Role::Constructor | Role::Judgment) && !self[id].is_tagged
    }

    fn takes_brackets(&self, id: FormId) -> bool {
        use built_in::*;
        let is_term =
            self[id].sort.is_some() || [ADD, SUBTRACT, MULTIPLY, SUBSTITUTE, FILL].contains(&id);
        let is_bracket = |item: &Item| matches!(item, Item::Token(it) if it.contains(['(', ')', '[', ']', '{', '}']));
        let is_open = match &self[id].items[..] {
            [Item::Token(_), .., last] => !is_bracket(last),
            [_, _, ..] => true,
            _ => false,
        };
        is_term && is_open
    }
}
