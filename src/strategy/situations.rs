//! A strategy as a finite table.
//!
//! A proof speaks of families of state sets. Following it from one position visits only some of
//! them: a *situation* is a non-terminal with the states before it, and what can come of it. A
//! non-terminal that prover can keep from ending is one situation, whatever the states.

mod walk;

use std::collections::BTreeMap;

use indexmap::IndexMap;
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::budget::{Exhausted, Meter};
use crate::game::{Letter, NonTerminal, Position, Stack, StateSet, Symbol};

/// The state sets in which something can end, each with the most moves that takes. Moves are only
/// counted for refuter: prover's plays have no bound.
pub(crate) type Exits = BTreeMap<StateSet, BigUint>;

#[derive(Clone, Debug)]
pub(crate) struct Situation {
    pub(crate) symbol: NonTerminal,
    /// If `is_endless`, only an example.
    pub(crate) states: StateSet,
    /// Prover can keep the symbol from ending.
    pub(crate) is_endless: bool,
    /// The winner's one rule, or all of the loser's.
    pub(crate) lines: Vec<(usize, Line)>,
    pub(crate) exits: Exits,
    /// What follows the symbol in one of the positions that the situation stands for.
    suffix: Stack<Symbol>,
}

/// What becomes of a rule or a form.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Line {
    /// For each of its non-terminals, the situations that it can be in. If one is endless, the
    /// others have none: it does not matter how they are played.
    pub(crate) calls: Vec<Vec<usize>>,
    pub(crate) exits: Exits,
}

/// For each state set, a word that leads to it.
type Prefixes = FxHashMap<StateSet, Stack<Letter>>;

#[derive(Clone, Debug)]
pub(crate) struct Situations {
    pub(crate) start: Line,
    pub(crate) all: Vec<Situation>,
    prefixes: Prefixes,
}

impl Situations {
    /// For refuter, the moves of her longest play.
    pub(crate) fn longest_play(&self) -> BigUint {
        self.start.exits.values().max().cloned().unwrap_or_default()
    }

    /// A position in this situation. Its prefix leads to the same states, by a shorter way if the
    /// play's own is long.
    pub(crate) fn position(&self, situation: &Situation) -> Position {
        let Situation { symbol, states, suffix, .. } = situation;
        let mut rest = suffix.clone();
        rest.push(Symbol::NonTerminal(*symbol));
        Position::from_parts(self.prefixes[states].clone(), states.clone(), rest)
    }

    /// Tells once the situations that play alike, and numbers them as a reader meets them.
    pub(crate) fn merge(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        let mut classes = vec![0; self.all.len()];
        let mut count = 0;
        loop {
            let mut signatures = FxHashMap::default();
            let mut refined = Vec::with_capacity(classes.len());
            for situation in &self.all {
                let calls = situation.lines.iter().flat_map(|(_, line)| &line.calls).flatten();
                let calls: Vec<_> = calls.map(|&callee| classes[callee]).collect();
                let rules: Vec<_> = situation.lines.iter().map(|&(rule, _)| rule).collect();
                meter.spend(64 + 4 * calls.len())?;
                let fresh = signatures.len();
                let signature = (situation.symbol, &situation.states, rules, calls);
                refined.push(*signatures.entry(signature).or_insert(fresh));
            }
            classes = refined;
            if std::mem::replace(&mut count, signatures.len()) == count {
                break;
            }
        }
        // Each class in the order of its first mention, with the member that was mentioned.
        let mut kept = IndexMap::<usize, usize, FxBuildHasher>::default();
        let renumber = |line: &mut Line, kept: &mut IndexMap<_, _, _>| {
            for callee in line.calls.iter_mut().flatten() {
                let class = kept.entry(classes[*callee]);
                let number = class.index();
                class.or_insert(std::mem::replace(callee, number));
            }
        };
        renumber(&mut self.start, &mut kept);
        let mut merged = Vec::new();
        while let Some((_, &member)) = kept.get_index(merged.len()) {
            let mut situation = self.all[member].clone();
            situation.lines.iter_mut().for_each(|(_, line)| renumber(line, &mut kept));
            merged.push(situation);
        }
        self.all = merged;
        Ok(())
    }
}
