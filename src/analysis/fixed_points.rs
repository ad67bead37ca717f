//! The nested fixed points that give prover's winning region, round by round, on a graph of positions.
//!
//! Each priority has a set. A position is *good* if prover can force its move into the set of that
//! move's priority. The highest priority is outermost; an even one's set is the greatest fixed
//! point, and an odd one's the least (Emerson and Jutla 1991). The solver finds the same region
//! faster, and this is for people to follow.

use fixedbitset::FixedBitSet;

use super::Positions;
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::Player;

/// Nobody reads more, and there can be exponentially many.
const MOST_ROUNDS: usize = 5000;

#[derive(Clone, Debug)]
pub(crate) struct FixedPoints {
    /// The highest priority of each set, outermost first. Neighbours of one parity share a set.
    pub(crate) priorities: Vec<u32>,
    /// In the order in which they are computed, so inner rounds come before the outer that they make.
    pub(crate) rounds: Vec<Round>,
}

#[derive(Clone, Debug)]
pub(crate) struct Round {
    /// An index into [`FixedPoints::priorities`].
    pub(crate) set: usize,
    pub(crate) number: usize,
    pub(crate) members: FixedBitSet,
    /// The round before of the same iteration, as an index into [`FixedPoints::rounds`].
    before: Option<usize>,
}

struct Iteration<'a> {
    positions: &'a Positions,
    /// For each position and option, the set that it must lead into.
    sets: Vec<Vec<usize>>,
    values: Vec<FixedBitSet>,
    found: FixedPoints,
}

impl FixedPoints {
    /// A position whose moves were not followed counts as its verdict says.
    pub(crate) fn new(positions: &Positions, budget: &Budget) -> Result<Self, Exhausted> {
        let mut of_moves = Vec::new();
        for (at, reached) in positions.all.iter().enumerate() {
            let priority = |option| match reached.turn.in_arena() {
                Some((arena, here)) => arena.priority(here, option, budget),
                None => Ok(0),
            };
            let options = 0..positions.successors(at).len();
            of_moves.push(options.map(priority).collect::<Result<Vec<u32>, _>>()?);
        }
        let mut priorities = of_moves.concat();
        priorities.extend(priorities.is_empty().then_some(0));
        priorities.sort_unstable_by(|a, b| b.cmp(a));
        priorities.dedup_by_key(|priority| *priority % 2);
        let set_of = |&priority: &u32| priorities.partition_point(|&it| it >= priority) - 1;
        let mut iteration = Iteration {
            positions,
            sets: of_moves.iter().map(|moves| moves.iter().map(set_of).collect()).collect(),
            values: vec![FixedBitSet::new(); priorities.len()],
            found: FixedPoints { priorities, rounds: Vec::new() },
        };
        iteration.solve(0, &mut budget.meter())?;
        Ok(iteration.found)
    }

    /// Whether the set shrinks from all positions. Otherwise it grows from none.
    pub(crate) fn is_greatest(&self, set: usize) -> bool {
        self.priorities[set].is_multiple_of(2)
    }

    /// The positions that have joined or left in a round.
    pub(crate) fn changed(&self, round: usize) -> Vec<usize> {
        let Round { members, before, .. } = &self.rounds[round];
        let change = |before: usize| members.symmetric_difference(&self.rounds[before].members);
        before.iter().copied().flat_map(change).collect()
    }

    pub(crate) fn is_fixed(&self, round: usize) -> bool {
        let Round { members, before, .. } = &self.rounds[round];
        before.is_some_and(|before| self.rounds[before].members == *members)
    }

    /// The positions that prover wins; `None` if there were too many rounds.
    pub(crate) fn region(&self) -> Option<&FixedBitSet> {
        let last = self.rounds.last().filter(|last| last.set == 0)?;
        self.is_fixed(self.rounds.len() - 1).then_some(&last.members)
    }
}

impl Iteration<'_> {
    /// The fixed point of `set`, given the values of those outside it. `None` after too many rounds.
    fn solve(&mut self, set: usize, meter: &mut Meter) -> Result<Option<FixedBitSet>, Exhausted> {
        if set == self.values.len() {
            meter.spend(self.sets.iter().map(|moves| 1 + moves.len()).sum())?;
            return Ok(Some(self.good_positions()));
        }
        let mut members = FixedBitSet::with_capacity(self.sets.len());
        members.set_range(.., self.found.is_greatest(set));
        let (mut number, mut before) = (0, None);
        while self.found.rounds.len() < MOST_ROUNDS {
            let round = self.found.rounds.len();
            self.found.rounds.push(Round { set, number, members: members.clone(), before });
            if self.found.is_fixed(round) {
                return Ok(Some(members));
            }
            self.values[set] = members;
            let Some(next) = self.solve(set + 1, meter)? else { break };
            (members, number, before) = (next, number + 1, Some(round));
        }
        Ok(None)
    }

    fn good_positions(&self) -> FixedBitSet {
        let mut good = FixedBitSet::with_capacity(self.sets.len());
        for (at, reached) in self.positions.all.iter().enumerate() {
            let targets = self.positions.successors(at).iter().zip(&self.sets[at]);
            let mut moves = targets.map(|(&target, &set)| self.values[set].contains(target));
            let is_good = match reached.turn.player() {
                _ if self.sets[at].is_empty() => {
                    reached.verdict.as_ref().is_some_and(|it| it.winner == Player::Prover)
                }
                Some(Player::Prover) => moves.any(|is_inside| is_inside),
                _ => moves.all(|is_inside| is_inside),
            };
            good.set(at, is_good);
        }
        good
    }
}
