//! Makes a new subject out of earlier ones, for premises that are better checked than grown.

use super::pool::Pool;
use crate::campaign::Campaign;
use crate::campaign::positions::{positions, replace, replace_all};
use crate::engine::{Engine, Surroundings};
use crate::term::Term;
use crate::theory::Pattern;
use rustc_hash::FxHashMap;

/// Such premises are slow to check of large terms, and large terms seldom satisfy them.
const LARGEST: u32 = 19;

/// The values of an earlier case, with a change to the subject. The premises may no longer hold.
pub(super) fn vary(
    campaign: &Campaign,
    engine: &mut Engine,
    pool: &mut Pool,
    group: usize,
) -> Option<Vec<Term>> {
    let subject = campaign.groups[group].subject.as_ref().and_then(Pattern::variable)?;
    let mut values = pool.draw_rare(group, engine)?;
    let old = values[subject];
    let mut donor =
        |engine: &mut Engine| pool.draw_any(group, engine).map(|values| values[subject]);
    let new = match engine.random.below(4) {
        0 => name_a_part(engine, old)?,
        1 => {
            let scions = vec![donor(engine)?, donor(engine)?];
            let mut around = Surroundings { scope: vec![], scions, uses_seeds: true };
            engine.random_term(engine.store.sort(old), 1, &mut around)?
        }
        2 => regrow_a_part(campaign, engine, old, None)?,
        _ => {
            let donor = donor(engine);
            regrow_a_part(campaign, engine, old, donor)?
        }
    };
    values[subject] = new;
    (new != old && campaign.ruler.size(&engine.store, new) <= LARGEST).then_some(values)
}

/// Puts a small random term in some place. It may hold what was there, and the donor.
fn regrow_a_part(
    campaign: &Campaign,
    engine: &mut Engine,
    term: Term,
    donor: Option<Term>,
) -> Option<Term> {
    let (sort, places) =
        (engine.store.sort(term), positions(&campaign.program, &engine.store, term));
    let fitting: Vec<usize> =
        (0..places.len()).filter(|&at| engine.store.sort(places[at].term) == sort).collect();
    let at = *engine.random.pick(&fitting)?;
    let mut scions = Vec::from_iter(donor);
    scions.extend(engine.random.chance(0.4).then_some(places[at].term));
    engine.random.shuffle(&mut scions);
    let mut around = Surroundings { scope: places[at].scope.to_vec(), scions, uses_seeds: true };
    let budget = *engine.random.pick(&[0, 0, 1, 1, 1, 1, 2, 2])?;
    let part = engine.random_term(sort, budget, &mut around)?;
    Some(replace(&mut engine.store, &places, at, part))
}

/// Binds a variable to a part of the term, and uses it in the part's places and perhaps in a new
/// one. Uses that share a value are where polymorphism and state go wrong.
fn name_a_part(engine: &mut Engine, term: Term) -> Option<Term> {
    let sort = engine.store.sort(term);
    let mut parts = engine.store.subterms(term);
    parts.retain(|&part| engine.store.sort(part) == sort);
    let part = *engine.random.pick(&parts)?;
    let (name, variable) = engine.new_variable_term(sort)?;
    let mut body = replace_all(&mut engine.store, term, &FxHashMap::from_iter([(part, variable)]));
    if engine.random.chance(0.5) {
        let other = engine.store.fresh_name(engine.store.sort(name));
        body = engine.random_binding(other, body, variable)?;
    } else if engine.random.chance(0.7) {
        let mut around = Surroundings { scope: vec![name], scions: vec![body], uses_seeds: true };
        body = engine.random_term(sort, 1, &mut around)?;
    }
    engine.random_binding(name, part, body)
}
