//! Turns the `parsing` section into levels. They decide how users' terms are read, and not Ott's
//! rules, which are parsed with the section itself.

use super::Lowering;
use crate::ott::Standing;
use crate::ott::calculus::{FormId, Item, Role};
use crate::ott::grammar::ProductionId;
use crate::ott::spec::Priority;
use rustc_hash::FxHashMap;

impl Lowering<'_> {
    pub fn set_priorities(&mut self) {
        let grammar = self.grammar;
        let form = |id: ProductionId| {
            let form = self.forms.get(&id).copied();
            form.filter(|&form| self.out[form].role == Role::Constructor)
        };
        let priorities: Vec<(FormId, Priority, FormId)> = (grammar.priorities.iter())
            .filter_map(|&(first, priority, second)| Some((form(first)?, priority, form(second)?)))
            .filter(|&(first, priority, second)| first != second || priority != Priority::Looser)
            .collect();
        let levels = levels(&priorities).unwrap_or_else(|| {
            let message = "the priorities go round in a circle, so terms need parentheses";
            self.note(Standing::Changed, &grammar.spec.priorities[0].0, message);
            FxHashMap::default()
        });
        let tightest = levels.values().max().map_or(1, |level| level + 1).max(9);
        for id in self.out.form_ids() {
            let form = &self.out[id];
            let is_own = |item: &Item| matches!(item, Item::Slot(it) if Some(self.out.whole(it.sort)) == form.sort);
            let ([first, .., last], Role::Constructor) = (&form.items[..], form.role) else {
                continue;
            };
            let mut own = priorities.iter().filter(|it| it.0 == id && it.1 != Priority::Looser);
            let grouping = match own.next().map(|it| it.1) {
                Some(Priority::Left) => "left",
                Some(Priority::NonAssociative) => "nonassoc",
                Some(_) => "right",
                None if is_own(first) && (!is_own(last) || form.items.len() == 2) => "left",
                None => "right",
            };
            let is_open = [first, last].iter().any(|item| matches!(item, Item::Slot(_)));
            let is_application =
                form.items.len() == 2 && is_own(first) && matches!(last, Item::Slot(_));
            let level = levels.get(&id).copied().or(is_application.then_some(tightest));
            if let Some(level) = level.filter(|_| is_open) {
                self.out[id].attributes.insert(0, format!("@{grouping} {level}"));
            }
        }
    }
}

/// The lowest levels at which a looser form is lower, and forms that group together are level.
fn levels(priorities: &[(FormId, Priority, FormId)]) -> Option<FxHashMap<FormId, usize>> {
    let mut levels: FxHashMap<FormId, usize> =
        priorities.iter().flat_map(|it| [(it.0, 1), (it.2, 1)]).collect();
    let is_mutual = |&(first, priority, second): &(FormId, Priority, FormId)| {
        priorities.contains(&(second, priority, first))
    };
    for _ in 0..=levels.len() {
        let before = levels.clone();
        for entry @ &(first, priority, second) in priorities {
            // `a left b` keeps `b` out of the right of `a`, as `b` being no tighter does.
            let (lower, higher, gap) = match priority {
                Priority::Looser => (first, second, 1),
                Priority::Left | Priority::NonAssociative => (second, first, 0),
                Priority::Right => (first, second, 0),
            };
            if priority != Priority::Looser || !is_mutual(entry) {
                levels.insert(higher, levels[&higher].max(levels[&lower] + gap));
            }
        }
        if levels == before {
            return Some(levels);
        }
    }
    None
}
