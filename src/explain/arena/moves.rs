//! A play cut into the moves that a reader sees.
//!
//! In a program, choices that one player makes in a row are one move if nothing happens between
//! them, and a choice with one option is shown too: what it changes would otherwise seem to come
//! from the choice before.

use std::ops::Range;

use crate::analysis::Line;
use crate::board::Turn;
use crate::game::Player;
use crate::program::{Machine, Status};

/// How far a program is followed after a choice, to find choices with one option.
const MOST_STATEMENTS: usize = 1 << 9;
const MOST_FORCED: usize = 4;

pub(super) struct Move {
    pub(super) player: Player,
    pub(super) line: Option<usize>,
    pub(super) label: String,
    /// Its indexes in [`Line::moves`]. They are none if a program had no other option.
    pub(super) choices: Range<usize>,
    /// The next turn.
    pub(super) after: Turn,
    /// A program at the move's first choice, and at the next move or the end.
    pub(super) machines: Option<[Machine; 2]>,
}

/// The moves that the choices with these indexes make up.
pub(super) fn moves(line: &Line, choices: Range<usize>) -> Vec<Move> {
    let mut moves = Vec::<Move>::new();
    for next in choices.flat_map(|at| single_choices(line, at)) {
        match moves.last_mut() {
            Some(last) if last.is_continued_by(&next) => {
                last.label += &format!(", {}", next.label);
                (last.choices.end, last.after) = (next.choices.end, next.after);
                last.machines =
                    last.machines.take().zip(next.machines).map(|([a, _], [_, b])| [a, b]);
            }
            _ => moves.push(next),
        }
    }
    moves
}

impl Move {
    fn is_continued_by(&self, next: &Move) -> bool {
        let machines = self.machines.as_ref().filter(|_| self.player == next.player);
        machines.is_some_and(|[first, last]| is_one_move(first, last))
    }
}

/// Whether a program has only gone on to a later choice of the same call.
pub(super) fn is_one_move(first: &Machine, later: &Machine) -> bool {
    first.depth() == later.depth()
        && first.pc() < later.pc()
        && first.program().at(first.pc()).function == later.program().at(later.pc()).function
        && first.event_count() == later.event_count()
        && first.world() == later.world()
}

/// The choice with this index, and the choices with one option that follow it.
fn single_choices(line: &Line, at: usize) -> Vec<Move> {
    let (turn, option) = &line.moves[at];
    let after = line.moves.get(at + 1).map_or(&line.last, |(next, _)| next);
    let label = match turn.form().and_then(|(game, position)| Some((game, position.leftmost()?))) {
        Some((game, x)) => game.spell_rule_briefly(x, *option),
        None => turn.label(*option),
    };
    let mut made = vec![Move {
        player: turn.player().expect("a move was made"),
        line: turn.line(*option),
        label,
        choices: at..at + 1,
        after: after.clone(),
        machines: turn.machine().zip(after.machine()).map(|(a, b)| [a.clone(), b.clone()]),
    }];
    let Some(mut machine) = after.first_machine().cloned() else { return made };
    for _ in 0..MOST_STATEMENTS {
        if made.len() > MOST_FORCED || !matches!(machine.status(), Status::Running) {
            break;
        }
        if let Some((player, label)) = machine.forced_option()
            && let Some([_, end]) = made.last_mut().and_then(|it| it.machines.as_mut())
        {
            let machines = Some([machine.clone(), std::mem::replace(end, machine.clone())]);
            let (line, choices) = (Some(machine.line()), at + 1..at + 1);
            made.push(Move { player, line, label, choices, after: after.clone(), machines });
        }
        machine.step();
    }
    made
}
