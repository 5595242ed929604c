//! The state of the walks that look for a context's hole.
//!
//! A walk goes down a term through the context's productions. Most places hold no redex, so it
//! only notes the layers that it has passed, and the context is built once a rule asks for it.
//!
//! A large term would be walked again at each step of a reduction. So the redexes of its parts are
//! tabled instead, and a step pays only for the parts that are new.

use super::code::{Decomposition, Rule};
use super::registers::{Hole, Surround};
use crate::engine::proof::StepId;
use crate::engine::table::UNKNOWN;
use crate::term::Term;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A production of the context, on the way to the hole.
#[derive(Clone, Copy)]
pub(super) struct Layer<'p> {
    pub rule: &'p Rule,
    pub whole: Term,
}

/// A layer that a walk went into.
#[derive(Clone, Copy)]
pub(super) struct Place<'p> {
    layer: Layer<'p>,
    /// How many layers were around it.
    height: u32,
    /// What fills the hole, if the layer is one.
    filling: Option<Term>,
}

/// A hole whose filling has passed a rule's tests, with its context and the step that shows it.
#[derive(Clone, Copy)]
pub(super) struct Redex {
    pub filling: Term,
    pub context: Term,
    pub step: StepId,
}

impl Redex {
    /// A filling that the hole's own production is yet to be put around.
    pub fn bare(filling: Term) -> Self {
        Redex { filling, context: UNKNOWN, step: StepId::ASSUMED }
    }
}

/// A rule's decomposition, by its address, with a context's search and a term.
pub(super) type RedexKey = (usize, u32, Term);

pub(super) fn redex_key(how: &Decomposition, search: u32, whole: Term) -> RedexKey {
    (std::ptr::from_ref(how).addr(), search, whole)
}

/// A walk under way.
pub(super) struct Walk<'p> {
    /// Its context's search, and the term that it walks.
    key: (u32, Term),
    /// Where its own layers start.
    first: u32,
    pub places: Vec<Place<'p>>,
    /// Its places are those of an earlier walk, and need only be retraced.
    pub is_known: bool,
}

#[derive(Default)]
pub(in crate::engine) struct Walks<'p> {
    /// The layers around the holes that are being visited.
    layers: Vec<Layer<'p>>,
    /// The key of the last walk, if it went to its end. Several rules mostly look for a hole in one
    /// term, one after the other.
    finished: Option<(u32, Term)>,
    places: Vec<Place<'p>>,
    redexes: Vec<Redex>,
    tabled: FxHashMap<RedexKey, Range<u32>>,
}

impl<'p> Walks<'p> {
    pub fn clear(&mut self) {
        self.finished = None;
        if !self.tabled.is_empty() {
            (self.redexes, self.tabled) = Default::default();
        }
    }

    /// The numbers of a term's redexes, if they have been found.
    pub(super) fn tabled(&self, key: RedexKey) -> Option<Range<u32>> {
        self.tabled.get(&key).cloned()
    }

    pub(super) fn table(&mut self, key: RedexKey, redexes: &[Redex]) -> Range<u32> {
        let numbers = self.redexes.len() as u32..(self.redexes.len() + redexes.len()) as u32;
        self.redexes.extend_from_slice(redexes);
        self.tabled.insert(key, numbers.clone());
        numbers
    }

    pub(super) fn redex(&self, number: u32) -> Redex {
        self.redexes[number as usize]
    }

    #[inline]
    pub(super) fn begin(&mut self, search: u32, whole: Term) -> Walk<'p> {
        let (key, mut places) = ((search, whole), std::mem::take(&mut self.places));
        let is_known = self.finished.take() == Some(key);
        if !is_known {
            places.clear();
        }
        Walk { key, first: self.layers.len() as u32, places, is_known }
    }

    #[inline]
    pub(super) fn end(&mut self, walk: Walk<'p>, went_everywhere: bool) {
        self.finished = (walk.is_known || went_everywhere).then_some(walk.key);
        self.places = walk.places;
        self.layers.truncate(walk.first as usize);
    }

    /// Goes into a layer, and gives the hole if it is one.
    #[inline]
    pub(super) fn descend(
        &mut self,
        walk: &mut Walk<'p>,
        layer: Layer<'p>,
        filling: Option<Term>,
    ) -> Option<Hole> {
        walk.places.push(Place { layer, height: self.layers.len() as u32 - walk.first, filling });
        self.layers.push(layer);
        filling.map(|filling| Hole {
            filling,
            surround: Surround::Layers(walk.first, self.layers.len() as u32),
        })
    }

    #[inline]
    pub(super) fn ascend(&mut self) {
        self.layers.pop();
    }

    /// Goes to the next place of a known walk, and gives the hole if it is one.
    #[inline]
    pub(super) fn retrace(&mut self, walk: &Walk<'p>, place: &Place<'p>) -> Option<Hole> {
        self.layers.truncate((walk.first + place.height) as usize);
        self.layers.push(place.layer);
        place.filling.map(|filling| Hole {
            filling,
            surround: Surround::Layers(walk.first, self.layers.len() as u32),
        })
    }

    pub(super) fn layer(&self, index: u32) -> Layer<'p> {
        self.layers[index as usize]
    }
}
