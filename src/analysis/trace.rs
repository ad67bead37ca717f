//! The infinite trace of a line of play, as `ensure` reads it.

use super::{Line, LineEnd};
use crate::board::Turn;
use crate::budget::{Budget, Exhausted};
use crate::game::ensure::{Event, Moment};
use crate::omega::Lasso;

/// The moments from the start of the play. Those from `loop_start` on repeat for ever.
#[derive(Clone, Debug)]
pub(crate) struct PlayTrace {
    pub(crate) moments: Vec<Moment>,
    pub(crate) loop_start: usize,
    /// For each ply, how many moments come before its move.
    before: Vec<usize>,
}

impl PlayTrace {
    /// `None` if the line was cut, or its board has no arena.
    pub(crate) fn of(line: &Line, budget: &Budget) -> Result<Option<Self>, Exhausted> {
        let Some((arena, _)) = line.last.in_arena().filter(|_| line.end != LineEnd::Cut) else {
            return Ok(None);
        };
        let moves = line.last.moves_since(0);
        let (mut moments, mut repeats_from) =
            opening(moves.first().map_or(&line.last, |it| &it.0), budget)?;
        let mut before = Vec::new();
        for (turn, option) in &moves {
            let here = turn.configuration().expect("all turns of a play have one arena");
            let added = arena.moments(here, *option, budget)?;
            before.push(moments.len());
            repeats_from = added.repeats_from.map(|from| moments.len() + from);
            moments.extend(added.moments);
        }
        let loop_start = match line.end {
            LineEnd::Loop(closed) => before[before.len() - closed.moves],
            _ => repeats_from.unwrap_or(moments.len()),
        };
        if loop_start == moments.len() {
            let conditions = moments.last().map(|it| it.conditions.clone()).unwrap_or_default();
            let event = if line.end == LineEnd::Over { Event::Ended } else { Event::Idle };
            moments.push(Moment { event, conditions });
        }
        Ok(Some(PlayTrace { moments, loop_start, before }))
    }

    pub(crate) fn lasso(&self) -> Lasso<'_> {
        let (stem, cycle) = self.moments.split_at(self.loop_start);
        Lasso { stem, cycle }
    }

    /// The ply of the move that makes this moment; `None` before the first move.
    pub(crate) fn ply_of(&self, moment: usize) -> Option<usize> {
        self.before.partition_point(|&count| count <= moment).checked_sub(1)
    }
}

/// The moments before the first move. A play of rules may start from any form.
fn opening(first: &Turn, budget: &Budget) -> Result<(Vec<Moment>, Option<usize>), Exhausted> {
    match (first.form(), first.in_arena()) {
        (None, Some((arena, _))) => arena.opening(budget).map(|it| (it.moments, it.repeats_from)),
        (form, _) => {
            let letters = form.into_iter().flat_map(|(_, position)| position.prefix_word());
            Ok((letters.map(|letter| Event::Letter(letter).into()).collect(), None))
        }
    }
}
