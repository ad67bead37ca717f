//! As few values as can be found for the states of a strategy.
//!
//! States can share a value if code that sees only the value still knows what to do. So two steps
//! with the same row and the same values must take the same option, or lead to states that share a
//! value too. Sharing is tried greedily, and taken back where that fails.

use rustc_hash::FxHashMap;

/// What a strategy does at one place.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The number of the place with its variables.
    pub(super) row: usize,
    pub(super) state: usize,
    /// The state when the running function was entered.
    pub(super) saved: usize,
    pub(super) outcome: Outcome,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Option(i64),
    State(usize),
}

type Signature = (usize, usize, usize);

enum Undo {
    /// A class was put into another, which had so many steps.
    Join {
        small: usize,
        large: usize,
        steps: usize,
    },
    Insert(Signature),
}

/// Classes of states, by union and find.
pub(super) struct Colours<'a> {
    steps: &'a [Step],
    parents: Vec<usize>,
    /// For each class, the steps that read one of its states.
    readers: Vec<Vec<usize>>,
    known: FxHashMap<Signature, Outcome>,
    /// In steps of a budget.
    pub(super) work: u64,
}

impl<'a> Colours<'a> {
    /// No two steps have the same row and states.
    pub(super) fn new(steps: &'a [Step], states: usize) -> Self {
        let mut readers = vec![Vec::new(); states];
        for (at, step) in steps.iter().enumerate() {
            [step.state, step.saved].into_iter().for_each(|state| readers[state].push(at));
        }
        let known = steps.iter().map(|it| ((it.row, it.state, it.saved), it.outcome)).collect();
        Colours { steps, parents: (0..states).collect(), readers, known, work: 0 }
    }

    pub(super) fn class(&self, mut state: usize) -> usize {
        while self.parents[state] != state {
            state = self.parents[state];
        }
        state
    }

    /// Lets each pair share a value, if all of them can.
    pub(super) fn try_sharing(&mut self, mut pairs: Vec<(usize, usize)>) -> bool {
        let (mut trail, mut is_possible) = (Vec::new(), true);
        while let Some((one, other)) = pairs.pop().filter(|_| is_possible) {
            let mut classes = [self.class(one), self.class(other)];
            classes.sort_by_key(|&class| self.readers[class].len());
            let [small, large] = classes;
            self.work += 16;
            if small == large {
                continue;
            }
            trail.push(Undo::Join { small, large, steps: self.readers[large].len() });
            self.parents[small] = large;
            for at in 0..self.readers[small].len() {
                let reader = self.readers[small][at];
                let Step { row, state, saved, outcome } = self.steps[reader];
                let signature = (row, self.class(state), self.class(saved));
                self.readers[large].push(reader);
                self.work += 24;
                match (self.known.get(&signature), outcome) {
                    (Some(&Outcome::State(one)), Outcome::State(other)) => pairs.push((one, other)),
                    (Some(&known), _) => is_possible &= known == outcome,
                    (None, _) => {
                        self.known.insert(signature, outcome);
                        trail.push(Undo::Insert(signature));
                    }
                }
            }
        }
        for undo in trail.into_iter().rev().filter(|_| !is_possible) {
            match undo {
                Undo::Insert(signature) => _ = self.known.remove(&signature),
                Undo::Join { small, large, steps } => {
                    self.parents[small] = small;
                    self.readers[large].truncate(steps);
                }
            }
        }
        is_possible
    }
}
