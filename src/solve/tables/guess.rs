//! Small expressions for a hole, each tried by a search of its own.
//!
//! A table for the probe of a binary search has thousands of entries, which a counterexample fixes
//! a few at a time. Trying `(low + high) / 2` takes one walk.

use std::sync::Arc;

use fastrand::Rng;

use super::moves::AtHole;
use super::plays::Plays;
use super::search::{Codes, Found, Request};
use super::walk::{Manner, Walk};
use crate::budget::{Budget, Exhausted, Meter};
use crate::expression::learn::spread;
use crate::expression::{Code, Habits, Row, Term, each_guess};
use crate::program::code::Seen;
use crate::program::{ChoiceId, Kind, Program};

/// Guesses with the same values on this many rows count as one.
const PROBES: usize = 16;
/// Made-up values stay this near to 0, or to the end of their type that is nearest to it.
const WIDEST_PROBE: i64 = 1_000;

/// What a guess must do.
pub(crate) struct Guessing<'a> {
    pub(crate) hole: ChoiceId,
    /// A row that every play with the same other holes can meet, and the options that can win there.
    pub(crate) first: (Row, &'a [i64]),
    /// Further rows of the hole.
    pub(crate) rows: Vec<Row>,
    pub(crate) cheaper_than: usize,
}

impl Guessing<'_> {
    /// Offers `accept` the guesses for a hole that picks one number, cheapest first, until it
    /// returns true.
    pub(crate) fn each(
        self,
        program: &Arc<Program>,
        habits: &Habits,
        budget: &Budget,
        mut accept: impl FnMut(Term) -> Result<bool, Exhausted>,
    ) -> Result<(), Exhausted> {
        let Guessing { hole, first, rows, cheaper_than } = self;
        let site = &program.choices[hole.index()];
        if site.only().is_none_or(|it| it.declared.kind != Kind::Number) {
            return Ok(());
        }
        let mut probes = vec![first.0];
        probes.extend(spread(&rows, PROBES).cloned());
        let mut rng = Rng::with_seed(0);
        let mut made_up = |Seen { declared, .. }: &Seen| {
            let near = 0.clamp(declared.low, declared.high.max(declared.low));
            rng.i64(
                declared.low.max(near.saturating_sub(WIDEST_PROBE))
                    ..=declared.high.clamp(near, near.saturating_add(WIDEST_PROBE)),
            )
        };
        while site.using.is_some() && probes.len() < PROBES {
            probes
                .push(Row::of_list(program, &Vec::from_iter(site.seen().iter().map(&mut made_up))));
        }
        let promising = |value| first.1.binary_search(&value).is_ok();
        each_guess(
            &habits.scope_of_hole(hole, 0),
            &probes,
            cheaper_than,
            promising,
            &mut budget.meter(),
            &mut accept,
        )
    }
}

impl Plays {
    /// Guesses for the first hole that plays meet, with tables for the others.
    pub(super) fn guess(
        &mut self,
        request: Request,
        steps_per_guess: u64,
        budget: &Budget,
    ) -> Result<Option<(Codes, Found)>, Exhausted> {
        let (program, mut outcome) = (self.program().clone(), None);
        let Some(at) = self.first_hole(&mut budget.meter())? else { return Ok(None) };
        let first = (at.row.clone(), &*at.legal);
        let guessing =
            Guessing { hole: at.hole, first, rows: Vec::new(), cheaper_than: usize::MAX };
        guessing.each(&program, &Habits::new(&program, &[]), budget, |term| {
            let codes = Codes::from_iter([(at.hole, [Code::from(term)].into())]);
            let found =
                self.search_within(Request { codes: &codes, ..request }, steps_per_guess, budget)?;
            outcome = found.map(|found| (codes, found));
            Ok(outcome.is_some())
        })?;
        Ok(outcome)
    }

    fn first_hole(&mut self, meter: &mut Meter) -> Result<Option<AtHole>, Exhausted> {
        let mut walk = Walk::new(&self.moves, Manner::default());
        while !walk.is_finished() {
            if let Some(visit) = walk.advance(&mut self.moves, meter)? {
                return Ok(Some(self.at(&walk, visit).clone()));
            }
        }
        Ok(None)
    }
}
