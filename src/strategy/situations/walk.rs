//! Finding the situations, by following a proof into every play that it allows.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use num_bigint::BigUint;
use rustc_hash::FxBuildHasher;

use super::{Exits, Line, Prefixes, Situation, Situations};
use crate::budget::{Exhausted, Meter};
use crate::game::{
    Game, Letter, NonTerminal, Player, Position, Stack, StateSet, Symbol, non_terminals_in,
};
use crate::solve::{Attractor, ClaimId, Proof};

impl Situations {
    /// Follows `proof`, which is about `position`, into every play that it allows.
    pub(crate) fn new(
        game: &Game,
        proof: &Proof,
        position: &Position,
        meter: &mut Meter,
    ) -> Result<Situations, Exhausted> {
        let prefixes =
            Prefixes::from_iter([(position.states().clone(), position.prefix().clone())]);
        let (table, readers, open) = Default::default();
        let attractor = (proof.winner == Player::Prover).then(|| Attractor::new(&game.grammar));
        let mut walk = Walk { game, proof, attractor, meter, table, readers, open, prefixes };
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
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Claim(ClaimId, StateSet),
    Endless(NonTerminal),
}

impl Key {
    fn claim(&self) -> Option<ClaimId> {
        match *self {
            Key::Claim(claim, _) => Some(claim),
            Key::Endless(_) => None,
        }
    }
}

/// Tabulates situations until their exits stop growing.
struct Walk<'a> {
    game: &'a Game,
    proof: &'a Proof,
    /// Only for prover: refuter's plays meet nothing endless.
    attractor: Option<Attractor>,
    meter: &'a mut Meter,
    table: IndexMap<Key, Situation, FxBuildHasher>,
    readers: Vec<BTreeSet<usize>>,
    /// Earlier claims first, so that refuter's situations are finished before their readers.
    open: BTreeSet<(Option<ClaimId>, usize)>,
    prefixes: Prefixes,
}

impl<'a> Walk<'a> {
    fn claim_of(&self, situation: usize) -> Option<ClaimId> {
        self.table.get_index(situation).expect("numbers come from the table").0.claim()
    }

    /// The winner's one rule in a situation, or all of the loser's, with the claims they cite.
    fn rules(&mut self, at: usize) -> Result<Vec<(usize, &'a [ClaimId])>, Exhausted> {
        let (game, proof) = (self.game, self.proof);
        let Situation { symbol, ref states, .. } = self.table[at];
        let winner_chooses = game.grammar.owner(symbol) == proof.winner;
        let Some(claim) = self.claim_of(at) else {
            let rules = game.grammar.rules(symbol);
            let mut endless: Vec<_> = (0..rules.len())
                .filter(|&rule| self.first_endless(&rules[rule]).is_some())
                .collect();
            if winner_chooses {
                // The same rule as the `simplest` of a claim.
                endless.sort_by_cached_key(|&rule| non_terminals_in(&rules[rule]).count());
                endless.truncate(1);
            }
            return Ok(endless.into_iter().map(|rule| (rule, &[][..])).collect());
        };
        self.meter.spend(proof.claim(claim).rules.len() * proof.effort(proof.claim(claim).from))?;
        Ok(proof.moves(game, claim, states))
    }

    /// The first non-terminal of `form` that prover can keep from ending, and its place.
    fn first_endless(&self, form: &[Symbol]) -> Option<(usize, NonTerminal)> {
        let attractor = self.attractor.as_ref()?;
        let mut places =
            form.iter().enumerate().filter_map(|(at, it)| Some((at, it.non_terminal()?)));
        places.find(|&(_, x)| attractor.level(x).is_none())
    }

    fn update(&mut self, at: usize) -> Result<(), Exhausted> {
        let Situation { symbol, states, suffix, .. } = &self.table[at];
        let (symbol, states, suffix) = (*symbol, states.clone(), suffix.clone());
        let (mut lines, mut exits) = (Vec::new(), Exits::new());
        let this_move = u8::from(self.proof.winner == Player::Refuter);
        for (rule, cited) in self.rules(at)? {
            let form = &self.game.grammar.rules(symbol)[rule];
            let line = self.follow(Some(at), &states, form, cited, &suffix)?;
            line.exits
                .iter()
                .for_each(|(end, moves)| reach(&mut exits, end.clone(), moves + this_move));
            lines.push((rule, line));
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
        if let Some((at, x)) = self.first_endless(form) {
            return Ok(self.stall(states, &form[..at], x, &form[at + 1..], suffix));
        }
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

    /// The line of `before x after`, where `x` is endless.
    fn stall(
        &mut self,
        states: &StateSet,
        before: &[Symbol],
        x: NonTerminal,
        after: &[Symbol],
        suffix: &Stack<Symbol>,
    ) -> Line {
        let letters = before.iter().map_while(|symbol| symbol.letter());
        let states = letters.fold(states.clone(), |states, letter| self.read(&states, letter));
        let mut suffix = suffix.clone();
        after.iter().rev().for_each(|&symbol| suffix.push(symbol));
        let mut calls = vec![Vec::new(); non_terminals_in(before).count()];
        calls.push(vec![self.enter(Key::Endless(x), x, states, &suffix)]);
        Line { calls, exits: Exits::new() }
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
        let symbol = self.proof.claim(claim).symbol;
        Ok(self.enter(Key::Claim(claim, states.clone()), symbol, states, suffix))
    }

    /// The number of the situation with this key, which is opened if it is new.
    fn enter(
        &mut self,
        key: Key,
        symbol: NonTerminal,
        states: StateSet,
        suffix: &Stack<Symbol>,
    ) -> usize {
        let claim = key.claim();
        let entry = self.table.entry(key);
        let at = entry.index();
        entry.or_insert_with(|| {
            self.readers.push(BTreeSet::new());
            self.open.insert((claim, at));
            let (lines, exits, suffix) = (Vec::new(), Exits::new(), suffix.clone());
            Situation { symbol, states, is_endless: claim.is_none(), lines, exits, suffix }
        });
        at
    }
}

fn reach(exits: &mut Exits, end: StateSet, moves: BigUint) {
    let most = exits.entry(end).or_default();
    if *most < moves {
        *most = moves;
    }
}
