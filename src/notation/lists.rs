//! Sorts that are shaped like lists, whose `·` may be left out.

use super::words::{is_bracket, is_identifier};
use super::{Fixity, Grammar, Item, Production};
use crate::term::{OpId, Signature, SortId};
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ListShape {
    pub empty: OpId,
    /// Each adds an entry. The shorter list is its first argument, or its last.
    pub extend: Vec<OpId>,
    /// The shorter list comes first, as in `Γ, x:τ`.
    pub grows_right: bool,
}

impl Grammar {
    /// How a sort is a list, if it is one. Forms that only rules may use do not count against it.
    pub fn list_shape(&self, signature: &Signature, sort: SortId) -> Option<ListShape> {
        let mut own: Vec<&Production> = Vec::new();
        for production in &self.productions {
            let op = production.op;
            if signature.op(op).sort == sort && own.iter().all(|earlier| earlier.op != op) {
                own.push(production);
            }
        }
        let empty = *own.iter().find(|production| is_empty_list(production))?;
        own.retain(|other| other.op != empty.op && (empty.rules_only || !other.rules_only));
        [true, false].into_iter().find_map(|grows_right| {
            let extends =
                |other: &Production| shorter_list(signature, other, grows_right).is_some();
            let extend: Vec<_> = own.iter().filter(|p| extends(p)).map(|p| p.op).collect();
            let fits = !extend.is_empty() && own.iter().all(|p| p.rules_only || extends(p));
            fits.then_some(ListShape { empty: empty.op, extend, grows_right })
        })
    }
}

impl Production {
    /// How many of its items come before the entry, if it adds one to the right of a list.
    pub fn entry_start(&self, signature: &Signature) -> usize {
        shorter_list(signature, self, true).map_or(0, |shorter| shorter.end)
    }
}

fn is_empty_list(production: &Production) -> bool {
    match production.items.as_slice() {
        [] => production.silent,
        [Item::Token { text, .. }] => matches!(text.as_str(), "·" | "⋅" | "∅" | "•" | "ε" | "ϵ"),
        _ => false,
    }
}

/// Which items of a production are the shorter list and its separator, if it adds an entry.
pub(super) fn shorter_list(
    signature: &Signature,
    production: &Production,
    grows_right: bool,
) -> Option<Range<usize>> {
    let (op, items) = (signature.op(production.op), &production.items);
    if items.len() < 2 || production.fixity == Fixity::Tightest || op.args == [op.sort; 2] {
        return None;
    }
    let (list, neighbour, sort) = if grows_right {
        (&items[0], &items[1], op.args.first()?)
    } else {
        (&items[items.len() - 1], &items[items.len() - 2], op.args.last()?)
    };
    let separated =
        items.len() > 2 && matches!(neighbour, Item::Token { text, .. } if is_separator(text));
    let has_entry = separated || op.args.len() > 1;
    let length = 1 + usize::from(separated);
    (matches!(list, Item::Slot { .. }) && *sort == op.sort && has_entry)
        .then(|| if grows_right { 0..length } else { items.len() - length..items.len() })
}

fn is_separator(token: &str) -> bool {
    token == "and"
        || !is_identifier(token) && !token.contains(|c| is_bracket(c) || "'⟨⟩⟦⟧".contains(c))
}
