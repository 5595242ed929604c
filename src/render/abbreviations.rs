//! Names for repeated contexts and long terms.
//!
//! Nothing is cut off: each name is defined once. So a figure grows with the number of distinct
//! subterms, however often they are repeated.

use super::phrase::{Kind, Phrase};
use crate::notation::Item;
use crate::term::{OpId, SortId, Store, Term, Terms, View, recurse};
use crate::theory::Theory;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// The width that a name is taken to have.
const NAME_WIDTH: usize = 2;
/// A shorter term is easier to read than to look up.
const SHORTEST_NAMED: usize = 9;
const SHORTEST_NAMED_CONTEXT: usize = 18;
const WIDEST_DEFINITION: usize = 400;

/// Which parts of a term are written out even if they have names.
#[derive(Clone, Copy)]
pub(super) enum Opening<'p> {
    /// The arguments of a judgment, except its contexts, names and literals.
    Arguments,
    /// Those on these paths of argument numbers, from this depth on.
    Paths(&'p [Vec<usize>], usize),
    Outermost,
    Nothing,
}

pub(super) struct Abbreviations<'a> {
    theory: &'a Theory,
    store: &'a Store,
    is_context: Vec<bool>,
    named: FxHashSet<Term>,
    /// The names that have been shown, in that order.
    spellings: IndexMap<Term, String, FxBuildHasher>,
    /// The last number given to each stem.
    numbers: FxHashMap<&'a str, usize>,
    /// The names in the terms themselves.
    taken: FxHashSet<&'a str>,
    /// For each term that [`Self::bound`] has seen, a width that it does not exceed.
    bounds: FxHashMap<Term, usize>,
    /// The store of the terms in which names stand for subterms.
    shown: Store,
}

impl<'a> Abbreviations<'a> {
    pub fn new(theory: &'a Theory, store: &'a Store) -> Self {
        let is_context = |sort: SortId| {
            let is_sequence = theory.sorts.iter().any(|it| it.sort == sort && it.is_sequence);
            !is_sequence && theory.notation.grammar().list_shape(&theory.signature, sort).is_some()
        };
        let name = |index| match store.view(Term(index as u32)) {
            View::Name(name) => Some(name),
            _ => None,
        };
        Self {
            theory,
            store,
            is_context: theory.signature.sort_ids().map(is_context).collect(),
            named: FxHashSet::default(),
            spellings: IndexMap::default(),
            numbers: FxHashMap::default(),
            taken: (0..store.count()).filter_map(name).collect(),
            bounds: FxHashMap::default(),
            shown: theory.new_store(),
        }
    }

    fn is_context(&self, term: Term) -> bool {
        self.is_context[self.store.sort(term).index()]
    }

    fn form(&self, term: Term) -> Option<(OpId, Terms)> {
        self.theory.notation.printed_form(self.store, term)
    }

    /// The width of a term without its arguments.
    fn own_width(&self, term: Term, op: Option<OpId>) -> usize {
        let item = |item: &Item| match item {
            Item::Token { text, spaced } => text.chars().count() + usize::from(*spaced),
            Item::Slot { spaced } => usize::from(*spaced),
        };
        match (op.and_then(|op| self.theory.notation.production(op)), self.store.view(term)) {
            (Some(production), _) => production.items.iter().map(item).sum(),
            (_, View::Name(text) | View::Meta(text)) => text.chars().count(),
            (_, View::String(text)) => text.chars().take(WIDEST_DEFINITION).count() + 2,
            (_, View::Integer(value)) => value.to_string().len(),
            (None, View::Apply(..)) => 1,
        }
    }

    /// How an argument is opened, when its parent is opened like this.
    fn within<'p>(&self, opening: Opening<'p>, index: usize, argument: Term) -> Opening<'p> {
        match opening {
            Opening::Arguments if self.is_context(argument) => Opening::Nothing,
            Opening::Arguments if self.store.op(argument).is_some() => Opening::Outermost,
            Opening::Paths(paths, depth) => {
                let path = paths.iter().find(|path| path.get(depth) == Some(&index));
                path.map_or(Opening::Nothing, |it| {
                    Opening::Paths(std::slice::from_ref(it), depth + 1)
                })
            }
            _ => Opening::Nothing,
        }
    }

    fn is_hidden(&self, term: Term, opening: Opening) -> bool {
        matches!(opening, Opening::Nothing) && self.named.contains(&term)
    }

    /// About how wide a term is shown. Counting stops once that is past `most`.
    fn width(&self, term: Term, opening: Opening, most: usize) -> usize {
        let (mut width, mut pending) = (0, vec![(term, opening)]);
        while let Some((term, opening)) = pending.pop().filter(|_| width <= most) {
            if self.is_hidden(term, opening) {
                width += NAME_WIDTH;
                continue;
            }
            let (op, args) = self.form(term).unzip();
            width += self.own_width(term, op);
            let args = args.into_iter().flatten().enumerate();
            pending.extend(args.map(|(index, arg)| (arg, self.within(opening, index, arg))));
        }
        width
    }

    /// Names the contexts that several of these judgments have.
    pub fn name_contexts(&mut self, judgments: impl Iterator<Item = Term>) {
        let mut uses = FxHashMap::<Term, usize>::default();
        let args = judgments.flat_map(|judgment| self.store.args(judgment));
        args.filter(|&&arg| self.is_context(arg)).for_each(|&it| *uses.entry(it).or_default() += 1);
        let mut repeated: Vec<Term> =
            uses.into_iter().filter(|it| it.1 > 1).map(|it| it.0).collect();
        // Shorter ones first, since they shorten those that extend them.
        repeated.sort_by_key(|&context| (self.store.size(context), context.index()));
        for context in repeated {
            let least = SHORTEST_NAMED_CONTEXT;
            if self.width(context, Opening::Nothing, least) >= least {
                self.named.insert(context);
            }
        }
    }

    /// Names the longest subterms that may be hidden, until the term is narrow enough.
    pub fn fit(&mut self, term: Term, opening: Opening, widest: usize) {
        if self.width(term, opening, widest) <= widest {
            return;
        }
        let (mut candidates, mut pending, mut width) = (Vec::new(), vec![(term, opening)], 0);
        while let Some((term, opening)) = pending.pop() {
            if let Opening::Nothing = opening {
                let own = self.width(term, opening, widest);
                candidates.push((own, self.store.size(term), term.index()));
                width += own;
                continue;
            }
            let (op, args) = self.form(term).unzip();
            width += self.own_width(term, op);
            let args = args.into_iter().flatten().enumerate();
            pending.extend(args.map(|(index, arg)| (arg, self.within(opening, index, arg))));
        }
        candidates.sort_unstable();
        while let Some((own, _, index)) = candidates.pop()
            && own >= SHORTEST_NAMED
            && width > widest
        {
            self.named.insert(Term(index as u32));
            width -= own - NAME_WIDTH;
        }
    }

    /// Names enough inside a term that no definition is too long. Call it on each term to be shown,
    /// after all fitting.
    pub fn bound(&mut self, term: Term) -> usize {
        if !self.bounds.contains_key(&term) {
            let (op, args) = self.form(term).unzip();
            let args = args.into_iter().flatten();
            let mut args: Vec<_> = args.map(|it| (recurse(|| self.bound(it)), it.0)).collect();
            let mut width = self.own_width(term, op) + args.iter().map(|it| it.0).sum::<usize>();
            args.sort_unstable();
            while let Some((own, index)) = args.pop()
                && own >= SHORTEST_NAMED
                && width > WIDEST_DEFINITION
            {
                self.named.insert(Term(index));
                width -= own - NAME_WIDTH;
            }
            self.bounds.insert(term, width);
        }
        if self.named.contains(&term) { NAME_WIDTH } else { self.bounds[&term] }
    }

    /// Names are numbered as they are first shown. The ends of any paths are marked.
    pub fn show(&mut self, term: Term, opening: Opening) -> Phrase {
        if self.shown.count() > 100_000 {
            self.shown.clear();
        }
        let mut used = Vec::new();
        let shown = self.replace(term, opening, &mut used);
        let paths = if let Opening::Paths(paths, _) = opening { paths } else { &[] };
        let mut phrase = Phrase::marking(self.theory, &self.shown, shown, paths);
        for token in phrase.tokens.iter_mut().filter(|token| token.kind == Kind::Variable) {
            if used.iter().any(|term| self.spellings[term] == token.text) {
                token.kind = Kind::Abbreviation;
            }
        }
        phrase
    }

    fn replace(&mut self, term: Term, opening: Opening, used: &mut Vec<Term>) -> Term {
        if self.is_hidden(term, opening) {
            used.push(term);
            self.spell(term);
            return self.shown.meta(self.store.sort(term), &self.spellings[&term]);
        }
        let Some((op, mut args)) = self.form(term) else {
            return self.shown.import(self.store, term, &mut FxHashMap::default());
        };
        for (index, arg) in args.iter_mut().enumerate() {
            let opening = self.within(opening, index, *arg);
            *arg = recurse(|| self.replace(*arg, opening, used));
        }
        self.shown.apply(op, &args)
    }

    fn spell(&mut self, term: Term) {
        let stems = &self.theory.signature.sort(self.store.sort(term)).stems;
        let stem = stems.first().map_or("t", String::as_str);
        let joint = if stem.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
        while !self.spellings.contains_key(&term) {
            let number = self.numbers.entry(stem).or_default();
            *number += 1;
            let spelling = format!("{stem}{joint}{number}");
            if !self.taken.contains(spelling.as_str()) {
                self.spellings.insert(term, spelling);
            }
        }
    }

    /// Each name that has been shown, with what it stands for, sorted by stem and number.
    pub fn definitions(mut self) -> Vec<Definition> {
        let mut found = Vec::new();
        while let Some((&term, name)) = self.spellings.get_index(found.len()) {
            let name = name.clone();
            let definition = Definition { name, meaning: self.show(term, Opening::Outermost) };
            found.push(((!self.is_context(term), self.store.sort(term)), definition));
        }
        found.sort_by_key(|it| it.0);
        found.into_iter().map(|it| it.1).collect()
    }
}

pub(super) struct Definition {
    pub name: String,
    pub meaning: Phrase,
}

impl Definition {
    pub fn head(&self) -> Phrase {
        Phrase::default().with(Kind::Variable, &self.name)
    }
}
