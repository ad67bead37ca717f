//! The positions near a turn, each with its winner. They show the winning region and the tree of
//! plays in the author's terms, also where forms and formulas cannot: in programs, and with `ensure`.

use std::collections::BTreeMap;
use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Analysis, Verdict};
use crate::arena::Configuration;
use crate::board::Turn;
use crate::budget::{Budget, Exhausted};
use crate::game::Player;

/// The effort for one position's verdict, and for all of them.
const STEPS_EACH: u64 = 1 << 22;
const STEPS: u64 = 1 << 27;

/// A graph of positions, numbered breadth first from 0. To unfold it gives the tree of plays.
#[derive(Clone, Debug)]
pub(crate) struct Positions {
    pub(crate) all: Vec<Reached>,
    successors: Vec<usize>,
    /// Every position that a play from the first can reach is here.
    pub(crate) is_complete: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Reached {
    /// By a shortest play.
    pub(crate) turn: Turn,
    /// `None` if it was too costly.
    pub(crate) verdict: Option<Verdict>,
    successors: Range<usize>,
}

/// The positions at one place of the source.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    /// Those that refuter wins and those that prover wins, as indexes into [`Positions::all`].
    pub(crate) won: [Vec<usize>; 2],
    /// For each round, the positions from which refuter needs exactly that many moves. Round i of the
    /// attractor to her wins holds those up to i.
    pub(crate) rounds: BTreeMap<u32, Vec<usize>>,
}

/// Equal for turns from which the same plays follow.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Configuration(Configuration),
    Form(String),
}

impl Analysis {
    /// About `most` positions, the nearest to `turn` first.
    pub(crate) fn positions(
        &mut self,
        turn: &Turn,
        most: usize,
        budget: &Budget,
    ) -> Result<Positions, Exhausted> {
        let mut found = IndexMap::<_, _, FxBuildHasher>::from_iter([(key(turn), turn.clone())]);
        let (mut all, mut successors, mut is_complete) = (Vec::new(), Vec::new(), true);
        let judging = budget.part();
        while let Some((_, turn)) = found.get_index(all.len()) {
            let (turn, first) = (turn.clone(), successors.len());
            let has_room = found.len() + turn.option_count() <= most || all.is_empty();
            is_complete &= has_room || turn.option_count() == 0;
            for option in (0..turn.option_count()).filter(|_| has_room) {
                let next = turn.after(option, budget)?;
                let entry = found.entry(key(&next));
                successors.push(entry.index());
                entry.or_insert(next);
            }
            // The first verdict solves most of what the others need.
            let verdict = match all.is_empty() {
                true => Some(self.verdict(&turn, budget)?),
                false => self.cheap_verdict(&turn, &judging)?,
            };
            all.push(Reached { turn, verdict, successors: first..successors.len() });
        }
        Ok(Positions { all, successors, is_complete })
    }

    /// Without the distance, or at all, once `judging` has had its share of the effort.
    fn cheap_verdict(
        &mut self,
        turn: &Turn,
        judging: &Budget,
    ) -> Result<Option<Verdict>, Exhausted> {
        let steps = STEPS_EACH.min(STEPS.saturating_sub(judging.steps())).max(1 << 12);
        let Some(winner) = judging.attempt(steps, |part| self.winner(turn, part))? else {
            return Ok(None);
        };
        let measured = judging.attempt(steps, |part| self.verdict(turn, part))?;
        Ok(measured.or(Some(Verdict { winner, distance: None })))
    }
}

impl Positions {
    /// Where each option leads from a position; empty if that was not followed.
    pub(crate) fn successors(&self, position: usize) -> &[usize] {
        &self.successors[self.all[position].successors.clone()]
    }

    /// The positions that have options and a verdict, by their place, in the order of discovery.
    pub(crate) fn by_place(&self) -> IndexMap<String, Place> {
        let mut places = IndexMap::<_, Place>::new();
        for (index, Reached { turn, verdict, .. }) in self.all.iter().enumerate() {
            let (Some(verdict), Some(_)) = (verdict, turn.player()) else { continue };
            let place = places.entry(turn.place()).or_default();
            place.won[verdict.winner as usize].push(index);
            let exact = verdict.distance.as_ref().filter(|it| it.exact);
            let round = exact.and_then(|distance| u32::try_from(&distance.moves).ok());
            if let Some(round) = round.filter(|_| verdict.winner == Player::Refuter) {
                place.rounds.entry(round).or_default().push(index);
            }
        }
        places
    }
}

fn key(turn: &Turn) -> Key {
    match (turn.configuration(), turn.form()) {
        (None, Some((game, position))) => Key::Form(game.write_form(&position.form())),
        (configuration, _) => Key::Configuration(configuration.expect("it has no form").clone()),
    }
}
