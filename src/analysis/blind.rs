//! An example of refuter's win against blind holes: one table, and the input that breaks it.

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Analysis, Line, LineEnd};
use crate::board::Turn;
use crate::budget::{Budget, Exhausted};
use crate::game::Player;
use crate::program::ChoiceId;

const LONGEST_PLAY: usize = 500;
const MOST_TABLES: u64 = 64;
const STEPS: u64 = 1 << 26;

impl Analysis {
    /// A play that prover loses with the best of a few tables, and how many she has won before it.
    /// `None` if no such play ends soon.
    pub(crate) fn broken_table(
        &mut self,
        start: &Turn,
        budget: &Budget,
    ) -> Result<Option<(Line, usize)>, Exhausted> {
        let mut best = None::<(Line, usize)>;
        budget.attempt(STEPS, |part| {
            for seed in 0..MOST_TABLES {
                let found = self.first_loss(start, &mut Rng::with_seed(seed), part)?;
                best = found.into_iter().chain(best.take()).max_by_key(|it| it.1);
            }
            Ok(())
        })?;
        Ok(best)
    }

    /// Goes through refuter's inputs in order. Prover makes an entry when a play first needs it, with
    /// an option that wins that play, and keeps to it.
    fn first_loss(
        &mut self,
        start: &Turn,
        lots: &mut Rng,
        budget: &Budget,
    ) -> Result<Option<(Line, usize)>, Exhausted> {
        let (mut table, mut visited) = (FxHashMap::default(), FxHashSet::default());
        let (mut open, mut won) = (vec![start.clone()], 0);
        while let Some(turn) = open.pop() {
            budget.meter().spend(256)?;
            let options = match (turn.outcome(), turn.player()) {
                (Some(Player::Refuter), _) => {
                    let (winner, moves) = (Player::Refuter, turn.moves_since(0));
                    return Ok(Some((Line { winner, moves, last: turn, end: LineEnd::Over }, won)));
                }
                (Some(Player::Prover), _) => {
                    won += 1;
                    continue;
                }
                _ if turn.ply() > LONGEST_PLAY
                    || !visited.insert(turn.configuration().cloned()) =>
                {
                    continue;
                }
                (None, Some(Player::Prover)) => {
                    match self.option_by(&mut table, &turn, lots, budget)? {
                        Some(option) => option..option + 1,
                        None => return Ok(None),
                    }
                }
                (None, _) => 0..turn.option_count(),
            };
            for option in options.rev() {
                open.push(turn.after(option, budget)?);
            }
        }
        Ok(None)
    }

    /// `None` if the table's entry is no option here.
    fn option_by(
        &mut self,
        table: &mut FxHashMap<(ChoiceId, Vec<i64>), i64>,
        turn: &Turn,
        lots: &mut Rng,
        budget: &Budget,
    ) -> Result<Option<usize>, Exhausted> {
        let machine = turn.machine().expect("only a program has blind holes");
        let (choice, program) = (machine.choice().expect("it is prover's turn"), machine.program());
        let mut seen = Vec::new();
        let is_blind = program.choices[choice.id.index()].using.is_some();
        if is_blind
            && program.seen(choice.id, machine.store(), &mut seen, &mut budget.meter()).is_err()
        {
            return Ok(None);
        }
        let key = (choice.id, seen);
        if let Some(entry) = table.get(&key) {
            return Ok(choice.options.iter().position(|it| it == entry));
        }
        let count = choice.options.len();
        let mut option = lots.usize(..count);
        for _ in 0..count {
            if self.option_winner(turn, option, budget)? == Player::Prover {
                break;
            }
            option = (option + 1) % count;
        }
        table.extend(is_blind.then_some((key, choice.options[option])));
        Ok(Some(option))
    }
}
