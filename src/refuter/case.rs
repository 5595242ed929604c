//! A case stands for some uses of a rule: all values of its unknowns that respect its constraints.
//! Learning a fact may add uses, but never drops one of which the fact is true.

use super::*;

/// A judgment with unknowns, and pairs of a name and an unknown in which that name is not free.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub term: Id,
    pub apart: Vec<(Id, Id)>,
}

#[derive(Clone, Default)]
pub struct Case {
    /// A tuple of the rule's [lines](super::rule::Template).
    pub lines: Id,
    /// Names, each with a leaf in which it is not free.
    pub apart: BTreeSet<(Id, Id)>,
    /// The number of the next new unknown.
    pub next: u64,
    /// Two terms that the last action could not compare. It guides searches; no check reads it.
    pub doubt: Option<(Id, Id)>,
    pub impossible: bool,
    /// [Names](Terms::is_name), each with a term in which it is not free, for [`Case::settle`].
    pub fresh: Vec<(Id, Id)>,
    /// The values that unknowns have been given, likewise.
    values: HashMap<Id, Id>,
}

impl Case {
    /// A new unknown.
    pub fn any(&mut self, terms: &mut Terms, sort: SortId, depth: u32, shape: Shape) -> Result<Id> {
        self.next += 1;
        terms.make(Head::Unknown(Unknown { number: self.next, sort, depth, shape }), &[])
    }

    /// Whether, in every instance, a name is not free in a leaf.
    pub fn is_apart(&self, terms: &Terms, name: Id, leaf: Id) -> bool {
        let constants = !terms[name].has_unknown && !terms[leaf].has_unknown;
        let known = || self.apart.contains(&(name, leaf)) || self.apart.contains(&(leaf, name));
        name != leaf && (constants || terms[name].names & terms[leaf].names == 0 || known())
    }

    /// Whether every instance of a term of this case is an instance of a pattern.
    pub fn is_within(&self, terms: &mut Terms, term: Id, pattern: &Pattern) -> Result<bool> {
        let (mut values, mut pending) = (HashMap::new(), vec![(term, pattern.term)]);
        while let Some((term, part)) = pending.pop() {
            terms.spend(1)?;
            let fits = if let Some(unknown) = terms.unknown(part) {
                let same = *values.entry(part).or_insert(term) == term;
                let shaped = unknown.shape.is_none() || terms.has_shape(term, unknown.shape)?;
                same && shaped && terms[term].loose <= unknown.depth
            } else if terms[part].has_unknown {
                pending.extend(terms.pairs(term, part));
                terms[term].head == terms[part].head
            } else {
                term == part
            };
            if !fits {
                return Ok(false);
            }
        }
        for &(name, unknown) in &pattern.apart {
            let name = if terms[name].has_unknown { values.get(&name) } else { Some(&name) };
            let (Some(&name), Some(&term)) = (name, values.get(&unknown)) else { return Ok(false) };
            if !terms.rivals(name, term)?.iter().all(|&leaf| self.is_apart(terms, name, leaf)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Learns that a term is an instance of a pattern, whose unknowns have nothing to do with ours.
    pub fn assume_within(&mut self, terms: &mut Terms, term: Id, pattern: &Pattern) -> Result<()> {
        let mut copies = HashMap::new();
        let rename = |terms: &mut Terms, part, _| {
            let Some(it) = terms.unknown(part) else { return Ok(Visit::Enter(part)) };
            let new = self.any(terms, it.sort, it.depth, it.shape)?;
            Ok(Visit::Replace(*copies.entry(part).or_insert(new)))
        };
        let copy = terms.rewrite((pattern.term, 0), |node, _| node.has_unknown, rename)?;
        for (name, unknown) in &pattern.apart {
            let name = if terms[*name].has_unknown { copies.get(name) } else { Some(name) };
            self.fresh.extend(name.copied().zip(copies.get(unknown).copied()));
        }
        terms.spend(pattern.apart.len())?;
        self.assume_equal(terms, term, copy)
    }

    /// Learns that two terms are equal. Binders are nameless, so this is first-order unification.
    pub fn assume_equal(&mut self, terms: &mut Terms, left: Id, right: Id) -> Result<()> {
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop().filter(|_| !self.impossible) {
            terms.spend(1)?;
            let (left, right) = (self.value(terms, left)?, self.value(terms, right)?);
            let (a, b) = (&terms[left], &terms[right]);
            match (&a.head, &b.head) {
                _ if left == right => {}
                (_, &Head::Unknown(unknown)) => self.bind(terms, (right, unknown), left)?,
                (&Head::Unknown(unknown), _) => self.bind(terms, (left, unknown), right)?,
                _ if a.head != b.head || !a.has_unknown && !b.has_unknown => self.impossible = true,
                _ => pending.extend(terms.pairs(left, right)),
            }
        }
        Ok(())
    }

    /// Gives an unknown a value, which must then have its depth and shape, and not hold it.
    fn bind(&mut self, terms: &mut Terms, (id, unknown): (Id, Unknown), value: Id) -> Result<()> {
        let mut pending = vec![(value, unknown.depth, unknown.shape)];
        while let Some((part, depth, shape)) = pending.pop().filter(|_| !self.impossible) {
            terms.spend(1)?;
            let part = self.value(terms, part)?;
            let node = &terms[part];
            match node.head {
                _ if part == id => self.impossible = true,
                Head::Index(_, [index, _]) if index >= depth => self.impossible = true,
                Head::Unknown(it) if it.depth > depth || it.shape.is_none() && shape.is_some() => {
                    let less = self.any(terms, it.sort, it.depth.min(depth), it.shape.or(shape));
                    self.values.insert(part, less?);
                }
                Head::Apply(op) if node.has_unknown || node.loose > depth || shape.is_some() => {
                    let below = shape.map(|shape| terms.shapes[shape].get(&op));
                    self.impossible |= below == Some(None);
                    for (at, &arg) in node.args.iter().enumerate() {
                        let depth = deeper(depth, terms.binders_over(&node.head, at))?;
                        pending.push((arg, depth, below.flatten().and_then(|shapes| shapes[at])));
                    }
                }
                _ => {}
            }
        }
        self.values.insert(id, value);
        Ok(())
    }

    fn value(&self, terms: &mut Terms, mut term: Id) -> Result<Id> {
        while let Some(&value) = terms.unknown(term).and_then(|_| self.values.get(&term)) {
            terms.spend(1)?;
            term = value;
        }
        Ok(term)
    }

    /// Applies what has been learnt to the lines and constraints. None if no instance is left.
    pub fn settle(mut self, terms: &mut Terms) -> Result<Option<Case>> {
        if self.impossible {
            return Ok(None);
        }
        terms.spend(self.apart.len())?;
        let mut all = vec![self.lines];
        all.extend(self.fresh.drain(..).flat_map(|(name, term)| [name, term]));
        if !self.values.is_empty() {
            let stale = |&(a, b): &(Id, Id)| [a, b].iter().any(|it| self.values.contains_key(it));
            all.extend(self.apart.iter().filter(|it| stale(it)).flat_map(|&(a, b)| [a, b]));
            self.apart.retain(|it| !stale(it));
            let resolve = |terms: &mut Terms, part, _| self.value(terms, part).map(Visit::Enter);
            let tuple = terms.make(Head::Tuple, &all)?;
            let tuple = terms.rewrite((tuple, 0), |node, _| node.has_unknown, resolve)?;
            (all, self.values) = (terms[tuple].args.to_vec(), HashMap::new());
        }
        self.lines = all[0];
        for pair in all[1..].chunks(2) {
            for leaf in terms.rivals(pair[0], pair[1])? {
                let is_new = !self.is_apart(terms, pair[0], leaf);
                self.apart.extend(is_new.then_some((pair[0], leaf)));
                self.impossible |= leaf == pair[0];
            }
        }
        Ok((!self.impossible).then_some(self))
    }
}
