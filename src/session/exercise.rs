//! What a game's description suggests to try.
//!
//! A paragraph that opens with `Exercise:`, `Exercise for prover:` or `Puzzle for refuter:` is the
//! exercise. What follows a puzzle's paragraph is its solution.

use crate::board::Board;
use crate::game::Player;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Description<'a> {
    pub(crate) introduction: &'a str,
    pub(crate) exercise: Option<Exercise<'a>>,
    pub(crate) rest: &'a str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Exercise<'a> {
    /// `Puzzle for refuter`.
    pub(crate) heading: &'a str,
    pub(crate) task: &'a str,
    pub(crate) side: Option<Player>,
    pub(crate) is_puzzle: bool,
}

impl<'a> Description<'a> {
    pub(crate) fn of(board: &'a dyn Board) -> Self {
        Self::new(board.description().unwrap_or_default())
    }

    pub(crate) fn new(text: &'a str) -> Self {
        let mut starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1));
        let split = starts.find_map(|at| {
            let (exercise, rest) = Exercise::opening(&text[at..])?;
            let introduction = text[..at].trim();
            Some(Description { introduction, exercise: Some(exercise), rest: rest.trim() })
        });
        split.unwrap_or(Description { introduction: text.trim(), ..Self::default() })
    }

    pub(crate) fn is_puzzle(&self) -> bool {
        self.exercise.is_some_and(|exercise| exercise.is_puzzle)
    }
}

impl<'a> Exercise<'a> {
    /// The exercise that `text` opens with, and what follows it.
    fn opening(text: &'a str) -> Option<(Self, &'a str)> {
        let is_puzzle = text.starts_with("Puzzle");
        let after_kind = text.strip_prefix(if is_puzzle { "Puzzle" } else { "Exercise" })?;
        let (for_whom, body) = after_kind.split_once(':')?;
        let side = match for_whom {
            "" => None,
            " for refuter" => Some(Player::Refuter),
            " for prover" => Some(Player::Prover),
            _ => return None,
        };
        let heading = &text[..text.len() - body.len() - 1];
        let (task, rest) = body.split_once("\n\n").unwrap_or((body, ""));
        Some((Exercise { heading, task: task.trim(), side, is_puzzle }, rest))
    }
}

/// The side that the exercise names, or else the only one that has a choice.
pub(super) fn suggested_side(board: &dyn Board) -> Option<Player> {
    let asked = Description::of(board).exercise.and_then(|exercise| exercise.side);
    let is_alone = |&player: &Player| !board.has_choice(player.opponent());
    asked.or_else(|| [Player::Refuter, Player::Prover].into_iter().find(is_alone))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_puzzle_is_told_from_its_introduction_and_its_solution() {
        let text = "Puzzles: fun.\nPuzzle for prover: find\nit.\n\nTake 1.";
        let (heading, side) = ("Puzzle for prover", Some(Player::Prover));
        let exercise = Some(Exercise { heading, task: "find\nit.", side, is_puzzle: true });
        let expected = Description { introduction: "Puzzles: fun.", exercise, rest: "Take 1." };
        assert_eq!(Description::new(text), expected);
        assert_eq!(Description::new("An Exercise: no.").exercise, None);
    }
}
