//! Makes a new subject out of earlier ones, for premises that are better checked than grown.

use super::corpus::Corpus;
use super::generator::Generator;
use super::grammar::{Sampler, Surroundings};
use super::positions::{positions, replace, replace_all};
use super::tuning::Tuning;
use crate::term::{Store, Term};
use rustc_hash::FxHashMap;

/// The values of an earlier case, with a change to the variable `subject`. The premises may no
/// longer hold.
pub(super) fn vary(
    generator: &mut Generator,
    store: &mut Store,
    corpus: &mut Corpus,
    subject: usize,
) -> Option<Vec<Term>> {
    let mut values = corpus.draw_rare(&mut generator.random, store)?;
    let (old, way) = (values[subject], generator.random.below(4));
    let mut donor = || corpus.draw_any(&mut generator.random, store).map(|values| values[subject]);
    let new = match way {
        0 => name_a_part(generator, store, old)?,
        1 => {
            let splices = vec![donor()?, donor()?];
            let (sort, mut around) =
                (store.sort(old), Surroundings { scope: vec![], splices, uses_templates: true });
            Sampler::new(generator, store).term(sort, 1, &mut around)?
        }
        2 => regrow_a_part(generator, store, old, None)?,
        _ => {
            let donor = donor();
            regrow_a_part(generator, store, old, donor)?
        }
    };
    values[subject] = new;
    (new != old && generator.blueprint.ruler().size(store, new) <= Tuning::LARGEST_VARIATION)
        .then_some(values)
}

/// Puts a small random term in some place. It may hold what was there, and the donor.
fn regrow_a_part(
    generator: &mut Generator,
    store: &mut Store,
    term: Term,
    donor: Option<Term>,
) -> Option<Term> {
    let (sort, places) = (store.sort(term), positions(generator.program, store, term));
    let fitting: Vec<usize> =
        (0..places.len()).filter(|&at| store.sort(places[at].term) == sort).collect();
    let random = &mut generator.random;
    let (at, mut splices) = (*random.pick(&fitting)?, Vec::from_iter(donor));
    splices.extend(random.chance(Tuning::KEEP_OLD_PART).then_some(places[at].term));
    random.shuffle(&mut splices);
    let mut around =
        Surroundings { scope: places[at].scope.to_vec(), splices, uses_templates: true };
    let size = random.one_of(Tuning::REGROWN_SIZES);
    let part = Sampler::new(generator, store).term(sort, size, &mut around)?;
    Some(replace(store, &places, at, part))
}

/// Binds a variable to a part of the term, and uses it in the part's places and perhaps in a new
/// one. Uses that share a value are where polymorphism and state go wrong.
fn name_a_part(generator: &mut Generator, store: &mut Store, term: Term) -> Option<Term> {
    let (sort, mut parts) = (store.sort(term), store.subterms(term));
    parts.retain(|&part| store.sort(part) == sort);
    let part = *generator.random.pick(&parts)?;
    let (name, variable) = Sampler::new(generator, store).new_variable(sort)?;
    let mut body = replace_all(store, term, &FxHashMap::from_iter([(part, variable)]));
    if generator.random.chance(Tuning::USE_AFTERWARDS) {
        let other = store.fresh_name(store.sort(name));
        body = Sampler::new(generator, store).binding(other, body, variable)?;
    } else if generator.random.chance(Tuning::USE_BESIDE) {
        let mut around =
            Surroundings { scope: vec![name], splices: vec![body], uses_templates: true };
        body = Sampler::new(generator, store).term(sort, 1, &mut around)?;
    }
    Sampler::new(generator, store).binding(name, part, body)
}
