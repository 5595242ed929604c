//! Splits derivations into named parts that fit a page. Widths are counted in characters.

use super::abbreviations::{Abbreviations, Opening};
use super::phrase::Phrase;
use super::tree::Tree;
use std::collections::BinaryHeap;
use unicode_width::UnicodeWidthStr;

/// Between two premises.
pub(super) const GAP: usize = 3;
/// A derivation that is cited twice is drawn twice, unless it has this many steps.
const SMALLEST_SHARED: u64 = 5;
/// A row of premises that are only named is taken to be this wide for each.
const NAME_WIDTH: usize = 5;

/// The room that a format has for one part.
#[derive(Clone, Copy)]
pub(super) struct Page {
    pub width: usize,
    /// In lines of judgments.
    pub height: usize,
    /// A judgment that is wider has its subterms named.
    pub judgment: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Drawing {
    InPlace,
    /// As the name of its part, over its conclusion.
    Cited,
    /// As the name alone.
    Named,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Premise {
    pub step: usize,
    pub drawing: Drawing,
}

/// The room that a step takes with its premises.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub width: usize,
    /// How far the names of rules reach past the right end of its bar.
    pub overhang: usize,
    pub height: usize,
}

pub(super) struct Part {
    pub step: usize,
    pub is_root: bool,
}

pub(super) struct Figure<'a> {
    pub tree: &'a Tree<'a>,
    pub abbreviations: Abbreviations<'a>,
    /// These three have an entry for each step.
    pub judgments: Vec<Phrase>,
    pub rows: Vec<Vec<Vec<Premise>>>,
    extents: Vec<Extent>,
    /// Each root, followed by the parts that it is the first to cite.
    pub parts: Vec<Part>,
    /// For each step, the number of the part that it concludes, if one is cited.
    pub numbers: Vec<Option<usize>>,
}

impl<'a> Figure<'a> {
    pub fn new(tree: &'a Tree, page: Page) -> Self {
        let mut abbreviations = Abbreviations::new(tree.theory, &tree.store);
        let judgments = || tree.steps.iter().map(|step| step.judgment);
        abbreviations.name_contexts(judgments());
        // Premises come first, so a conclusion reuses the names that they needed.
        judgments().for_each(|it| abbreviations.fit(it, Opening::Arguments, page.judgment));
        for step in &tree.steps {
            step.values.iter().chain([&step.judgment]).for_each(|&it| _ = abbreviations.bound(it));
        }
        let count = tree.steps.len();
        let mut figure = Figure {
            tree,
            abbreviations,
            judgments: vec![Phrase::default(); count],
            rows: Vec::with_capacity(count),
            extents: Vec::with_capacity(count),
            parts: vec![],
            numbers: vec![None; count],
        };
        let citations = figure.show_judgments();
        let is_shared: Vec<bool> = (tree.sizes().iter().zip(citations))
            .map(|(&size, citations)| citations > 1 && size >= SMALLEST_SHARED)
            .collect();
        (0..count).for_each(|step| figure.arrange(step, &is_shared, page));
        figure.number_parts();
        figure
    }

    /// Goes from the roots up, as a reader does. Gives how often each step is cited.
    fn show_judgments(&mut self) -> Vec<usize> {
        let mut citations = vec![0; self.tree.steps.len()];
        let mut pending: Vec<usize> = self.tree.roots.iter().rev().copied().collect();
        while let Some(index) = pending.pop() {
            citations[index] += 1;
            if citations[index] == 1 {
                let step = &self.tree.steps[index];
                self.judgments[index] = self.abbreviations.show(step.judgment, Opening::Arguments);
                pending.extend(step.premises.iter().rev());
            }
        }
        citations
    }

    pub fn extent(&self, Premise { step, drawing }: Premise) -> Extent {
        match drawing {
            Drawing::InPlace => self.extents[step],
            Drawing::Cited => {
                Extent { width: self.judgments[step].width(), overhang: 0, height: 2 }
            }
            Drawing::Named => Extent { width: NAME_WIDTH, overhang: 0, height: 1 },
        }
    }

    fn row_extent(&self, row: &[Premise]) -> Extent {
        let extents = row.iter().map(|&premise| self.extent(premise));
        let joined = extents.reduce(|left, right| Extent {
            width: left.width + left.overhang + GAP + right.width,
            overhang: right.overhang,
            height: left.height.max(right.height),
        });
        joined.unwrap_or_default()
    }

    fn step_extent(&self, step: usize, rows: &[Vec<Premise>]) -> Extent {
        let rows: Vec<Extent> = rows.iter().map(|row| self.row_extent(row)).collect();
        let width = rows.iter().map(|row| row.width).fold(self.judgments[step].width(), usize::max);
        let overhangs = rows.iter().map(|row| row.overhang.saturating_sub((width - row.width) / 2));
        Extent {
            width,
            overhang: overhangs.fold(self.tree.steps[step].label.width() + 1, usize::max),
            height: 1 + rows.iter().map(|row| row.height).sum::<usize>(),
        }
    }

    /// Shortens a step's widest premise, to a citation and then to a name, until all fit in a row.
    /// Only names and axioms are ever stacked, since trees on top of each other would read as one.
    fn arrange(&mut self, step: usize, is_shared: &[bool], page: Page) {
        let premise = |&step: &usize| {
            let is_apart = is_shared[step] || self.extents[step].height >= page.height;
            Premise { step, drawing: if is_apart { Drawing::Cited } else { Drawing::InPlace } }
        };
        let mut row: Vec<Premise> = self.tree.steps[step].premises.iter().map(premise).collect();
        let room = page.width.saturating_sub(self.tree.steps[step].label.width() + 1);
        let fits = |row: &[Premise]| {
            // A long row need not be measured.
            row.len() * GAP <= room && {
                let extent = self.row_extent(row);
                extent.width <= room && extent.width + extent.overhang <= page.width
            }
        };
        let is_axiom = |premise: &Premise| self.tree.steps[premise.step].premises.is_empty();
        let movable = row.iter().enumerate().filter(|(_, premise)| !is_axiom(premise));
        let mut widths: BinaryHeap<_> =
            movable.map(|(at, &it)| (self.extent(it).width, at)).collect();
        while !fits(&row)
            && let Some((_, widest)) = widths.pop()
        {
            if row[widest].drawing == Drawing::InPlace {
                row[widest].drawing = Drawing::Cited;
                widths.push((self.extent(row[widest]).width, widest));
            } else {
                row[widest].drawing = Drawing::Named;
            }
        }
        let mut rows = wrap(&row, fits);
        if self.step_extent(step, &rows).height > page.height {
            row.iter_mut().for_each(|premise| premise.drawing = Drawing::Named);
            rows = wrap(&row, fits);
        }
        self.extents.push(self.step_extent(step, &rows));
        self.rows.push(rows);
    }

    fn number_parts(&mut self) {
        let mut count = 0;
        for &step in &self.tree.roots {
            let mut next = self.parts.len();
            self.parts.push(Part { step, is_root: true });
            while let Some(part) = self.parts.get(next) {
                for step in self.contents(part.step).1 {
                    if self.numbers[step].is_none() {
                        count += 1;
                        self.numbers[step] = Some(count);
                        self.parts.push(Part { step, is_root: false });
                    }
                }
                next += 1;
            }
        }
    }

    /// The steps that are drawn in the part that ends in this one, and those that it cites.
    pub fn contents(&self, step: usize) -> (Vec<usize>, Vec<usize>) {
        let (mut drawn, mut cited) = (Vec::new(), Vec::new());
        let mut pending = vec![Premise { step, drawing: Drawing::InPlace }];
        while let Some(Premise { step, drawing }) = pending.pop() {
            if drawing == Drawing::InPlace {
                drawn.push(step);
                pending.extend(self.rows[step].iter().flatten().rev());
            } else {
                cited.push(step);
            }
        }
        (drawn, cited)
    }
}

/// Fills rows from left to right. Each has at least one premise.
fn wrap(premises: &[Premise], fits: impl Fn(&[Premise]) -> bool) -> Vec<Vec<Premise>> {
    let (mut rows, mut rest) = (Vec::new(), premises);
    while !rest.is_empty() {
        let length = (2..=rest.len()).take_while(|&length| fits(&rest[..length])).last();
        let (row, after) = rest.split_at(length.unwrap_or(1));
        rows.push(row.to_vec());
        rest = after;
    }
    rows
}
