//! A play of refuter's that is too long to write down, as a graph of its repeated parts.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Letter, NonTerminal, Position, StateSet, Symbol};
use crate::solve::{ClaimId, Proof};

pub(crate) struct LongPlay {
    /// Each comes after those that it is made of. The last is the whole form.
    pub(crate) parts: Vec<Part>,
}

/// What a non-terminal becomes from some states.
pub(crate) struct Part {
    /// `None` for the whole form.
    pub(crate) rule: Option<(NonTerminal, usize)>,
    pub(crate) from: StateSet,
    pub(crate) to: StateSet,
    pub(crate) length: BigUint,
    /// None is empty.
    pieces: Vec<Piece>,
}

#[derive(Clone, Copy)]
enum Piece {
    Letter(Letter),
    Part(usize),
}

/// A part in the making, with the symbols and claims that are still to come.
struct Frame<'a> {
    claim: Option<ClaimId>,
    part: Part,
    symbols: &'a [Symbol],
    claims: &'a [ClaimId],
}

impl Part {
    fn empty(rule: Option<(NonTerminal, usize)>, states: &StateSet) -> Self {
        let (from, to) = (states.clone(), states.clone());
        Part { rule, from, to, length: BigUint::ZERO, pieces: Vec::new() }
    }
}

impl LongPlay {
    /// Refuter follows `proof`, and prover plays the rule for which it allows the most moves.
    pub(crate) fn new(
        game: &Game,
        proof: &Proof,
        position: &Position,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Exhausted> {
        let (longest, form) = (proof.longest_plays(|_| true, meter)?, position.form());
        let (mut parts, mut known) = (Vec::<Part>::new(), FxHashMap::<_, usize>::default());
        let part = Part::empty(None, game.automaton.start());
        let mut frames = vec![Frame { claim: None, part, symbols: &form, claims: &proof.start }];
        while let Some(Frame { part, symbols, claims, .. }) = frames.last_mut() {
            meter.spend(128 + 8 * part.to.len() + part.length.bits() as usize / 16)?;
            match symbols.first() {
                None => {
                    let Frame { claim, part, .. } = frames.pop().expect("it was just looked at");
                    known.insert((claim, part.from.clone()), parts.len());
                    parts.push(part);
                    continue;
                }
                Some(&Symbol::Letter(letter)) => {
                    part.to = game.automaton.after(&part.to, letter);
                    part.length += 1_u8;
                    part.pieces.push(Piece::Letter(letter));
                }
                Some(&Symbol::NonTerminal(x)) => {
                    let claim = Some(claims[0]);
                    let Some(&at) = known.get(&(claim, part.to.clone())) else {
                        let bound = |(_, cited): &(usize, &[ClaimId])| -> BigUint {
                            cited.iter().map(|claim| &longest[claim.index()]).sum()
                        };
                        let moves = proof.moves(game, claims[0], &part.to).into_iter();
                        let Some((rule, claims)) = moves.max_by_key(bound) else { return Ok(None) };
                        let part = Part::empty(Some((x, rule)), &part.to);
                        let symbols = &game.grammar.rules(x)[rule];
                        frames.push(Frame { claim, part, symbols, claims });
                        continue;
                    };
                    part.to = parts[at].to.clone();
                    part.length += &parts[at].length;
                    part.pieces.extend((!parts[at].pieces.is_empty()).then_some(Piece::Part(at)));
                    *claims = &claims[1..];
                }
            }
            *symbols = &symbols[1..];
        }
        Ok(Some(LongPlay { parts }))
    }

    pub(crate) fn whole(&self) -> &Part {
        &self.parts[self.parts.len() - 1]
    }

    /// Look at the length before collecting them.
    pub(crate) fn letters(&self) -> impl Iterator<Item = Letter> {
        let mut pending = vec![Piece::Part(self.parts.len() - 1)];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Piece::Letter(letter) => return Some(letter),
                    Piece::Part(at) => pending.extend(self.parts[at].pieces.iter().rev()),
                }
            }
        })
    }

    /// The letter that the word is a power of, if it is.
    pub(crate) fn only_letter(&self) -> Option<Letter> {
        let first = self.letters().next()?;
        let mut pieces = self.parts.iter().flat_map(|part| &part.pieces);
        pieces
            .all(|piece| !matches!(piece, Piece::Letter(other) if *other != first))
            .then_some(first)
    }
}
