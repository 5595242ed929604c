//! Makes answers and calls more general, so that a table which would grow for ever closes.

use super::pattern::{Measures, case_of, named_leaves, pattern_of};
use super::solve::Precision;
use crate::kernel::{Kind, OpId, Result};
use crate::refuter::case::{Case, Pattern};
use crate::refuter::term::{Head, Id, Shape, Terms};
use crate::term::recurse;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

/// Where a term stands: at the top, or as this argument of this constructor.
type Place = Option<(u32, usize)>;
/// The constructors that stand in each place. Any term may stand in a place that is left out.
type Grammar = BTreeMap<Place, BTreeSet<u32>>;

pub(super) struct Widener {
    precision: Precision,
    /// The shape of each grammar's top.
    shapes: FxHashMap<Grammar, usize>,
}

/// The unknown that stands for each pair of terms that differ.
struct Differences {
    case: Case,
    unknowns: BTreeMap<(Id, Id), Id>,
}

impl Widener {
    pub fn new(precision: Precision) -> Self {
        Widener { precision, shapes: FxHashMap::default() }
    }

    /// A pattern that holds a new answer and the old one that is most like it, if one agrees with it
    /// down to a depth.
    pub fn merge(
        &mut self,
        terms: &mut Terms,
        measures: &mut Measures,
        old: &[Pattern],
        new: Pattern,
        is_recursive: bool,
    ) -> Result<Pattern> {
        // Finitely many answers are merged only to save work, so nothing deep is kept.
        let Precision { kept_depth, crowd_depth, .. } = self.precision;
        let (kept_depth, deepest) =
            if is_recursive { (kept_depth, usize::MAX) } else { (crowd_depth, crowd_depth + 2) };
        let mut best: Option<(u32, Pattern)> = None;
        for old in old {
            terms.spend(1)?;
            if agree(terms, old.term, new.term, kept_depth) {
                let merged = self.generalise(terms, old, &new, deepest)?;
                let size = measures.of(terms, merged.term).size;
                best = best.filter(|(most, _)| *most >= size).or(Some((size, merged)));
            }
        }
        Ok(best.map_or(new, |(_, merged)| merged))
    }

    /// The least general pattern that holds two others: their anti-unifier, with the constraints of both.
    /// If `deepest` cuts it off, it has no constraints, and nothing that differs below that depth.
    pub fn generalise(
        &mut self,
        terms: &mut Terms,
        a: &Pattern,
        b: &Pattern,
        deepest: usize,
    ) -> Result<Pattern> {
        let mut found = Differences { case: Case::default(), unknowns: BTreeMap::new() };
        let term = self.anti_unify(terms, (a.term, b.term), deepest, &mut found)?;
        // Looking for constraints would visit all that was cut off.
        if deepest < usize::MAX {
            return pattern_of(terms, &found.case, term);
        }
        let constants = named_leaves(terms, term)?.into_iter().filter(|&it| !terms[it].has_unknown);
        let mut names: Vec<_> = constants.map(|name| ((name, name), name)).collect();
        names.extend(
            found.unknowns.iter().map(|(&pair, &it)| (pair, it)).filter(|it| terms.is_name(it.1)),
        );
        let cases = (case_of(a), case_of(b));
        for (name_was, name) in names {
            for (&was, &unknown) in &found.unknowns {
                let may_hold = name != unknown && terms[name].names & terms[unknown].names != 0;
                if may_hold
                    && is_fresh(terms, &cases.0, name_was.0, was.0)?
                    && is_fresh(terms, &cases.1, name_was.1, was.1)?
                {
                    found.case.apart.insert((name, unknown));
                }
            }
        }
        pattern_of(terms, &found.case, term)
    }

    fn anti_unify(
        &mut self,
        terms: &mut Terms,
        (a, b): (Id, Id),
        depth_left: usize,
        found: &mut Differences,
    ) -> Result<Id> {
        terms.spend(1)?;
        if a == b && !terms[a].has_unknown {
            return Ok(a);
        }
        if terms[a].head == terms[b].head
            && terms.unknown(a).is_none()
            && (depth_left > 0 || a == b)
        {
            let left = depth_left.saturating_sub(1);
            let pairs: Vec<_> = terms.pairs(a, b).collect();
            let args =
                pairs.into_iter().map(|pair| recurse(|| self.anti_unify(terms, pair, left, found)));
            let args = args.collect::<Result<Vec<_>>>()?;
            return terms.make(terms[a].head.clone(), &args);
        }
        if let Some(&unknown) = found.unknowns.get(&(a, b)) {
            return Ok(unknown);
        }
        let shape = if self.precision.shapes { self.shape_of(terms, [a, b])? } else { None };
        let (sort, depth) = (terms[a].sort, terms[a].loose.max(terms[b].loose));
        let unknown = found.case.any(terms, sort, depth, shape)?;
        Ok(*found.unknowns.entry((a, b)).or_insert(unknown))
    }

    /// A shape that both terms have. There are finitely many such, since each says only which
    /// constructors stand directly under which.
    fn shape_of(&mut self, terms: &mut Terms, examples: [Id; 2]) -> Result<Shape> {
        let grammar = grammar_of(terms, examples)?;
        if !grammar.contains_key(&None) {
            return Ok(None);
        }
        if let Some(&shape) = self.shapes.get(&grammar) {
            return Ok(Some(shape));
        }
        let first = terms.shapes.len();
        let shape = |place: Place| grammar.keys().position(|&it| it == place).map(|at| first + at);
        for ops in grammar.values() {
            let below = |op| {
                (0..terms.theory.form(OpId(op)).args.len())
                    .map(|at| shape(Some((op, at))))
                    .collect()
            };
            terms.shapes.push(ops.iter().map(|&op| (OpId(op), below(op))).collect());
        }
        Ok(Some(*self.shapes.entry(grammar).or_insert(first)))
    }
}

fn grammar_of(terms: &mut Terms, examples: [Id; 2]) -> Result<Grammar> {
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    enum Example {
        Term(Id),
        Shape(Shape),
    }
    let (mut grammar, mut free, mut seen) = (Grammar::new(), Vec::new(), FxHashSet::default());
    let mut pending = examples.map(|term| (None, Example::Term(term))).to_vec();
    while let Some((place, example)) = pending.pop() {
        terms.spend(1)?;
        let forms: Vec<(OpId, Vec<Example>)> = match example {
            _ if !seen.insert((place, example)) => continue,
            Example::Term(term) => match terms[term].head {
                Head::Apply(op) => {
                    vec![(op, terms[term].args.iter().map(|&it| Example::Term(it)).collect())]
                }
                _ => {
                    pending
                        .push((place, Example::Shape(terms.unknown(term).and_then(|it| it.shape))));
                    continue;
                }
            },
            Example::Shape(Some(shape)) => {
                let forms = terms.shapes[shape].iter();
                forms
                    .map(|(&op, args)| (op, args.iter().map(|&it| Example::Shape(it)).collect()))
                    .collect()
            }
            Example::Shape(None) => {
                free.push(place);
                continue;
            }
        };
        for (op, args) in forms {
            // A substitution could put any term in the place of a variable.
            let sorts = &terms.theory.form(op).args;
            free.extend(
                matches!(sorts[..], [sort] if terms.theory.kind(sort) == Kind::Names)
                    .then_some(place),
            );
            grammar.entry(place).or_default().insert(op.0);
            pending.extend(args.into_iter().enumerate().map(|(at, arg)| (Some((op.0, at)), arg)));
        }
    }
    grammar.retain(|place, _| !free.contains(place));
    Ok(grammar)
}

/// Whether two judgments have the same constructors down to a depth. All leaves count as the same.
pub(super) fn agree(terms: &Terms, a: Id, b: Id, depth: usize) -> bool {
    match (&terms[a].head, &terms[b].head) {
        _ if a == b => true,
        (Head::Apply(left), Head::Apply(right)) if left == right => {
            depth == 0 || terms.pairs(a, b).all(|(a, b)| agree(terms, a, b, depth - 1))
        }
        (Head::Apply(_), _) | (_, Head::Apply(_)) => false,
        _ => true,
    }
}

fn is_fresh(terms: &mut Terms, case: &Case, name: Id, term: Id) -> Result<bool> {
    Ok(terms.rivals(name, term)?.iter().all(|&leaf| case.is_apart(terms, name, leaf)))
}
