//! Swarm testing: each case favours a few rules and all but leaves out others. Features then meet
//! that an even mix keeps apart. See Groce and others, "Swarm Testing".

use super::random::Random;
use super::tuning::Tuning;
use crate::logic::RuleId;
use crate::term::OpId;

#[derive(Clone, Copy)]
pub(super) struct Swarm {
    salt: u32,
    shunned: u32,
    favoured: u32,
    /// The chance that a subject starts as a template.
    pub(super) template_rate: f32,
    /// How many names of each sort it reuses.
    pub(super) pool_size: usize,
}

impl Default for Swarm {
    fn default() -> Self {
        Swarm { salt: 0, shunned: 0, favoured: 0, template_rate: 0.0, pool_size: 1 }
    }
}

impl Swarm {
    pub fn draw(random: &mut Random) -> Swarm {
        let (shunned, favoured) = random.one_of(Tuning::SWARMS);
        Swarm {
            salt: random.below(1 << 31) as u32,
            shunned,
            favoured,
            template_rate: random.one_of(Tuning::TEMPLATE_RATES),
            pool_size: random.one_of(Tuning::POOL_SIZES),
        }
    }

    /// For a signature or a context. One that lacked a kind of entry would leave the subject little
    /// to do, so only the number of its names varies.
    pub fn for_setting(random: &mut Random) -> Swarm {
        Swarm { pool_size: random.one_of(Tuning::POOL_SIZES), ..Swarm::default() }
    }

    /// The same, but favouring and shunning nothing.
    pub fn even(self) -> Swarm {
        Swarm { shunned: 0, favoured: 0, ..self }
    }

    /// A hash stands in for a table of weights, which would have to be drawn for every case.
    fn weight(&self, feature: usize) -> f32 {
        let mixed =
            (self.salt ^ (feature as u32).wrapping_mul(0x85EB_CA6B)).wrapping_mul(0x9E37_79B1);
        match (mixed ^ mixed >> 15).wrapping_mul(0xC2B2_AE35) >> 24 {
            draw if draw < self.shunned => Tuning::SHUNNED,
            draw if draw < self.shunned + self.favoured => Tuning::FAVOURED,
            _ => 1.0,
        }
    }

    pub(super) fn of_rule(&self, rule: Option<RuleId>) -> f32 {
        rule.map_or(1.0, |rule| self.weight(3 * rule))
    }

    pub(super) fn of_constructor(&self, op: OpId) -> f32 {
        self.weight(3 * op.index() + 1)
    }

    pub(super) fn of_template(&self, index: usize) -> f32 {
        self.weight(3 * index + 2)
    }
}
