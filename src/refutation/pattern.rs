//! Measures terms, and turns a term of a case into a call or an answer.

use crate::kernel::Result;
use crate::refuter::case::{Case, Pattern};
use crate::refuter::rule::Path;
use crate::refuter::term::{Head, Id, Terms, Unknown, Visit};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy)]
pub(super) struct Measure {
    pub size: u32,
    /// It holds an unknown that is more than a free name, so that its form is not yet known.
    pub is_open: bool,
}

/// The measures of terms, by id.
#[derive(Default)]
pub(super) struct Measures(Vec<Measure>);

impl Measures {
    pub fn of(&mut self, terms: &Terms, term: Id) -> Measure {
        for id in self.0.len() as Id..=term {
            let mut own =
                Measure { size: 1, is_open: terms.unknown(id).is_some() && !terms.is_name(id) };
            for &arg in terms[id].args.iter() {
                own.size = own.size.saturating_add(self.0[arg as usize].size);
                own.is_open |= self.0[arg as usize].is_open;
            }
            self.0.push(own);
        }
        self.0[term as usize]
    }
}

/// A term with what a case knows of its unknowns. These are numbered from the left, so that two
/// patterns that differ only in their unknowns' numbers are equal.
pub(super) fn pattern_of(terms: &mut Terms, case: &Case, term: Id) -> Result<Pattern> {
    let mut renamed = FxHashMap::default();
    let rename = |terms: &mut Terms, part: Id, _| {
        let Some(unknown) = terms.unknown(part) else { return Ok(Visit::Enter(part)) };
        let new =
            terms.make(Head::Unknown(Unknown { number: renamed.len() as u64, ..unknown }), &[])?;
        Ok(Visit::Replace(*renamed.entry(part).or_insert(new)))
    };
    let canonical = terms.rewrite((term, 0), |node, _| node.has_unknown, rename)?;
    let (mut apart, mut constants) = (Vec::new(), None);
    terms.spend(case.apart.len())?;
    for &(a, b) in &case.apart {
        let constant = [a, b].into_iter().find(|&it| !terms[it].has_unknown);
        match (constant, renamed.get(&a), renamed.get(&b)) {
            (_, Some(&a), Some(&b)) if terms.is_name(b) => apart.push((a.min(b), a.max(b))),
            (_, Some(&a), Some(&b)) => apart.push((a, b)),
            (Some(name), Some(&unknown), _) | (Some(name), _, Some(&unknown)) => {
                if constants.is_none() {
                    constants = Some(FxHashSet::from_iter(named_leaves(terms, term)?));
                }
                apart.extend(
                    constants.as_ref().and_then(|all| all.get(&name)).map(|_| (name, unknown)),
                );
            }
            _ => {}
        }
    }
    apart.sort_unstable();
    apart.dedup();
    Ok(Pattern { term: canonical, apart })
}

/// The free names of a term, and its unknowns that may hold one.
pub(super) fn named_leaves(terms: &mut Terms, term: Id) -> Result<Vec<Id>> {
    terms.rivals(term, term)
}

/// A case that knows just what a pattern says of its unknowns.
pub(super) fn case_of(pattern: &Pattern) -> Case {
    let mut case = Case::default();
    case.apart.extend(&pattern.apart);
    case
}

pub(super) fn subsumes(terms: &mut Terms, general: &Pattern, special: &Pattern) -> Result<bool> {
    if !terms[general.term].has_unknown {
        return terms.spend(1).map(|()| general.term == special.term);
    }
    terms.spend(special.apart.len())?;
    case_of(special).is_within(terms, special.term, general)
}

/// Where a leaf stands in a case, if it does.
pub(super) fn path_to(terms: &Terms, case: &Case, leaf: Id) -> Option<Path> {
    let (mut pending, mut seen) = (vec![(case.lines, Path::new())], FxHashSet::default());
    while let Some((term, path)) = pending.pop() {
        if term == leaf {
            return Some(path);
        }
        let may_hold = terms[term].has_unknown || terms[term].names & terms[leaf].names != 0;
        if may_hold && seen.insert(term) {
            let args = terms[term].args.iter().enumerate().rev();
            pending.extend(args.map(|(at, &arg)| (arg, [&path[..], &[at]].concat())));
        }
    }
    None
}
