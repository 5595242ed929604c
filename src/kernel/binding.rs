//! Closing, freshness and substitution: each selects some names, then walks a term for them.
//!
//! Free names are spelt and bound ones are indices. Every term that leaves this file has no loose
//! index, so a substitution never shifts and cannot capture.

use super::*;

/// What a rewrite does with a selected name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    /// Turns it into an index.
    Close,
    /// Replaces it.
    Rename,
    /// Replaces this constructor applied to it.
    Substitute(OpId),
}

/// Scratch space, kept so that a walk does not allocate.
#[derive(Default)]
pub(super) struct Walk {
    /// Names, each with its replacement.
    pub selection: Vec<(Id, Id)>,
    /// Terms with their binder depth, and whether their arguments are done.
    pending: Vec<(Id, u32, bool)>,
    visits: usize,
    memo: HashMap<(Id, u32), Id>,
}

impl Walk {
    fn start(&mut self, term: Id, depth: u32) {
        self.pending.clear();
        self.pending.push((term, depth, false));
        self.visits = 0;
        let used = self.memo.len();
        if used > 0 {
            self.memo.clear();
            // Clearing takes time in the capacity, which one large walk would leave high.
            self.memo.shrink_to(2 * used + 512);
        }
    }

    /// Notes a result and says if it is new. Most walks end before a memo would pay.
    fn remember(&mut self, term: Id, depth: u32, result: Id) -> bool {
        self.visits += 1;
        self.visits < 256 || self.memo.insert((term, depth), result).is_none()
    }
}

impl Store {
    /// Applies `op` to the named arguments on the stack from `base` up, and pops them.
    #[inline(always)]
    pub fn apply(&mut self, theory: &Theory, op: OpId, base: usize) -> Result<Id> {
        let binds = !theory.form(op).binders.is_empty();
        if binds { self.close(theory, op, base) } else { self.intern(Head::Apply(op), base) }
    }

    #[inline(never)]
    fn close(&mut self, theory: &Theory, op: OpId, base: usize) -> Result<Id> {
        let (form, top) = (theory.form(op), self.stack.len());
        self.stack.extend_from_within(base..);
        let record = self.intern(Head::Closing(op), top)?;
        if self.node(record).link == store::NONE {
            // The inner binder goes first, so it gets a name that both declare.
            for (binder, &arg) in form.binders.iter().enumerate().rev() {
                self.spend(form.args.len())?;
                self.select_declared(theory, self.stack[base + arg])?;
                for (place, covers) in (base..).zip(&form.covers) {
                    if let Ok(outer) = covers.binary_search(&binder) {
                        let (term, inner) = (self.stack[place], (covers.len() - 1 - outer) as u32);
                        self.stack[place] = self.rewrite(theory, Mode::Close, term, inner)?;
                    }
                }
            }
            self.nodes[record as usize].link = self.intern(Head::Apply(op), base)?;
        }
        self.stack.truncate(base);
        Ok(self.node(record).link)
    }

    /// Adds a name to the selection; if it is there already, only its replacement changes.
    pub fn select(&mut self, name: Id, replacement: Id) {
        if let Some(position) = self.position(name) {
            self.walk.selection[position].1 = replacement;
        } else {
            self.nodes[name as usize].link = self.walk.selection.len() as u32;
            self.walk.selection.push((name, replacement));
        }
    }

    /// Selects just the names that a term declares, from left to right.
    pub fn select_declared(&mut self, theory: &Theory, binder: Id) -> Result<()> {
        self.walk.selection.clear();
        self.walk.start(binder, 0);
        while let Some((term, ..)) = self.walk.pending.pop() {
            self.spend(1)?;
            let head = self.node(term).head;
            match head {
                Head::Name(_) => self.select(term, term),
                Head::Apply(op) if self.walk.remember(term, 0, term) => {
                    for &arg in theory.form(op).declares.iter().rev() {
                        self.walk.pending.push((self.words(term)[arg], 0, false));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// A link may be left from an earlier selection, so it counts only if it points back.
    fn position(&self, name: Id) -> Option<usize> {
        let position = self.node(name).link as usize;
        self.walk.selection.get(position).filter(|pair| pair.0 == name).map(|_| position)
    }

    /// Rewrites the selected names at once. Only closing counts binders, starting from `depth`.
    pub fn rewrite(&mut self, theory: &Theory, mode: Mode, term: Id, depth: u32) -> Result<Id> {
        self.spend(self.walk.selection.len())?;
        let Free { bits, low, high } = self.free_in(self.walk.selection.iter().map(|pair| pair.0));
        let may_hold = |free: Free| free.bits & bits != 0 && free.low <= high && low <= free.high;
        self.walk.start(term, depth);
        while let Some((term, depth, ready)) = self.walk.pending.pop() {
            self.spend(1)?;
            let (head, arity) = (self.node(term).head, self.words(term).len());
            let result = match head {
                _ if ready => {
                    let result = self.intern(head, self.stack.len() - arity)?;
                    self.walk.remember(term, depth, result);
                    result
                }
                _ if !may_hold(self.node(term).free) => term,
                Head::Apply(op) if mode == Mode::Substitute(op) => {
                    self.position(self.words(term)[0]).map_or(term, |at| self.walk.selection[at].1)
                }
                Head::Apply(_) if self.walk.memo.contains_key(&(term, depth)) => {
                    self.walk.memo[&(term, depth)]
                }
                Head::Apply(op) => {
                    self.walk.pending.push((term, depth, true));
                    for (arg, covers) in theory.form(op).covers.iter().enumerate().rev() {
                        let passed = if mode == Mode::Close { covers.len() as u32 } else { 0 };
                        ensure!(passed <= u32::MAX - depth, Limit, "binders nest too deep");
                        self.walk.pending.push((self.words(term)[arg], depth + passed, false));
                    }
                    continue;
                }
                _ => match (self.position(term), mode) {
                    (Some(at), Mode::Close) => self.leaf(Head::Bound, [depth, at as u32])?,
                    (Some(at), Mode::Rename) => self.walk.selection[at].1,
                    _ => term,
                },
            };
            self.stack.push(result);
        }
        Ok(self.stack.pop().unwrap_or(term))
    }
}
