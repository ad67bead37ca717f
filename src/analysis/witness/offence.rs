//! Where a word goes wrong.

use std::collections::VecDeque;
use std::ops::Range;

use crate::budget::{Exhausted, Meter};
use crate::game::{Automaton, Game, Goal, Letter, Pattern, Player, State, StateSet};

/// How far back the start of a match is looked for.
const LONGEST_MATCH: usize = 64;

/// The states from which the verdict no longer depends on the letters to come.
pub(crate) struct SettledStates {
    can_accept: Vec<bool>,
    must_accept: Vec<bool>,
}

impl SettledStates {
    /// Takes time linear in the transitions as written.
    pub(crate) fn new(game: &Game) -> Self {
        let automaton = &game.automaton;
        let mut sources = vec![Vec::new(); automaton.state_count()];
        for source in automaton.states() {
            automaton.neighbours(source).for_each(|target| sources[target.index()].push(source));
        }
        sources.iter_mut().for_each(Vec::dedup);
        let accepting: Vec<_> =
            automaton.states().map(|q| automaton.accepting().contains(q)).collect();

        let mut can_accept = accepting.clone();
        let mut open: VecDeque<_> = automaton.accepting().iter().collect();
        while let Some(q) = open.pop_front() {
            let is_new = |p: &&State| !std::mem::replace(&mut can_accept[p.index()], true);
            open.extend(sources[q.index()].iter().filter(is_new));
        }

        let (mut must_accept, letters) = (accepting, game.grammar.letters().len());
        let mut open: VecDeque<_> = automaton.accepting().iter().collect();
        while let Some(q) = open.pop_front() {
            if must_accept[q.index()] && !stays_in(automaton, q, &must_accept, letters) {
                must_accept[q.index()] = false;
                open.extend(&sources[q.index()]);
            }
        }
        SettledStates { can_accept, must_accept }
    }

    /// Who wins every play that ends after these states, if that is plain from them.
    pub(crate) fn of(&self, goal: Goal, states: &StateSet) -> Option<Player> {
        if states.iter().any(|q| self.must_accept[q.index()]) {
            return Some(goal.winner(true));
        }
        states.iter().all(|q| !self.can_accept[q.index()]).then(|| goal.winner(false))
    }
}

/// Whether every letter can lead from `source` to a state that is `inside`.
fn stays_in(automaton: &Automaton, source: State, inside: &[bool], letters: usize) -> bool {
    let mut named = automaton.named_steps(source).chunk_by(|a, b| a.0 == b.0);
    let has_others = named.clone().count() < letters;
    (!has_others || automaton.other_steps(source).iter().any(|q| inside[q.index()]))
        && named.all(|steps| steps.iter().any(|(_, q)| inside[q.index()]))
}

/// What makes a word refuter's.
#[derive(Clone, Debug)]
pub(crate) struct Offence {
    /// The letters to blame. It is empty, and at the end, if the word is only wrong to stop there.
    pub(crate) letters: Range<usize>,
    /// How many letters make it refuter's whatever follows, and the states before the last of them.
    pub(crate) sealed: Option<(usize, StateSet)>,
}

impl Offence {
    pub(crate) fn of(
        game: &Game,
        settled: &SettledStates,
        word: &[Letter],
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let is_sealed = |states: &StateSet| settled.of(game.goal, states) == Some(Player::Refuter);
        let mut states = game.automaton.start().clone();
        let mut sealed = is_sealed(&states).then(|| (0, states.clone()));
        // The last letter with which the word turns from prover's to refuter's.
        let mut turn = None;
        for (at, &letter) in word.iter().enumerate() {
            if sealed.is_some() {
                break;
            }
            meter.spend(16 + 8 * states.len())?;
            let next = game.automaton.after(&states, letter);
            let before = std::mem::replace(&mut states, next);
            turn = (game.winner_at(&before) == Player::Prover).then_some(at..at + 1).or(turn);
            sealed = is_sealed(&states).then_some((at + 1, before));
        }
        let letters = match (game.offence(word), &sealed) {
            (Some(letters), _) => letters,
            (None, None) if game.goal == Goal::Accept && game.pattern.is_none() => {
                turn.unwrap_or(word.len()..word.len())
            }
            (None, None | Some((0, _))) => word.len()..word.len(),
            (None, &Some((end, _))) if seeks_match(game) => {
                let matches_from = |&start: &usize| {
                    let read = |states, &letter| game.automaton.after(&states, letter);
                    is_sealed(&word[start..end].iter().fold(game.automaton.start().clone(), read))
                };
                let start = (end.saturating_sub(LONGEST_MATCH)..end).rev().find(matches_from);
                start.unwrap_or(0)..end
            }
            (None, &Some((end, _))) => end - 1..end,
        };
        Ok(Offence { letters, sealed })
    }
}

/// Whether refuter wins with a word that matches the game's pattern.
pub(crate) fn seeks_match(game: &Game) -> bool {
    matches!(
        (&game.pattern, game.goal),
        (Some(Pattern::Avoid(_)), Goal::Reject) | (Some(Pattern::Regex(_)), Goal::Accept)
    )
}
