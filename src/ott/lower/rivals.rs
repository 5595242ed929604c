//! Forms that could never be read as they are written, because another has the same notation.

use super::Lowering;
use crate::ott::Standing;
use crate::ott::calculus::built_in::{DIFFER, EQUAL, LESS};
use crate::ott::calculus::*;
use rustc_hash::FxHashSet;

/// A sort, and a sort whose terms are its terms with no token added.
type Injection = (SortId, SortId);

/// The built-in conditions that a judgment may be written like, each with a sign to give it instead.
const OTHER_SIGNS: [(FormId, &str); 3] = [(EQUAL, "≐"), (DIFFER, "≉"), (LESS, "⋖")];

impl Lowering<'_> {
    /// Makes tags distinct, and changes the notation of each form that could not be read otherwise.
    pub fn separate_rivals(&mut self) {
        let (mut tags, mut injections) = (FxHashSet::default(), Vec::new());
        let declared = |&id: &FormId| self.out[id].role != Role::BuiltIn;
        let declared: Vec<FormId> = self.out.form_ids().filter(declared).collect();
        for (number, &id) in declared.iter().enumerate() {
            let mut tag = self.unused_word(&self.out[id].tag);
            while tag.chars().filter(|c| c.is_alphabetic()).count() < 2 || !tags.insert(tag.clone())
            {
                tag = self.unused_word(&format!("{tag}_x"));
            }
            self.out[id].tag = tag;
            let (form, slots) = (&self.out[id], self.out.slot_sorts(id));
            // A line that ends in ` \` would continue on the next.
            let mut is_unreadable =
                declared[..number].iter().any(|&other| self.are_rivals(id, other))
                    || matches!(form.items.last(), Some(Item::Token(text)) if text == "\\");
            if let (Some(outer), [Item::Slot(_)]) = (form.sort, &form.items[..]) {
                let loops = self.reaches(slots[0], outer, &injections);
                is_unreadable |= form.is_function() || loops && !self.parenthesise(id);
                injections.extend((!is_unreadable && !loops).then_some((outer, slots[0])));
            }
            self.out[id].is_tagged |= is_unreadable;
            if self.out[id].is_tagged {
                self.note_notation(id);
            }
        }
        for id in declared {
            self.make_way_for_built_ins(id, &injections);
        }
    }

    fn note_notation(&mut self, id: FormId) {
        if let Some(production) = self.production_of(id) {
            let message = format!(
                "is written `{}`, since it could not be read otherwise",
                self.out.notation(id, false)
            );
            self.note_on(Standing::Changed, production, &message);
        }
    }

    fn are_rivals(&self, first: FormId, second: FormId) -> bool {
        let [a, b] = [&self.out[first], &self.out[second]];
        let is_same = |pair: (&Item, &Item)| match pair {
            (Item::Slot(a), Item::Slot(b)) => self.out.whole(a.sort) == self.out.whole(b.sort),
            (a, b) => a == b,
        };
        a.sort == b.sort
            && a.items.len() == b.items.len()
            && a.items.iter().zip(&b.items).all(is_same)
    }

    /// Writes `T1 * .. * Tn` as `(T1 * .. * Tn)`, unless that is taken. Says whether it did.
    fn parenthesise(&mut self, id: FormId) -> bool {
        let sequence = self.out.sequence(self.out.slot_sorts(id)[0]);
        if self.out[id].role != Role::Constructor
            || sequence.is_none_or(|it| it.separator.is_none())
        {
            return false;
        }
        let [open, close] = ["(", ")"].map(|text| Item::Token(text.to_owned()));
        let bare = self.out[id].items.clone();
        self.out[id].items = vec![open, bare[0].clone(), close];
        if self.out.form_ids().any(|other| other != id && self.are_rivals(id, other)) {
            self.out[id].items = bare;
            return false;
        }
        self.note_notation(id);
        true
    }

    /// A judgment `T1 = T2` would be read in place of the equality that some premise needs.
    fn make_way_for_built_ins(&mut self, id: FormId, injections: &[Injection]) {
        let form = &self.out[id];
        let ([Item::Slot(left), Item::Token(sign), Item::Slot(_)], Role::Judgment, false) =
            (&form.items[..], form.role, form.is_tagged)
        else {
            return;
        };
        let is_needed = |built_in: FormId| {
            let premises =
                self.out.forms.iter().flat_map(|it| &it.rules).flat_map(|it| &it.premises);
            let sides = premises
                .filter(|it| it.line.form() == Some(built_in))
                .flat_map(|it| it.line.children());
            sides
                .filter_map(|side| self.out.sort_of(side))
                .any(|sort| self.reaches(self.out.whole(left.sort), sort, injections))
        };
        let clash = OTHER_SIGNS
            .iter()
            .find(|it| self.out[it.0].tokens().eq([sign.as_str()]) && is_needed(it.0));
        if let Some((_, other)) = clash {
            self.out[id].items[1] = Item::Token((*other).to_owned());
            self.note_notation(id);
        }
    }

    /// Whether a term of `inner` is one of `outer` with no token added.
    fn reaches(&self, outer: SortId, inner: SortId, injections: &[Injection]) -> bool {
        let (mut reached, mut next) = (vec![outer], 0);
        while let Some(&sort) = reached.get(next) {
            let element = self.out.sequence(sort).map(|it| self.out.whole(it.element));
            for below in injections.iter().filter(|it| it.0 == sort).map(|it| it.1).chain(element) {
                reached.extend((!reached.contains(&below)).then_some(below));
            }
            next += 1;
        }
        reached.contains(&inner)
    }
}
