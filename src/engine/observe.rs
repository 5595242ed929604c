//! Watches the engine work. Coverage and profiles are observers, and cannot change a result.

use crate::logic::RuleId;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::{Duration, Instant};

/// The position of a premise among those of all rules: see
/// [`Program::premise_number`](super::program::Program::premise_number).
pub(crate) type PremiseNumber = u32;

/// What the engine is spending its time on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Activity {
    Rule(RuleId),
    Kernel,
    Other,
}

impl From<Option<RuleId>> for Activity {
    fn from(rule: Option<RuleId>) -> Self {
        rule.map_or(Activity::Other, Activity::Rule)
    }
}

/// Premises are reported only where the search is complete, and not where a generator steers it.
pub(crate) trait Observer {
    /// A premise has failed, or is being tried and has no derivation yet.
    fn premise_unmet(&self, _premise: PremiseNumber) {}

    /// A premise that was reported as unmet has got its first derivation.
    fn premise_met(&self, _premise: PremiseNumber) {}

    /// Activities change at every step, so only an observer that asks is told of them.
    fn follows_activities(&self) -> bool {
        false
    }

    fn begin(&self, _activity: Activity) {}
}

#[derive(Default)]
pub(super) struct Observers {
    all: Vec<Rc<dyn Observer>>,
    of_activities: Vec<Rc<dyn Observer>>,
}

impl Observers {
    pub fn add(&mut self, observer: Rc<dyn Observer>) {
        self.of_activities.extend(observer.follows_activities().then(|| observer.clone()));
        self.all.push(observer);
    }

    #[inline]
    pub fn premise_unmet(&self, premise: Option<PremiseNumber>) {
        if let Some(premise) = premise {
            self.all.iter().for_each(|observer| observer.premise_unmet(premise));
        }
    }

    #[inline]
    pub fn premise_met(&self, premise: PremiseNumber) {
        self.all.iter().for_each(|observer| observer.premise_met(premise));
    }

    #[inline]
    pub fn begin(&self, activity: impl Fn() -> Activity) {
        self.of_activities.iter().for_each(|observer| observer.begin(activity()));
    }
}

/// Counts how often each premise has had no derivation.
pub(crate) struct PremiseFailures(Vec<Cell<u32>>);

impl PremiseFailures {
    pub fn new(premise_count: usize) -> Self {
        PremiseFailures(vec![Cell::new(0); premise_count])
    }

    /// The counts by [`PremiseNumber`], which then start again.
    pub fn take(&self) -> impl Iterator<Item = u32> {
        self.0.iter().map(Cell::take)
    }
}

impl Observer for PremiseFailures {
    fn premise_unmet(&self, premise: PremiseNumber) {
        self.0[premise as usize].update(|count| count.wrapping_add(1));
    }

    fn premise_met(&self, premise: PremiseNumber) {
        self.0[premise as usize].update(|count| count.wrapping_sub(1));
    }
}

/// Time by rule. That of a premise goes to the rule that derives it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Profile {
    pub rules: Vec<Duration>,
    pub kernel: Duration,
}

/// Makes a [`Profile`].
pub(crate) struct Stopwatch {
    profile: RefCell<Profile>,
    current: Cell<(Activity, Instant)>,
}

impl Stopwatch {
    pub fn new(rule_count: usize) -> Self {
        let profile = Profile { rules: vec![Duration::ZERO; rule_count], kernel: Duration::ZERO };
        Stopwatch { profile: profile.into(), current: (Activity::Other, Instant::now()).into() }
    }

    pub fn profile(&self) -> Profile {
        self.profile.borrow().clone()
    }
}

impl Observer for Stopwatch {
    fn follows_activities(&self) -> bool {
        true
    }

    fn begin(&self, activity: Activity) {
        let now = Instant::now();
        let (ended, since) = self.current.replace((activity, now));
        let mut profile = self.profile.borrow_mut();
        match ended {
            Activity::Rule(rule) => profile.rules[rule] += now - since,
            Activity::Kernel => profile.kernel += now - since,
            Activity::Other => {}
        }
    }
}
