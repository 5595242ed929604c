//! Everything random: derivations grown from their goals, and terms drawn from the grammar.
//!
//! A [`Blueprint`] is what is read off the rules once. A [`Generator`] holds the random source of
//! one thread, and steers the engine's solver. [`make`] makes a case with it, and [`Tuning`] has all
//! their numbers.

mod attempt;
mod blueprint;
mod corpus;
mod generator;
mod grammar;
mod grow;
mod growth;
pub(crate) mod measure;
pub(crate) mod positions;
mod random;
mod survey;
mod swarm;
mod templates;
mod tuning;
mod variation;

pub(crate) use {
    attempt::{Order, Stage, make},
    blueprint::Blueprint,
    corpus::Corpus,
    generator::Generator,
    grammar::{Sampler, Surroundings},
    growth::is_algorithmic,
    random::Random,
    survey::Survey,
    tuning::Tuning,
};
