//! The strategies of programs, and of rules with `ensure`.

use std::collections::VecDeque;
use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::configurations::Configurations;
use super::effort::{MOST_SEARCHED, STEPS, STEPS_AT_A_GLANCE, STEPS_FOR_TABLES, STEPS_PER_RULE};
use super::memory::Held;
use super::shortest::Search;
use super::{Distance, Memory, Reason, Safety, Strategies, StrategyKind, Stubbornness};
use crate::arena::{Arena, Configuration, Status};
use crate::board::{Board, Turn};
use crate::budget::{Budget, Exhausted};
use crate::game::Player;
use crate::program::Program;
use crate::solve::pushdown::{Solver, Strategy};
use crate::solve::tables::blind;

/// How many positions are looked at for a near end, and for a trap behind one option.
const NEAR_POSITIONS: usize = 512;
const TRAP_POSITIONS: usize = 16;
/// What has been owed for more moves than this counts as equally old.
const LONGEST_WAIT: usize = 32;

pub(crate) struct ArenaStrategist {
    pub(crate) arena: Arena,
    pub(crate) solver: Solver,
    /// Without `ensure` prover wins every endless play, so to keep her win is enough.
    has_ensure: bool,
    /// The program, if it has blind holes. The solver lets those see everything.
    blind: Option<Arc<Program>>,
    /// Once they have been looked for, prover's strategy from the start that keeps to her tables.
    by_tables: Option<Option<Strategy>>,
    /// For refuter's shortest wins, and for prover's.
    searches: [Option<Search<Configurations>>; 2],
    /// The last long search for each found no end, so no other is made.
    is_far: [bool; 2],
}

impl ArenaStrategist {
    pub(crate) fn new(arena: Arena, board: &dyn Board) -> Self {
        ArenaStrategist {
            solver: Solver::new(arena.clone()),
            arena,
            has_ensure: board.ensure().is_some(),
            blind: board.program().filter(|program| program.has_blind_holes()).cloned(),
            by_tables: None,
            searches: [None, None],
            is_far: [false; 2],
        }
    }

    /// Prover's strategy at `turn` whose blind holes see only their lists, if the play has kept to it.
    fn without_peeking(
        &mut self,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<Option<Strategy>, Exhausted> {
        let Some(program) = &self.blind else { return Ok(None) };
        if self.by_tables.is_none() {
            let find = |part: &Budget| {
                let arena = blind::tables(program, part)?.map(|it| self.arena.with_tables(it));
                arena.map(|it| Solver::new(it.clone()).strategy(&it.start(part)?, part)).transpose()
            };
            self.by_tables = Some(budget.attempt(STEPS_FOR_TABLES, find)?.flatten());
        }
        let mut strategy = self.by_tables.clone().flatten();
        for (_, option) in turn.moves_since(0) {
            let kept = strategy.filter(|it| it.option().is_none_or(|own| own == option));
            strategy = kept.map(|it| it.after(option, budget)).transpose()?;
        }
        Ok(strategy)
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
        let mut found = self.search_for(STEPS_AT_A_GLANCE, from, winner, budget)?;
        if found.is_none() && !self.is_far[winner as usize] {
            let must_end = winner == Player::Refuter && !self.has_ensure;
            // Where her strategy lets a play go on for ever, there is seldom an end to find.
            if must_end || self.longest_play(STEPS_PER_RULE, from, budget)? != Some(None) {
                let steps = if must_end { 4 * STEPS } else { STEPS };
                let searched = self.search_for(steps, from, winner, budget);
                // The caller's own share of the effort may be the one that has run out.
                self.is_far[winner as usize] = searched == Err(Exhausted::Work);
                found = searched?;
            }
        }
        self.is_far[winner as usize] = found.is_none();
        Ok(found.flatten())
    }

    /// `None` if `steps` were not enough.
    fn search_for(
        &mut self,
        steps: u64,
        from: &Configuration,
        winner: Player,
        budget: &Budget,
    ) -> Result<Option<Option<u32>>, Exhausted> {
        let search = self.search(winner);
        let node = search.plays.node(from.clone());
        budget.attempt(steps, |part| search.distance(node, &mut part.meter()))
    }

    /// The bound on the plays of the solver's strategy; `None` if `steps` were not enough.
    fn longest_play(
        &self,
        steps: u64,
        from: &Configuration,
        budget: &Budget,
    ) -> Result<Option<Option<BigUint>>, Exhausted> {
        budget.attempt(steps, |part| self.solver.strategy(from, part)?.longest_play(part))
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
        match &self.blind {
            Some(program) => blind::winner(program, budget),
            None => self.solver.winner(&self.arena.start(budget)?, budget),
        }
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
        let must_end = winner == Player::Refuter && !self.has_ensure;
        let steps = if must_end { 4 * STEPS } else { STEPS_PER_RULE };
        let Some(moves) = self.longest_play(steps, &from, budget)?.flatten() else {
            return Ok(None);
        };
        let search = self.search(winner);
        let node = search.plays.node(from);
        Ok(Some(Distance { exact: moves == search.lower_bound(node).into(), moves }))
    }

    /// A bound from a strategy tells little of how long she can hold out, and costs much.
    fn delay_after(
        &mut self,
        turn: &Turn,
        option: usize,
        budget: &Budget,
    ) -> Result<Option<BigUint>, Exhausted> {
        let winner = self.winner_after(turn, None, budget)?;
        let next = self.reached(turn, Some(option), budget)?;
        Ok(self.shortest(&next, winner, budget)?.map(BigUint::from))
    }

    /// Under `ensure` prover first meets what she has owed longest, so that what stays unmet is what
    /// she cannot meet. Otherwise the loser draws lots by the ply among equal options, so that a long
    /// play comes to every choice.
    fn stubbornness(
        &mut self,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<Vec<Stubbornness>, Exhausted> {
        let (winner, count) = (self.winner_after(turn, None, budget)?, turn.option_count());
        let owes = self.has_ensure && winner == Player::Refuter;
        let past = Vec::from_iter(turn.earlier().take(if owes { LONGEST_WAIT } else { 0 }));
        let turns = [turn].into_iter().chain(past.iter().map(|(earlier, _)| earlier));
        let owed = Vec::from_iter(turns.map(|it| self.arena.owed(configuration(it))));
        let age = |item: &_| 1 + owed.iter().take_while(|then| then.contains(item)).count();
        let mut lots = fastrand::Rng::with_seed(turn.ply() as u64);
        let judged = (0..count).map(|option| {
            let next = self.reached(turn, Some(option), budget)?;
            let goes_on = option_count(&next) > 0;
            if owes {
                let still_owed = self.arena.owed(&next);
                let waits: usize = still_owed.iter().map(age).sum();
                // What she meets may be owed again by her next turn, so she also takes turns.
                let is_same =
                    |(it, taken): &(Turn, _)| *taken == option && it.place() == turn.place();
                let rested = past.iter().position(is_same).unwrap_or(LONGEST_WAIT);
                let rested = if still_owed.len() > 1 { rested } else { 0 };
                let rank = (goes_on, (usize::MAX - waits).into(), rested);
                return Ok(Stubbornness { sets_trap: false, rank });
            }
            let trap = |part: &Budget| self.has_trap(next, winner, part);
            let sets_trap = budget.attempt(STEPS_PER_RULE / count as u64, trap)? == Some(true);
            Ok(Stubbornness { sets_trap, rank: (goes_on, lots.u32(..).into(), 0) })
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
        if winner == Player::Prover
            && let Some(strategy) = self.without_peeking(turn, budget)?
        {
            return Ok(Memory { kind, turn: turn.clone(), held: Held::Strategy(strategy) });
        }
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
