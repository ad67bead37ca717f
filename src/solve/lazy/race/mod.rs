//! Lanes take turns, on one core or two, until every question has an answer.
//!
//! Turns are counted in steps, not in seconds. So which lane answers, and with it the proof and all
//! that is built on the proof, is the same on every run and every machine.

mod board;

pub(super) use board::Board;

use crate::budget::{Budget, Exhausted, Meter};
use crate::game::Player;
use crate::solve::Proof;

/// A thread takes longer to start than most games take to solve, so it waits for this many turns.
const TURNS_ON_ONE_CORE: u32 = 2;
/// How many first turns a lane may get ahead of another, over several races, and keep its place.
const TURNS_AHEAD: u64 = 4;
/// The turns of a lane that flounders are this many times shorter.
const FLOUNDERING_CUT: u64 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cores {
    One,
    Two,
}

/// One way of answering questions, which keeps what it learns for later ones.
pub(super) trait Lane: Send {
    /// Forgets the questions of the last board.
    fn begin(&mut self);
    /// Works on the board's open questions. `Ok` says that it has answered all that it ever will.
    /// After an error it can be run again, and goes on where it stopped.
    fn run(&mut self, board: &Board, meter: &mut Meter) -> Result<(), Exhausted>;
    /// The proof for a board's only question, which this lane has just answered.
    fn proof(&mut self, winner: Player, meter: &mut Meter) -> Result<Proof, Exhausted>;
    /// Forgets all that it has learnt.
    fn clear(&mut self);
    /// Whether it has grown in a way that seldom ends in an answer, and should leave time to others.
    fn is_floundering(&self) -> bool {
        false
    }
}

/// A lane, and how many times the steps of a turn it gets.
pub(super) struct Entrant {
    lane: Box<dyn Lane>,
    share: u64,
    /// Its steps in earlier races.
    spent: u64,
}

impl Entrant {
    pub(super) fn new(lane: Box<dyn Lane>, share: u64) -> Self {
        Entrant { lane, share, spent: 0 }
    }
}

/// The lanes that have not given up, each with its place among all.
type Team<'a> = Vec<(usize, &'a mut Entrant)>;

pub(super) struct Race {
    entrants: Vec<Entrant>,
    cores: Cores,
    /// The steps of a first turn. Turns then double, so that resuming costs a constant factor.
    first_turn: u64,
    /// What the lanes know depends on how two threads happened to run.
    is_unrepeatable: bool,
}

impl Race {
    /// Some lane of `entrants` must answer every question, given time.
    pub(super) fn new(entrants: Vec<Entrant>, cores: Cores, first_turn: u64) -> Self {
        Race { entrants, cores, first_turn, is_unrepeatable: false }
    }

    pub(super) fn lane(&mut self, place: usize) -> &mut dyn Lane {
        &mut *self.entrants[place].lane
    }

    #[cfg(test)]
    pub(super) fn is_unrepeatable(&self) -> bool {
        self.is_unrepeatable
    }

    pub(super) fn clear(&mut self) {
        for entrant in &mut self.entrants {
            entrant.lane.clear();
            entrant.spent = 0;
        }
        self.is_unrepeatable = false;
    }

    /// Answers every question as soon as any lane can. `after_turn` is called on this thread.
    pub(super) fn complete(
        &mut self,
        board: &Board,
        budget: &Budget,
        after_turn: &mut dyn FnMut(),
    ) -> Result<(), Exhausted> {
        let (alone, later) = self.turns(board, budget);
        let mut team = Self::team(&mut self.entrants, self.first_turn);
        take_turns(&mut team, board, alone, budget, after_turn)?;
        if board.is_complete() {
            return Ok(());
        }
        self.is_unrepeatable = true;
        let ([mut mine, mut theirs], shared) = (split(team), budget.part());
        let run = |team: &mut Team, after_turn: &mut dyn FnMut()| {
            let outcome = take_turns(team, board, later.clone(), &shared, after_turn);
            if board.is_complete() || outcome.is_err() {
                shared.cancel();
            }
            outcome
        };
        let outcomes =
            on_two_threads(|| run(&mut mine, after_turn), || run(&mut theirs, &mut || ()));
        if board.is_complete() { Ok(()) } else { Err(cause(outcomes)) }
    }

    /// Answers the board's only question, and tells by which lane. Of two threads, the one that
    /// answers in fewer steps counts, even if the other is done sooner.
    pub(super) fn answer(&mut self, board: &Board, budget: &Budget) -> Result<usize, Exhausted> {
        if self.is_unrepeatable {
            self.clear();
        }
        let (alone, later) = self.turns(board, budget);
        let mut team = Self::team(&mut self.entrants, self.first_turn);
        if let Some(lane) = take_turns(&mut team, board, alone, budget, &mut || ())? {
            return Ok(lane);
        }
        let (mut teams, accounts) = (split(team), [budget.part(), budget.part()]);
        let run = |side: usize, team: &mut Team| {
            let (own, other) = (Board::new(board.states, board.questions), &accounts[1 - side]);
            let outcome = take_turns(team, &own, later.clone(), &accounts[side], &mut || ());
            match outcome {
                Ok(Some(_)) => other.stop_after(accounts[side].steps()),
                Err(Exhausted::Memory(_)) => other.cancel(),
                _ => {}
            }
            Ok(outcome?.zip(own.answer(0)))
        };
        let mut places = teams.each_ref().map(|team| Vec::from_iter(team.iter().map(|it| it.0)));
        let [mine, theirs] = &mut teams;
        let outcomes = on_two_threads(|| run(0, mine), || run(1, theirs));
        let finishers = (0..2).filter_map(|side| Some((side, outcomes[side].ok()??)));
        let Some((side, (lane, winner))) =
            finishers.min_by_key(|&(side, _)| accounts[side].steps())
        else {
            self.is_unrepeatable = true;
            return Err(cause(outcomes));
        };
        // How far the other thread got is a matter of chance.
        places[1 - side].drain(..).for_each(|place| self.entrants[place].lane.clear());
        self.entrants.iter_mut().for_each(|entrant| entrant.spent = 0);
        board.post(0, winner);
        Ok(lane)
    }

    /// A lane that has had well over its share goes last. Otherwise the first would answer each of
    /// a long run of questions just in time, while another could answer them all at once.
    fn team(entrants: &mut [Entrant], first_turn: u64) -> Team<'_> {
        entrants.iter_mut().for_each(|entrant| entrant.lane.begin());
        let mut team = Vec::from_iter(entrants.iter_mut().enumerate());
        team.sort_by_key(|(_, it)| it.spent / (TURNS_AHEAD * first_turn * it.share));
        team
    }

    /// The steps of each turn on one core, and of those on two after that.
    fn turns(&self, board: &Board, budget: &Budget) -> (Turns, Turns) {
        let symbols: usize = board.questions.iter().map(Vec::len).sum();
        let first = self.first_turn + super::STEPS_PER_SYMBOL * symbols as u64;
        // Two threads would use up a limited number of steps in an order that is left to chance.
        let alone = match self.cores {
            Cores::Two if !budget.limits_steps() => TURNS_ON_ONE_CORE,
            Cores::One | Cores::Two => u32::MAX,
        };
        (Turns { first, numbers: 0..alone }, Turns { first, numbers: alone..u32::MAX })
    }
}

#[derive(Clone)]
struct Turns {
    first: u64,
    numbers: std::ops::Range<u32>,
}

/// Returns the lane that completed the board; `None` if the turns or the lanes ran out before.
fn take_turns(
    team: &mut Team,
    board: &Board,
    turns: Turns,
    budget: &Budget,
    after_turn: &mut dyn FnMut(),
) -> Result<Option<usize>, Exhausted> {
    for number in turns.numbers {
        let steps = turns.first.saturating_mul(1 << number.min(40));
        for (place, entrant) in std::mem::take(team) {
            let cut = if entrant.lane.is_floundering() { FLOUNDERING_CUT } else { 1 };
            let run = |turn: &Budget| entrant.lane.run(board, &mut turn.meter());
            let before = budget.steps();
            let outcome = budget.attempt(steps.saturating_mul(entrant.share) / cut, run);
            entrant.spent += budget.steps() - before;
            after_turn();
            if board.is_complete() {
                return Ok(Some(place));
            }
            let has_given_up = outcome?.is_some();
            if !has_given_up {
                team.push((place, entrant));
            }
        }
        if team.is_empty() {
            break;
        }
    }
    Ok(None)
}

/// Deals the lanes out to two threads, so that these have about equal shares.
fn split(mut team: Team) -> [Team; 2] {
    let mut teams = [Team::new(), Team::new()];
    team.sort_by_key(|(_, entrant)| std::cmp::Reverse(entrant.share));
    for member in team {
        let shares = teams.each_ref().map(|team| team.iter().map(|it| it.1.share).sum::<u64>());
        teams[usize::from(shares[1] < shares[0])].push(member);
    }
    teams
}

fn on_two_threads<T: Send>(here: impl FnOnce() -> T, there: impl FnOnce() -> T + Send) -> [T; 2] {
    std::thread::scope(|scope| {
        let other = scope.spawn(there);
        [here(), other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))]
    })
}

/// The limit that stopped two threads. One of them may only have been cancelled by the other.
fn cause<T>(outcomes: [Result<T, Exhausted>; 2]) -> Exhausted {
    let errors = outcomes.into_iter().filter_map(Result::err);
    errors.min_by_key(|&error| error == Exhausted::Cancelled).expect("some lane never gives up")
}
