//! The leanings of one generated case.
//!
//! Each case favours a few rules and shuns others. Features then meet that an even mix keeps apart.

use super::Random;

#[derive(Clone, Copy, Default)]
pub(crate) struct Style {
    salt: u32,
    /// Of every 256 rules or constructors, how many it all but leaves out.
    shunned: u32,
    favoured: u32,
    /// The chance that a subject starts as a seed.
    pub(super) seeding: f32,
    /// How many names of each sort it reuses, less one.
    pub(super) spare_names: usize,
}

impl Style {
    pub fn draw(random: &mut Random) -> Style {
        let (shunned, favoured) = [(0, 0), (40, 40), (80, 50), (120, 30)][random.below(4)];
        Style {
            salt: random.below(1 << 31) as u32,
            shunned,
            favoured,
            seeding: [0.0, 0.15, 0.3, 0.6][random.below(4)],
            spare_names: [0, 1, 1, 2, 3][random.below(5)],
        }
    }

    /// The same, but favouring and shunning nothing.
    pub fn even(self) -> Style {
        Style { shunned: 0, favoured: 0, ..self }
    }

    fn weight(&self, id: usize) -> f32 {
        let mixed = (self.salt ^ (id as u32).wrapping_mul(0x85EB_CA6B)).wrapping_mul(0x9E37_79B1);
        match (mixed ^ mixed >> 15).wrapping_mul(0xC2B2_AE35) >> 24 {
            draw if draw < self.shunned => 0.03,
            draw if draw < self.shunned + self.favoured => 4.0,
            _ => 1.0,
        }
    }

    pub(super) fn of_rule(&self, rule: Option<usize>) -> f32 {
        rule.map_or(1.0, |rule| self.weight(3 * rule))
    }

    pub(super) fn of_constructor(&self, op: crate::term::OpId) -> f32 {
        self.weight(3 * op.index() + 1)
    }

    pub(super) fn of_seed(&self, index: usize) -> f32 {
        self.weight(3 * index + 2)
    }
}
