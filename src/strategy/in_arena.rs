//! The strategies of programs, and of rules with `ensure`.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::configurations::Configurations;
use super::effort::{MOST_SEARCHED, STEPS, STEPS_AT_A_GLANCE, STEPS_PER_RULE};
use super::memory::Held;
use super::shortest::Search;
use super::{Distance, Memory, Reason, Safety, Strategies, StrategyKind, Stubbornness};
use crate::arena::{Arena, Configuration, Status};
use crate::board::Turn;
use crate::budget::{Budget, Exhausted};
use crate::game::Player;
use crate::solve::pushdown::Solver;

/// How many positions are looked at for a near end, and for a trap behind one option.
const NEAR_POSITIONS: usize = 512;
const TRAP_POSITIONS: usize = 16;

pub(crate) struct ArenaStrategist {
    pub(crate) arena: Arena,
    pub(crate) solver: Solver,
    /// Without `ensure` prover wins every endless play, so to keep her win is enough.
    has_ensure: bool,
    /// For refuter's shortest wins, and for prover's.
    searches: [Option<Search<Configurations>>; 2],
    /// The last search for each found no end, so the next one need not look far.
    is_far: [bool; 2],
}

impl ArenaStrategist {
    pub(crate) fn new(arena: Arena, has_ensure: bool) -> Self {
        let (solver, searches, is_far) = (Solver::new(arena.clone()), [None, None], [false; 2]);
        ArenaStrategist { arena, solver, has_ensure, searches, is_far }
    }

    fn reached(
        &self,
        turn: &Turn,
        option: Option<usize>,
        budget: &Budget,
    ) -> Result<Configuration, Exhausted> {
        let here = configuration(turn);
        option.map_or_else(|| Ok(here.clone()), |option| self.arena.after(here, option, budget))
    }

    fn search(&mut self, winner: Player) -> &mut Search<Configurations> {
        let fresh = || Search::new(Configurations::new(self.arena.clone()), winner);
        self.searches[winner as usize].get_or_insert_with(fresh)
    }

    /// The moves of the winner's shortest win, if the search finds it.
    fn shortest(
        &mut self,
        from: &Configuration,
        winner: Player,
        budget: &Budget,
    ) -> Result<Option<u32>, Exhausted> {
        self.searches[winner as usize].take_if(|search| search.size() > MOST_SEARCHED);
        let steps = if self.is_far[winner as usize] { STEPS_AT_A_GLANCE } else { 4 * STEPS };
        let search = self.search(winner);
        let node = search.plays.node(from.clone());
        let found = budget.attempt(steps, |part| search.distance(node, &mut part.meter()))?;
        self.is_far[winner as usize] = found.is_none();
        Ok(found.flatten())
    }

    fn shortest_option(
        &mut self,
        from: &Configuration,
        winner: Player,
        budget: &Budget,
    ) -> Result<Option<(usize, Reason)>, Exhausted> {
        let Some(moves) = self.shortest(from, winner, budget)? else { return Ok(None) };
        let search = self.search(winner);
        let node = search.plays.node(from.clone());
        Ok(Some((search.option(node, moves, &mut budget.meter())?, Reason::Shortest(moves))))
    }

    /// Of the options after which prover still wins, the one from which an end of hers is nearest. So
    /// she finishes a play when she safely can.
    fn safe_option(
        &mut self,
        from: &Configuration,
        budget: &Budget,
    ) -> Result<(usize, Reason), Exhausted> {
        let mut losing = None;
        let towards_an_end = budget.attempt(STEPS, |part| self.towards_an_end(from, part))?;
        for option in towards_an_end.unwrap_or_default() {
            let next = self.arena.after(from, option, budget)?;
            match budget.attempt(STEPS_PER_RULE, |part| self.solver.winner(&next, part))? {
                Some(Player::Prover) => {
                    return Ok((option, Reason::Safe { because: Safety::NoForcedWin, losing }));
                }
                Some(Player::Refuter) => losing = losing.or(Some(option)),
                None => {}
            }
        }
        let option = self.solver.strategy(from, budget)?.option().expect("it is the winner's turn");
        Ok((option, Reason::Safe { because: Safety::NoForcedWin, losing }))
    }

    /// The options from which both players together could soon reach an end that prover wins, the
    /// nearest first.
    fn towards_an_end(
        &self,
        from: &Configuration,
        budget: &Budget,
    ) -> Result<Vec<usize>, Exhausted> {
        let (mut seen, mut options) = (FxHashSet::from_iter([from.clone()]), Vec::new());
        let mut open = VecDeque::from([(from.clone(), None)]);
        while let Some((here, first)) = open.pop_front().filter(|_| seen.len() < NEAR_POSITIONS) {
            for option in 0..option_count(&here) {
                let (next, first) =
                    (self.arena.after(&here, option, budget)?, first.unwrap_or(option));
                match next.status() {
                    _ if options.contains(&first) => {}
                    Status::Over(Player::Prover) => options.push(first),
                    Status::Choice { .. } if seen.insert(next.clone()) => {
                        open.push_back((next, Some(first)));
                    }
                    _ => {}
                }
            }
        }
        Ok(options)
    }

    /// Whether a choice at which the winner can throw her win away lies close behind `from`.
    fn has_trap(
        &self,
        from: Configuration,
        winner: Player,
        budget: &Budget,
    ) -> Result<bool, Exhausted> {
        let mut near = vec![from];
        for at in 0..TRAP_POSITIONS {
            let Some(here) = near.get(at).cloned() else { break };
            let is_hers =
                matches!(here.status(), Status::Choice { player, .. } if player == winner);
            for option in 0..option_count(&here) {
                let next = self.arena.after(&here, option, budget)?;
                if is_hers && self.solver.winner(&next, budget)? != winner {
                    return Ok(true);
                }
                near.push(next);
            }
        }
        Ok(false)
    }
}

impl Strategies for ArenaStrategist {
    fn start_winner(&mut self, budget: &Budget) -> Result<Player, Exhausted> {
        self.solver.winner(&self.arena.start(budget)?, budget)
    }

    fn winner_after(
        &mut self,
        turn: &Turn,
        option: Option<usize>,
        budget: &Budget,
    ) -> Result<Player, Exhausted> {
        self.solver.winner(&self.reached(turn, option, budget)?, budget)
    }

    fn distance_after(
        &mut self,
        turn: &Turn,
        option: Option<usize>,
        budget: &Budget,
    ) -> Result<Option<Distance>, Exhausted> {
        let from = self.reached(turn, option, budget)?;
        let winner = self.solver.winner(&from, budget)?;
        if let Some(moves) = self.shortest(&from, winner, budget)? {
            return Ok(Some(Distance { moves: moves.into(), exact: true }));
        }
        if winner == Player::Prover || self.has_ensure {
            return Ok(None);
        }
        let bound = |part: &Budget| self.solver.strategy(&from, part)?.longest_play(part);
        let Some(moves) = budget.attempt(4 * STEPS, bound)?.flatten() else { return Ok(None) };
        let search = self.search(winner);
        let node = search.plays.node(from);
        Ok(Some(Distance { exact: moves == search.lower_bound(node).into(), moves }))
    }

    /// Among equal options she draws lots by the ply, so that a long play comes to every choice.
    fn stubbornness(
        &mut self,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<Vec<Stubbornness>, Exhausted> {
        let (winner, count) = (self.winner_after(turn, None, budget)?, turn.option_count());
        let mut lots = fastrand::Rng::with_seed(turn.ply() as u64);
        let judged = (0..count).map(|option| {
            let next = self.reached(turn, Some(option), budget)?;
            let goes_on = option_count(&next) > 0;
            let trap = |part: &Budget| self.has_trap(next, winner, part);
            let sets_trap = budget.attempt(STEPS_PER_RULE / count as u64, trap)? == Some(true);
            Ok(Stubbornness { sets_trap, rank: (goes_on, lots.u32(..).into(), false) })
        });
        judged.collect()
    }

    fn begin(
        &mut self,
        kind: StrategyKind,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<Memory, Exhausted> {
        let from = configuration(turn);
        let winner = self.solver.winner(from, budget)?;
        let is_positional = turn.player().is_none()
            || winner == Player::Prover && !self.has_ensure
            || kind != StrategyKind::Pushdown && self.shortest(from, winner, budget)?.is_some();
        let held = match is_positional {
            true => Held::Nothing(winner),
            false => Held::Strategy(self.solver.strategy(from, budget)?),
        };
        Ok(Memory { kind, turn: turn.clone(), held })
    }

    fn carry(
        &mut self,
        memory: &Memory,
        option: usize,
        next: &Turn,
        budget: &Budget,
    ) -> Result<Option<Memory>, Exhausted> {
        let held = match &memory.held {
            Held::Strategy(strategy) if strategy.option().is_none_or(|own| own == option) => {
                Held::Strategy(strategy.after(option, budget)?)
            }
            _ => return Ok(None),
        };
        Ok(Some(Memory { kind: memory.kind, turn: next.clone(), held }))
    }

    fn choose(
        &mut self,
        memory: &mut Memory,
        budget: &Budget,
    ) -> Result<(usize, Reason), Exhausted> {
        let (from, winner) = (configuration(&memory.turn), memory.winner());
        if let Held::Strategy(strategy) = &memory.held {
            return Ok((strategy.option().expect("it is the winner's turn"), Reason::KeepsProof));
        }
        if let Some(choice) = self.shortest_option(from, winner, budget)? {
            return Ok(choice);
        }
        if winner == Player::Prover && !self.has_ensure {
            return self.safe_option(from, budget);
        }
        memory.held = Held::Strategy(self.solver.strategy(from, budget)?);
        self.choose(memory, budget)
    }
}

fn configuration(turn: &Turn) -> &Configuration {
    turn.configuration().expect("the turn is of a board with an arena")
}

fn option_count(configuration: &Configuration) -> usize {
    if let Status::Choice { options, .. } = configuration.status() { options } else { 0 }
}
