//! The state of the walks that look for a context's hole.
//!
//! A walk goes down a term through the context's productions. Most places hold no redex, so it
//! only notes the layers that it has passed, and the context is built once a rule asks for it.

use super::code::Rule;
use super::registers::Hole;
use crate::term::Term;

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
}

impl<'p> Walks<'p> {
    pub fn clear(&mut self) {
        self.finished = None;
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
        filling.map(|filling| Hole { filling, layers: [walk.first, self.layers.len() as u32] })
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
        place
            .filling
            .map(|filling| Hole { filling, layers: [walk.first, self.layers.len() as u32] })
    }

    pub(super) fn layer(&self, index: u32) -> Layer<'p> {
        self.layers[index as usize]
    }
}
