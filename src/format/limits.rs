//! The sizes past which reading refuses. docs/limits.md lists them.

pub(super) const FILE_BYTES: Limit = Limit::new(256 << 20, "bytes");
pub(super) const NESTING: Limit = Limit::new(200, "levels of nesting");
pub(super) const REPETITIONS: Limit = Limit::new(10_000, "repetitions");
pub(super) const REGEX_STATES: Limit = Limit::new(200_000, "states");
/// Counted after wildcards and classes are spelt out, which is how a small file gets large.
pub(super) const TRANSITIONS: Limit = Limit::new(10_000_000, "transitions");
/// An imported automaton as text, once ids, ranges and formulas are spelt out.
pub(super) const IMPORTED_BYTES: Limit = Limit::new(64 << 20, "bytes");
pub(super) const BIT_VARIABLES: Limit = Limit::new(1_000, "variables");
pub(super) const STEPS: Limit = Limit::new(50_000_000, "steps");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Limit {
    pub(super) most: usize,
    unit: &'static str,
}

/// Completes a sentence such as "the regex needs …".
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at least {amount} {}; the limit is {}", limit.unit, limit.most)]
pub(super) struct Exceeded {
    amount: usize,
    limit: Limit,
}

impl Limit {
    const fn new(most: usize, unit: &'static str) -> Self {
        Limit { most, unit }
    }

    pub(super) fn lowered_to(self, most: usize) -> Self {
        Limit { most: most.min(self.most), ..self }
    }

    pub(super) fn check(self, amount: usize) -> Result<(), Exceeded> {
        if amount > self.most { Err(Exceeded { amount, limit: self }) } else { Ok(()) }
    }

    pub(super) fn tally(self) -> Tally {
        Tally { limit: self, amount: 0 }
    }
}

/// A running total that must stay within a limit.
pub(super) struct Tally {
    limit: Limit,
    amount: usize,
}

impl Tally {
    pub(super) fn add(&mut self, amount: usize) -> Result<(), Exceeded> {
        self.amount = self.amount.saturating_add(amount);
        self.limit.check(self.amount)
    }
}
