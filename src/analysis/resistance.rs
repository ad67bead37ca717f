//! How a player moves in a position that she loses: so that it takes as long as it can, and so that
//! the winner has chances to go wrong.

use crate::board::Turn;
use crate::budget::{Budget, Exhausted};
use crate::strategy::{Reason, Strategies, first_greatest};

/// For measuring all of the loser's options together.
const STEPS: u64 = 1 << 25;

pub(super) fn resist(
    strategies: &mut dyn Strategies,
    turn: &Turn,
    budget: &Budget,
) -> Result<(usize, Reason), Exhausted> {
    let count = turn.option_count();
    if count == 1 {
        return Ok((0, Reason::Forced));
    }
    let mut distances = Vec::new();
    for option in 0..count {
        let measure = |part: &Budget| strategies.delay_after(turn, option, part);
        let distance = budget.attempt(STEPS / count as u64, measure)?.flatten();
        // A win without an end, or too hard to measure, sorts last, as the furthest.
        distances.push(distance.ok_or(()));
    }
    let stubbornness = strategies.stubbornness(turn, budget)?;
    let best = first_greatest(distances.iter().zip(&stubbornness));
    let is_alone = distances.iter().filter(|&it| *it == distances[best]).count() == 1;
    let is_trap = stubbornness[best].sets_trap && !is_alone;
    Ok((best, if is_trap { Reason::SetsTrap } else { Reason::HoldsOut { is_alone } }))
}
