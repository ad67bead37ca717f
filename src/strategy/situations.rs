//! A strategy as a finite table.
//!
//! A proof speaks of families of state sets. Following it from one position visits only some of
//! them: a *situation* is a non-terminal with the states before it, and what can come of it.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::pushdown::{covering, simplest};
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Letter, NonTerminal, Player, Position, Stack, StateSet, Symbol};
use crate::solve::{ClaimId, Proof};

/// The state sets in which something can end, each with the most moves that takes. Moves are only
/// counted for refuter: prover's plays have no bound.
pub(crate) type Exits = BTreeMap<StateSet, BigUint>;

#[derive(Clone, Debug)]
pub(crate) struct Situation {
    pub(crate) symbol: NonTerminal,
    pub(crate) states: StateSet,
    /// The winner's one rule, or all of the loser's.
    pub(crate) lines: Vec<(usize, Line)>,
    pub(crate) exits: Exits,
    /// What follows the symbol in one of the positions that the situation stands for.
    suffix: Stack<Symbol>,
}

/// What becomes of a rule or a form.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Line {
    /// For each of its non-terminals, the situations that it can be in.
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
    /// Follows `proof`, which is about `position`, into every play that it allows.
    pub(crate) fn new(
        game: &Game,
        proof: &Proof,
        position: &Position,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let prefixes =
            Prefixes::from_iter([(position.states().clone(), position.prefix().clone())]);
        let (table, readers, open) = Default::default();
        let mut walk = Walk { game, proof, meter, table, readers, open, prefixes };
        let rest = position.rest_form();
        let start = loop {
            let line =
                walk.follow(None, position.states(), &rest, &proof.start, &Stack::default())?;
            if walk.open.is_empty() {
                break line;
            }
            while let Some((_, situation)) = walk.open.pop_first() {
                walk.update(situation)?;
            }
        };
        let all = walk.table.into_values().collect();
        Ok(Situations { start, all, prefixes: walk.prefixes })
    }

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

/// Tabulates situations until their exits stop growing.
struct Walk<'a> {
    game: &'a Game,
    proof: &'a Proof,
    meter: &'a mut Meter,
    table: IndexMap<(ClaimId, StateSet), Situation, FxBuildHasher>,
    readers: Vec<BTreeSet<usize>>,
    /// Earlier claims first, so that refuter's situations are finished before their readers.
    open: BTreeSet<(ClaimId, usize)>,
    prefixes: Prefixes,
}

impl Walk<'_> {
    fn claim_of(&self, situation: usize) -> ClaimId {
        self.table.get_index(situation).expect("numbers come from the table").0.0
    }

    fn update(&mut self, at: usize) -> Result<(), Exhausted> {
        let (game, proof, claim) = (self.game, self.proof, self.claim_of(at));
        let Situation { symbol, states, suffix, .. } = &self.table[at];
        let (symbol, states, suffix) = (*symbol, states.clone(), suffix.clone());
        self.meter.spend(proof.claim(claim).rules.len() * proof.effort(proof.claim(claim).from))?;
        let rules = match game.grammar.owner(symbol) == proof.winner {
            true => Vec::from_iter(simplest(game, proof, claim, &states)),
            false => Vec::from_iter(covering(game, proof, claim, &states)),
        };
        let (mut lines, mut exits) = (Vec::new(), Exits::new());
        let this_move = u8::from(proof.winner == Player::Refuter);
        for (rule, cited) in rules {
            let form = &game.grammar.rules(symbol)[*rule];
            let line = self.follow(Some(at), &states, form, cited, &suffix)?;
            line.exits
                .iter()
                .for_each(|(end, moves)| reach(&mut exits, end.clone(), moves + this_move));
            lines.push((*rule, line));
        }
        self.table[at].lines = lines;
        if self.table[at].exits != exits {
            self.table[at].exits = exits;
            let readers = self.readers[at].iter().map(|&reader| (self.claim_of(reader), reader));
            self.open.extend(readers.collect::<Vec<_>>());
        }
        Ok(())
    }

    /// Runs through `form` from `states`, with the exits that are known so far.
    fn follow(
        &mut self,
        reader: Option<usize>,
        states: &StateSet,
        form: &[Symbol],
        claims: &[ClaimId],
        suffix: &Stack<Symbol>,
    ) -> Result<Line, Exhausted> {
        self.meter.spend(16 * form.len())?;
        let mut suffix = suffix.clone();
        form.iter().rev().for_each(|&symbol| suffix.push(symbol));
        let mut line =
            Line { calls: Vec::new(), exits: Exits::from([(states.clone(), BigUint::ZERO)]) };
        for &symbol in form {
            suffix = suffix.below();
            let mut callees = Vec::new();
            for (states, moves) in std::mem::take(&mut line.exits) {
                self.meter.spend(64 + 8 * states.len())?;
                if let Symbol::Letter(letter) = symbol {
                    reach(&mut line.exits, self.read(&states, letter), moves);
                    continue;
                }
                let callee = self.situation(claims[line.calls.len()], states, &suffix)?;
                self.readers[callee].extend(reader);
                self.meter.spend(32 * self.table[callee].exits.len())?;
                for (end, more) in &self.table[callee].exits {
                    reach(&mut line.exits, end.clone(), &moves + more);
                }
                callees.push(callee);
            }
            line.calls.extend(symbol.non_terminal().map(|_| callees));
        }
        Ok(line)
    }

    /// The states after `letter`, whose prefix is noted if they are new.
    fn read(&mut self, states: &StateSet, letter: Letter) -> StateSet {
        let next = self.game.automaton.after(states, letter);
        if !self.prefixes.contains_key(&next) {
            let mut prefix = self.prefixes[states].clone();
            prefix.push(letter);
            self.prefixes.insert(next.clone(), prefix);
        }
        next
    }

    fn situation(
        &mut self,
        claim: ClaimId,
        states: StateSet,
        suffix: &Stack<Symbol>,
    ) -> Result<usize, Exhausted> {
        self.meter.spend(self.proof.effort(self.proof.claim(claim).from))?;
        let claim = self.proof.lowest(claim, &states);
        let entry = self.table.entry((claim, states.clone()));
        let at = entry.index();
        entry.or_insert_with(|| {
            self.readers.push(BTreeSet::new());
            self.open.insert((claim, at));
            let symbol = self.proof.claim(claim).symbol;
            Situation {
                symbol,
                states,
                lines: Vec::new(),
                exits: Exits::new(),
                suffix: suffix.clone(),
            }
        });
        Ok(at)
    }
}

fn reach(exits: &mut Exits, end: StateSet, moves: BigUint) {
    let most = exits.entry(end).or_default();
    if *most < moves {
        *most = moves;
    }
}
