//! The sizes past which reading refuses. docs/format.md lists them.

pub(crate) const FILE_BYTES: Limit = Limit::new(256 << 20, "bytes");
pub(crate) const NESTING: Limit = Limit::new(200, "levels of nesting");
pub(crate) const REPETITIONS: Limit = Limit::new(10_000, "repetitions");
pub(crate) const REGEX_STATES: Limit = Limit::new(200_000, "states");
/// Counted after wildcards and classes are spelt out, which is how a small file gets large.
pub(crate) const TRANSITIONS: Limit = Limit::new(10_000_000, "transitions");
/// A text regex, compiled over bytes with its counts spelt out.
pub(crate) const REGEX_BYTES: Limit = Limit::new(64 << 20, "bytes");
/// The names in an imported automaton's transitions, once ids, ranges and formulas are spelt out.
pub(crate) const IMPORTED_BYTES: Limit = Limit::new(256 << 20, "bytes");
/// An estimate, by its names, rules and symbols, of what an imported grammar takes.
pub(crate) const GRAMMAR_BYTES: Limit = Limit::new(2 << 30, "bytes of memory");
/// Operators and atoms of one formula or guard, with bounds and aliases spelt out.
pub(crate) const FORMULA_PARTS: Limit = Limit::new(100_000, "operators and atoms");
/// The same for all edges of a HOA automaton, with their marks.
pub(crate) const GUARD_PARTS: Limit = Limit::new(10_000_000, "operators, atoms and marks");
pub(crate) const PRIORITIES: Limit = Limit::new(200, "priorities that alternate in parity");
pub(crate) const BIT_VARIABLES: Limit = Limit::new(1_000, "variables");
pub(crate) const STEPS: Limit = Limit::new(50_000_000, "steps");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limit {
    pub(crate) most: usize,
    unit: &'static str,
}

/// Completes a sentence such as "the regex needs …".
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at least {amount} {}; the limit is {}", limit.unit, limit.most)]
pub(crate) struct Exceeded {
    amount: usize,
    limit: Limit,
}

impl Limit {
    const fn new(most: usize, unit: &'static str) -> Self {
        Limit { most, unit }
    }

    pub(crate) fn lowered_to(self, most: usize) -> Self {
        Limit { most: most.min(self.most), ..self }
    }

    pub(crate) fn check(self, amount: usize) -> Result<(), Exceeded> {
        if amount > self.most { Err(Exceeded { amount, limit: self }) } else { Ok(()) }
    }

    pub(crate) fn tally(self) -> Tally {
        Tally { limit: self, amount: 0 }
    }
}

/// A running total that must stay within a limit.
#[derive(Clone)]
pub(crate) struct Tally {
    limit: Limit,
    amount: usize,
}

impl Tally {
    pub(crate) fn add(&mut self, amount: usize) -> Result<(), Exceeded> {
        self.note(amount);
        self.check()
    }

    /// Adds to the total where no error can be given. A later check finds the excess.
    pub(crate) fn note(&mut self, amount: usize) {
        self.amount = self.amount.saturating_add(amount);
    }

    pub(crate) fn check(&self) -> Result<(), Exceeded> {
        self.limit.check(self.amount)
    }
}
