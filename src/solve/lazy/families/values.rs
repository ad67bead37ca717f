//! Families seen from refuter's side, so that the table need not know the goal.
//!
//! A value stands for the state sets that are good for refuter. For the goal `Accept` those are
//! closed upwards, so the value is their complement: the operations swap and the order reverses.

use super::antichains::{Kind, antichains};
use super::bitmaps::{Bitmaps, Subsets};
use super::{Families, Family, Representation};
use crate::algebra::Memo;
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Goal, Letter, Player, StateSet};
use crate::solve::proof::Draft;
use crate::solve::{ListedSet, Reading};

/// The first families are so few and so small that looking a result up costs more than it saves.
const FIRST_REMEMBERED: usize = 64;

/// A large table asks for the same few of these over and over.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    /// For a word of one or two letters.
    Before(Letter, Option<Letter>, Family),
    Union(Family, Family),
    Intersection(Family, Family),
}

pub(crate) struct Values {
    memo: Memo<Operation, Family>,
    families: Box<dyn Families>,
    representation: Representation,
    goal: Goal,
}

impl Values {
    /// `None` if bitmaps would be too large. After an error, call it again with the same `subsets`.
    pub(crate) fn new(
        game: &Game,
        representation: Representation,
        subsets: &mut Subsets,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Exhausted> {
        let families: Box<dyn Families> = match representation {
            Representation::Obstacles => antichains(&game.automaton, Kind::Obstacles, meter)?,
            Representation::Blockers => antichains(&game.automaton, Kind::Blockers, meter)?,
            Representation::Bitmaps if !subsets.complete(game, meter)? => return Ok(None),
            Representation::Bitmaps => Box::new(Bitmaps::new(subsets, game, meter)?),
        };
        Ok(Some(Values { memo: Memo::default(), families, representation, goal: game.goal }))
    }

    /// Values that serve every automaton: bitmaps if they are preferred and fit, and else obstacles.
    pub(crate) fn unbounded(
        game: &Game,
        prefers_bitmaps: bool,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let subsets = &mut Subsets::default();
        if prefers_bitmaps
            && let Some(values) = Self::new(game, Representation::Bitmaps, subsets, meter)?
        {
            return Ok(values);
        }
        Ok(Self::new(game, Representation::Obstacles, subsets, meter)?
            .expect("obstacles always fit"))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.families.bytes()
    }

    /// Whether [`Self::or`] multiplies two lists out.
    pub(crate) fn is_or_costly(&self) -> bool {
        match self.representation {
            Representation::Obstacles => self.is_complemented(),
            Representation::Blockers => !self.is_complemented(),
            Representation::Bitmaps => false,
        }
    }

    fn is_complemented(&self) -> bool {
        match self.goal {
            Goal::Accept => true,
            Goal::Reject | Goal::Terminate => false,
        }
    }

    /// Refuter wins from nowhere.
    pub(crate) fn bottom(&self) -> Family {
        if self.is_complemented() { Family::ALL } else { Family::NONE }
    }

    /// Refuter wins from everywhere.
    pub(crate) fn top(&self) -> Family {
        if self.is_complemented() { Family::NONE } else { Family::ALL }
    }

    /// Where refuter wants the play to end.
    pub(crate) fn goal(&mut self, meter: &mut Meter) -> Result<Family, Exhausted> {
        match self.goal {
            Goal::Terminate => Ok(Family::ALL),
            Goal::Reject | Goal::Accept => self.families.rejecting(meter),
        }
    }

    pub(crate) fn before(
        &mut self,
        word: &[Letter],
        value: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted> {
        if word.is_empty() || value == Family::NONE || value == Family::ALL {
            return Ok(value);
        }
        let operation = (word.len() <= 2 && value.index() >= FIRST_REMEMBERED)
            .then(|| Operation::Before(word[0], word.get(1).copied(), value));
        self.remembering(operation, meter, |families, meter| families.before(word, value, meter))
    }

    fn remembering(
        &mut self,
        operation: Option<Operation>,
        meter: &mut Meter,
        compute: impl FnOnce(&mut dyn Families, &mut Meter) -> Result<Family, Exhausted>,
    ) -> Result<Family, Exhausted> {
        let Some(operation) = operation else { return compute(&mut *self.families, meter) };
        match self.memo.get(&operation, meter)? {
            Some(known) => Ok(known),
            None => self.memo.keep(operation, compute(&mut *self.families, meter)?, meter),
        }
    }

    pub(crate) fn or(
        &mut self,
        a: Family,
        b: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted> {
        self.combine(!self.is_complemented(), a, b, meter)
    }

    pub(crate) fn and(
        &mut self,
        a: Family,
        b: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted> {
        self.combine(self.is_complemented(), a, b, meter)
    }

    fn combine(
        &mut self,
        is_union: bool,
        a: Family,
        b: Family,
        meter: &mut Meter,
    ) -> Result<Family, Exhausted> {
        let (neutral, absorbing) =
            if is_union { (Family::NONE, Family::ALL) } else { (Family::ALL, Family::NONE) };
        let is_remembered = a.index().max(b.index()) >= FIRST_REMEMBERED;
        if a == b || b == neutral || a == absorbing {
            Ok(a)
        } else if a == neutral || b == absorbing {
            Ok(b)
        } else if is_union {
            let operation = is_remembered.then_some(Operation::Union(a, b));
            self.remembering(operation, meter, |families, meter| families.union(a, b, meter))
        } else {
            let operation = is_remembered.then_some(Operation::Intersection(a, b));
            self.remembering(operation, meter, |families, meter| families.intersection(a, b, meter))
        }
    }

    pub(crate) fn implies(
        &self,
        a: Family,
        b: Family,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let (smaller, larger) = if self.is_complemented() { (b, a) } else { (a, b) };
        self.families.is_subfamily(smaller, larger, meter)
    }

    pub(crate) fn holds(&self, value: Family, states: &StateSet) -> bool {
        self.families.contains(value, states) != self.is_complemented()
    }

    /// How the sets of [`Self::listed`] are read in a proof for `winner`.
    pub(crate) fn reading(&self, winner: Player) -> Reading {
        self.families.reading((winner == Player::Prover) != self.is_complemented())
    }

    /// A condition for the value's state sets if `winner` is refuter, and otherwise for all others.
    pub(crate) fn listed(
        &self,
        value: Family,
        winner: Player,
        draft: &mut Draft,
    ) -> Vec<ListedSet> {
        self.families.listed(value, (winner == Player::Prover) != self.is_complemented(), draft)
    }
}
