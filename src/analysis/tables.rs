//! How far the user has come in filling the blind holes: which entries plays still need, and whether
//! an input breaks those that she has.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Analysis, Line, LineEnd};
use crate::board::Turn;
use crate::budget::{Budget, Exhausted};
use crate::game::Player;
use crate::program::{Attempt, ChoiceId, Machine};

const MOST_POSITIONS: usize = 20_000;
const LONGEST_LINE: usize = 200;

#[derive(Clone, Debug)]
pub(crate) struct Tables {
    /// Those that a play meets before any other open entry, the nearest first.
    pub(crate) open: Vec<OpenEntry>,
    /// A play that follows the filling, and that refuter wins.
    pub(crate) broken_by: Option<Line>,
    /// Every play up to an open entry was followed.
    pub(crate) is_complete: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct OpenEntry {
    pub(crate) hole: ChoiceId,
    /// The values of its `using` list.
    pub(crate) seen: Vec<i64>,
    /// The first at which a play needs it.
    pub(crate) turn: Turn,
}

/// As does each block that the filling does not take.
fn fails_at_once(machine: &Machine, option: usize) -> bool {
    let mut machine = machine.clone();
    machine.choose(option);
    machine.step();
    machine.end().is_some()
}

impl Analysis {
    /// The board has the `attempts` written in, so that every option against them loses. `turn` is
    /// any of its turns.
    pub(crate) fn tables(
        &mut self,
        turn: &Turn,
        attempts: &[Attempt],
        budget: &Budget,
    ) -> Result<Tables, Exhausted> {
        let start = turn.earlier().last().map_or(turn.clone(), |(first, _)| first);
        let mut found = IndexSet::<_, FxBuildHasher>::default();
        let mut open = IndexMap::<_, _, FxBuildHasher>::default();
        // With each turn, whether prover had no say on the way to it.
        let (mut queue, mut at) = (vec![(start.clone(), true)], 0);
        let mut lost = None;
        while let Some((turn, is_forced)) = queue.get(at).filter(|_| at < MOST_POSITIONS).cloned() {
            at += 1;
            if is_forced && turn.outcome() == Some(Player::Refuter) {
                lost.get_or_insert(turn.clone());
            }
            let Some((machine, choice)) = turn.machine().and_then(|it| Some((it, it.choice()?)))
            else {
                continue;
            };
            let mut options = 0..turn.option_count();
            let mut is_forced = is_forced && choice.player == Player::Refuter;
            if let Some(seen) = machine.seen(budget)? {
                match attempts.iter().rfind(|it| it.covers(choice.id, &seen)) {
                    Some(&Attempt::Entry(.., option)) => {
                        let index = choice.options.iter().position(|&it| it == option).unwrap_or(0);
                        (options, is_forced) = (index..index + 1, queue[at - 1].1);
                    }
                    Some(Attempt::Expression(..)) => {
                        let index = options.find(|&it| !fails_at_once(machine, it)).unwrap_or(0);
                        (options, is_forced) = (index..index + 1, queue[at - 1].1);
                    }
                    None => {
                        open.entry((choice.id, seen)).or_insert(turn);
                        continue;
                    }
                }
            }
            for option in options.take(MOST_POSITIONS) {
                let next = turn.after(option, budget)?;
                if next.outcome().is_some() || found.insert(next.configuration().cloned()) {
                    queue.push((next, is_forced));
                }
            }
        }
        let is_complete = at == queue.len();
        let broken_by = match lost {
            Some(last) => Some(Line {
                winner: Player::Refuter,
                moves: last.moves_since(0),
                last,
                end: LineEnd::Over,
            }),
            None if open.is_empty() && self.winner(&start, budget)? == Player::Refuter => {
                Some(self.best_line(&start, LONGEST_LINE, budget)?)
            }
            None => None,
        };
        let open = open.into_iter().map(|((hole, seen), turn)| OpenEntry { hole, seen, turn });
        Ok(Tables { open: open.collect(), broken_by, is_complete })
    }
}
