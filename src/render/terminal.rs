//! Draws derivations with bars, in a terminal.

use super::figure::{Drawing, Figure, GAP, Page, Premise};
use super::phrase::{Kind, Phrase};
use super::tree::Tree;
use std::fmt::Write;
use std::ops::Range;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

const TALLEST_PART: usize = 24;
const NARROWEST: usize = 20;

#[derive(Clone, Copy)]
enum Style {
    Plain = 0,
    Bar = 2,
    Wrong = 31,
    Label = 36,
}

/// A text, and where it stands. Lines are counted from the bottom.
struct Run {
    line: usize,
    column: usize,
    text: String,
    style: Style,
}

#[derive(Default)]
struct Block {
    runs: Vec<Run>,
    /// The columns of its conclusions, which the bar below it must span.
    foot: Range<usize>,
}

impl Block {
    /// Lines of text, one above the other.
    fn of_lines(lines: Vec<String>, style: Style) -> Block {
        let foot = 0..lines.iter().map(|line| line.width()).max().unwrap_or(0);
        let run = |(line, text)| Run { line, column: 0, text, style };
        Block { runs: lines.into_iter().rev().enumerate().map(run).collect(), foot }
    }

    fn width(&self) -> usize {
        self.runs.iter().map(|run| run.column + run.text.width()).max().unwrap_or(0)
    }

    fn height(&self) -> usize {
        self.runs.iter().map(|run| run.line + 1).max().unwrap_or(0)
    }

    fn shift(&mut self, right: usize, up: usize) {
        self.runs
            .iter_mut()
            .for_each(|it| (it.column, it.line) = (it.column + right, it.line + up));
        self.foot = self.foot.start + right..self.foot.end + right;
    }

    fn beside(mut self, mut right: Block) -> Block {
        right.shift(self.width() + GAP, 0);
        self.runs.append(&mut right.runs);
        self.foot.end = right.foot.end;
        self
    }

    /// Puts it over another, with `between` empty lines. Their feet are centred if there is room.
    fn over(mut self, mut lower: Block, between: usize, room: usize) -> Block {
        let middle = |block: &Block| (block.foot.start + block.foot.end) / 2;
        let [upper_shift, lower_shift] =
            [(&self, &lower), (&lower, &self)].map(|(moved, fixed)| {
                middle(fixed).saturating_sub(middle(moved)).min(room.saturating_sub(moved.width()))
            });
        self.shift(upper_shift, lower.height() + between);
        lower.shift(lower_shift, 0);
        self.runs.append(&mut lower.runs);
        self.foot = self.foot.start.min(lower.foot.start)..self.foot.end.max(lower.foot.end);
        self
    }

    fn write(mut self, colour: bool, out: &mut String) {
        self.runs.sort_by_key(|run| (std::cmp::Reverse(run.line), run.column));
        for line in self.runs.chunk_by(|one, other| one.line == other.line) {
            let mut column = 0;
            for Run { column: start, text, style, .. } in line {
                out.extend(std::iter::repeat_n(' ', start.saturating_sub(column)));
                column = start + text.width();
                let _ = match *style as u8 {
                    code @ 1.. if colour => write!(out, "\x1b[{code}m{text}\x1b[0m"),
                    _ => write!(out, "{text}"),
                };
            }
            out.push('\n');
        }
    }
}

/// A control character in a rule file must not reach the terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{FFFD}")
}

/// Breaks a text at spaces, or anywhere in a word that fills a line.
fn wrap(text: &str, room: usize) -> Vec<String> {
    let mut lines = vec![String::new()];
    let mut width = 0;
    for word in printable(text).split_inclusive(' ') {
        for (index, c) in word.char_indices() {
            let needed = if index == 0 { word.trim_end().width() } else { c.width().unwrap_or(0) };
            if width > 2 && width + needed > room && c != ' ' {
                lines.push("  ".to_owned());
                width = 2;
            }
            lines.last_mut().into_iter().for_each(|line| line.push(c));
            width += c.width().unwrap_or(0);
        }
    }
    lines.into_iter().map(|line| line.trim_end().to_owned()).collect()
}

fn text(phrase: &Phrase) -> String {
    phrase.tokens.iter().map(|token| token.text.as_str()).collect()
}

fn draw(figure: &Figure, Premise { step: index, drawing }: Premise, width: usize) -> Block {
    let step = &figure.tree.steps[index];
    let style = |usual| if step.faults.is_empty() { usual } else { Style::Wrong };
    let name = || Block::of_lines(vec![part_name(figure, index)], Style::Label);
    let label = printable(&step.label);
    let room = width.saturating_sub(label.width() + 1).max(NARROWEST / 2);
    let conclusion =
        Block::of_lines(wrap(&text(&figure.judgments[index]), room), style(Style::Plain));
    match drawing {
        Drawing::Named => return name(),
        Drawing::Cited => return name().over(conclusion, 0, room),
        Drawing::InPlace => {}
    }
    let row =
        |row: &Vec<Premise>| row.iter().map(|&it| draw(figure, it, width)).reduce(Block::beside);
    let rows = figure.rows[index].iter().filter_map(row);
    let (line, length) = (conclusion.height(), conclusion.width());
    let mut block = match rows.reduce(|upper, lower| upper.over(lower, 1, room)) {
        Some(premises) => premises.over(conclusion, 1, room),
        None => conclusion,
    };
    let bar = block.foot.start..block.foot.end.min(room.max(block.foot.start + length));
    let lowest = block.runs.iter().find(|run| run.line == 0).map_or(0, |run| run.column);
    block.foot = lowest..lowest + length;
    let stroke = "─".repeat(bar.len());
    block.runs.push(Run { line, column: bar.start, text: stroke, style: style(Style::Bar) });
    block.runs.push(Run { line, column: bar.end + 1, text: label, style: style(Style::Label) });
    block
}

fn part_name(figure: &Figure, step: usize) -> String {
    format!("[{}]", figure.numbers[step].unwrap_or_default())
}

/// The derivations, in parts that are at most `width` columns wide.
pub(crate) fn derivation(tree: &Tree, width: usize, colour: bool) -> String {
    let width = width.max(NARROWEST);
    let page = Page { width, height: TALLEST_PART, judgment: (width * 4 / 5).min(100) };
    let figure = Figure::new(tree, page);
    let mut out = String::new();
    for part in &figure.parts {
        out += if out.is_empty() { "" } else { "\n" };
        if !part.is_root {
            out += &(part_name(&figure, part.step) + " is\n");
        }
        let whole = Premise { step: part.step, drawing: Drawing::InPlace };
        draw(&figure, whole, width).write(colour, &mut out);
    }
    for (index, definition) in figure.abbreviations.definitions().into_iter().enumerate() {
        out += if index == 0 { "\nwhere\n" } else { "" };
        let equation = definition.head().infix(Kind::Symbol, "=", definition.meaning);
        out.extend(wrap(&text(&equation), width - 2).iter().map(|line| format!("  {line}\n")));
    }
    out
}
