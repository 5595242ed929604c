//! The generator's numbers, each with its reason.
//!
//! A *size* is about how many rules with a grown premise a derivation may have. A *weight* counts
//! against the other choices at its point, and is 1 unless something here says otherwise.

use crate::engine::Budget;
use crate::engine::solve::Reach;

pub(crate) struct Tuning;

/// How much work one attempt may do.
impl Tuning {
    /// For a premise that is checked and not grown. One that needs more is cheaper to start again.
    pub const CHECK_FUEL: Budget = Budget(3000);
    /// For each unit of size. A rule with its checks takes about a tenth of this.
    pub const FUEL_PER_SIZE: u64 = 400;
    /// For checks that the generator steers. It only bounds a walk that would not end by itself.
    pub const STEERED_REACH: Reach = Reach { depth: 60, allowance: 4, is_steered: true };
    /// For checks of known terms, which are as deep as the terms are.
    pub const COMPLETE_REACH: Reach = Reach { depth: 2000, allowance: 3, is_steered: false };
    /// A rule that has used this much fuel before it fails has got past its own checks.
    pub const COSTLY_FUEL: u64 = 40;
    /// After this many costly failures a goal settles for a small derivation. Without a bound,
    /// failures multiply at each level.
    pub const COSTLY_TRIES: u32 = 2;
    /// How far below zero a size may go, to build a term of a type that has no leaf.
    pub const OVERDRAFT: i32 = 5;
    /// The tries at a condition that still waits at the end. The first ones draw small terms, the
    /// next the smallest, and the last guesses as a complete search would.
    pub const SETTLING_TRIES: usize = 5;
    pub const SETTLING_TRIES_WITH_SIZE: usize = 3;
}

/// Which rule to grow.
impl Tuning {
    /// With no size left. A conversion adds nothing to the term, and at a leaf it matters most.
    pub const CONVERSION_AT_LEAF: f32 = 0.3;
    /// With no size left, divided by its grown premises. It is the way out where no leaf fits.
    pub const INTRODUCTION_AT_LEAF: f32 = 0.02;
    /// With size left, divided by its square, since a leaf would waste it.
    pub const EARLY_LEAF: f32 = 0.4;
    /// For a rule that leaves a subject as it is, where a template has already begun one.
    pub const DETOUR: f32 = 0.1;
    /// Rules with several grown premises are the ones that join things up.
    pub const BRANCHING: f32 = 2.0;
    /// A lookup is what makes a term use its variables.
    pub const LOOKUP: f32 = 3.0;
    /// At the root, where an introduction mostly gives a value that takes no step.
    pub const ELIMINATION_AT_ROOT: f32 = 4.0;
    /// Side terms, such as a type annotation, get a size below this, which does not count.
    pub const ASIDE_SIZES: usize = 4;
    /// What a sequence gets on top of its share. One that is empty mostly tests nothing.
    pub const SEQUENCE_BONUSES: &[i32] = &[1, 2];
}

/// Which clause a steered check tries first.
impl Tuning {
    /// At each level, for a clause that makes an output larger. Checks have no size to stop them.
    pub const OUTPUT_DAMPING: f32 = 0.6;
    /// Transitivity and the like seldom help a check, and are slow to fail.
    pub const RATIONED_CLAUSE: f32 = 0.3;
}

/// Substitutions.
impl Tuning {
    /// The chance that one is inverted as soon as its result is known. Else a use decides its term.
    pub const EAGER_SUBSTITUTION: f32 = 0.6;
    /// The chances that a part of the result comes from a name, so that the name is seen to occur.
    /// With an unknown replacement, abstracting a small part leaves more shape to the term.
    pub const ABSTRACT_SMALL_PART: f32 = 0.7;
    pub const ABSTRACT_LARGE_PART: f32 = 0.3;
    /// With a known one, the chance is higher the surer it is to fit.
    pub const ABSTRACT_EQUAL_PART: f32 = 0.8;
    pub const ABSTRACT_SIMILAR_PART: f32 = 0.6;
}

/// Names.
impl Tuning {
    /// The chance that a name is declared twice in a row, in case the rules forget to forbid that.
    pub const REPEATED_NAME: f32 = 0.04;
    /// How many names of a sort a case reuses. They are few, so that names meet.
    pub const POOL_SIZES: &[usize] = &[1, 2, 2, 3, 4];
    /// The chance that a binder drawn from the grammar is named after its depth, and shadows nothing.
    pub const DISTINCT_BINDER: f32 = 0.7;
    /// The chance that a term which nothing constrains has loose names, and up to this much more
    /// size. Rules that forget to ask for a well-formed term go wrong only on those.
    pub const LOOSE_NAMES: f32 = 0.5;
    pub const LOOSE_SIZES: usize = 4;
}

/// Terms from the grammar.
impl Tuning {
    /// The sizes of terms that nothing constrains. Most are annotations, which should stay small.
    pub const FILLER_SIZES: &[usize] = &[0, 0, 0, 0, 1, 1, 2, 3];
    /// Small numbers are equal, and zero, often enough to reach both sides of a test.
    pub const INTEGERS: &[i64] = &[0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 5, 7, 10, 100, -1, -2];
    pub const STRINGS: &[&str] = &["", "a", "a", "b", "ab", "0"];
    /// With size left, divided by its square, since a leaf would waste it.
    pub const EARLY_CONSTANT: f32 = 0.3;
    /// A term that ignores its variables tests neither lookup nor substitution.
    pub const VARIABLE_IN_SCOPE: f32 = 10.0;
    /// A free name mostly makes the term ill formed.
    pub const FREE_NAME: f32 = 0.04;
    /// The chance that a leaf is a splice, if one is waiting. The rest leave it for a later leaf.
    pub const SPLICE: f32 = 0.8;
    /// The chance that a node is a template, where templates are asked for.
    pub const TEMPLATE_NODE: f32 = 0.75;
}

/// Swarm testing.
impl Tuning {
    /// Of every 256 rules or constructors, how many a case all but leaves out, and how many it
    /// favours. One case in four is even, since some faults need many features at once.
    pub const SWARMS: &[(u32, u32)] = &[(0, 0), (40, 40), (80, 50), (120, 30)];
    /// Not zero, so that a goal which only this rule derives can still be met.
    pub const SHUNNED: f32 = 0.03;
    pub const FAVOURED: f32 = 4.0;
    /// Variables are never shunned below this, or the case would use none.
    pub const LEAST_FOR_VARIABLES: f32 = 0.5;
    /// The chances, one to a case, that a subject starts as a template.
    pub const TEMPLATE_RATES: &[f32] = &[0.0, 0.15, 0.3, 0.6];
}

/// The size of a case.
impl Tuning {
    /// The largest that is usual. Larger terms find no more faults in a second.
    const USUAL_SIZE: usize = 27;
    /// Most faults are common, so this many first cases go to each group in turn, and shun no rule.
    pub const EARLY_CASES: u64 = 24;
    /// One case in this many is three times as large, for the faults that need room.
    pub const CASES_PER_LARGE_ONE: usize = 64;
    pub const LARGE_FACTOR: usize = 3;
    /// For a signature or a context: a few entries of each kind.
    pub const SETTING_SIZES: &[usize] = &[2, 3, 4, 5];

    /// The more rules a calculus has, the more each node costs, and the smaller its terms must be.
    pub fn default_size(rules: usize) -> usize {
        (750 / rules.max(1)).clamp((1900 / rules.max(1)).clamp(6, 10), Self::USUAL_SIZE)
    }

    /// The first cases are small, since small counterexamples come cheapest. The ceiling rises by
    /// one in twelve cases, or faster toward a size above the usual ones.
    pub fn size_ceiling(index: u64, size: usize) -> usize {
        let pace = (size / Self::USUAL_SIZE).max(1) as u64;
        (8 + (index / 12).saturating_mul(pace).min(1 << 32)).min(size as u64) as usize
    }

    /// A case uses over a quarter of the ceiling, since the smallest terms are soon all seen.
    pub fn size_floor(ceiling: usize) -> usize {
        ceiling / 4
    }

    /// Types that share unknowns can double at each rule, so a subject with more nodes is discarded.
    /// Calculi with many rules annotate more.
    pub fn most_nodes(size: usize, rules: usize) -> u32 {
        60 + (rules as u32 / 8).max(8) * size as u32
    }

    /// Few large terms from the grammar satisfy the premises, so every other attempt is very small.
    pub fn largest_blind_size(size: usize, discards: u64) -> usize {
        (size + discards as usize / 4).min(if discards.is_multiple_of(2) { 3 } else { 8 })
    }
}

/// The attempts at one case.
impl Tuning {
    /// After this many, the premises are taken to be out of reach for this case.
    pub const MOST_ATTEMPTS: u64 = 100;
    /// What keeps failing at one size may yet work at a smaller one.
    pub const ATTEMPTS_AT_FULL_SIZE: u64 = 8;
    pub const ATTEMPTS_BY_USUAL_METHOD: u64 = Self::MOST_ATTEMPTS / 3;
    /// How often one premise is tried before those that came before it are given up too.
    pub const STAGE_TRIES: usize = 2;
    /// How many more cases get a setting. Checking it again is cheaper than growing another.
    pub const SETTING_REUSES: u32 = 3;
    pub const SETTING_FUEL: Budget = Budget(240_000);
}

/// Subjects that are made up blindly, and then checked.
impl Tuning {
    /// Most of them fail, so none is worth a long search.
    pub const FILTER_FUEL: Budget = Budget(40_000);
    /// Against 1 for the grammar. Growing is slow where blind methods are used, but reaches further.
    pub const DERIVATION_AMONG_BLIND: f32 = 0.005;
    /// Against 1 for the grammar. A change to a good term satisfies the premises far more often.
    pub const VARIATION: f32 = 4.0;
    /// The chance that templates count as productions. They are larger, so fewer of them pass.
    pub const BLIND_TEMPLATES: f32 = 0.3;
    /// The most inner nodes of a surveyed outline. The next size has too many to go through.
    pub const LARGEST_OUTLINE: usize = 3;
    /// After this many draws in a row with nothing new, the outlines of one size count as used up.
    pub const SURVEY_PATIENCE: usize = 32;
    /// An outline may fail only because of its annotations.
    pub const TRIES_PER_OUTLINE: u32 = 3;
}

/// The corpus, and variations on it.
impl Tuning {
    /// How many cases there must be for a change to one to beat a new draw.
    pub const LEAST_CORPUS: usize = 100;
    /// Enough for a rule's cases to differ, and few enough that each is drawn again.
    pub const KINDS_PER_RULE: usize = 48;
    /// The smallest of this many cases is varied, which keeps terms from only ever growing.
    pub const TOURNAMENT: usize = 3;
    /// Such premises are slow to check of large terms, and large terms seldom satisfy them.
    pub const LARGEST_VARIATION: u32 = 19;
    /// A small change is the likeliest to leave the premises true.
    pub const REGROWN_SIZES: &[usize] = &[0, 0, 1, 1, 1, 1, 2, 2];
    /// The chance that a regrown part wraps what was there.
    pub const KEEP_OLD_PART: f32 = 0.4;
    /// The chances that a part which gets a name is used once more: after the rest has run, or
    /// else in a form beside it.
    pub const USE_AFTERWARDS: f32 = 0.5;
    pub const USE_BESIDE: f32 = 0.7;

    /// The weight of a rule's templates. It is near 1 for a rule that most cases use.
    pub fn rarity(uses: usize, cases: usize) -> f32 {
        1.0 + cases as f32 / (10 + 4 * uses) as f32
    }

    /// The weight of a rule whose cases are to be varied. Draws count a little too, so that a rule
    /// which leads nowhere is not drawn for ever.
    pub fn rare_parent(uses: usize, draws: usize) -> f32 {
        (uses as f32 + draws as f32 / 16.0).powi(-2)
    }

    /// The weight of a rule whose cases are to be spliced in: between even and as they come.
    pub fn any_parent(uses: usize) -> f32 {
        (uses as f32).sqrt()
    }
}
