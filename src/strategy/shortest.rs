//! The shortest strategy: a search of the tree of plays, by iterative deepening.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::effort::MOST_MOVES;
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Player, Position, SetId, StateSets, Symbol};
use crate::solve::Lengths;

const NEVER: u32 = u32::MAX;

/// A position, by the numbers of its state set and of what follows its prefix.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    states: SetId,
    rest: Option<u32>,
}

/// Remembers its bounds from one position to the next.
pub(super) struct Search {
    game: Arc<Game>,
    lengths: Arc<Lengths>,
    sets: StateSets,
    /// Forms as shared lists, and for each the moves that it takes to end it at all.
    forms: IndexSet<(Symbol, Option<u32>), FxBuildHasher>,
    needs: Vec<u32>,
    /// Refuter wins in no fewer moves than the first, and in no more than the second.
    bounds: FxHashMap<Node, (u32, u32)>,
}

impl Search {
    /// `lengths` are those in which refuter alone hurries.
    pub(super) fn new(game: Arc<Game>, lengths: Arc<Lengths>) -> Self {
        let (sets, forms, needs, bounds) = Default::default();
        Search { game, lengths, sets, forms, needs, bounds }
    }

    pub(super) fn size(&self) -> usize {
        self.bounds.len() + self.forms.len() + self.sets.len()
    }

    /// The fewest moves in which refuter wins; `None` if that is more than the search can reach.
    pub(super) fn distance(
        &mut self,
        position: &Position,
        meter: &mut Meter,
    ) -> Result<Option<u32>, Exhausted> {
        let node = self.node(position, meter)?;
        let mut moves = self.bounds_of(node).0;
        while moves <= MOST_MOVES {
            match self.probe(node, moves, meter)? {
                found if found <= moves => return Ok(Some(moves)),
                more => moves = more,
            }
        }
        Ok(None)
    }

    /// What the searches so far, finished or not, show refuter to need.
    pub(super) fn lower_bound(
        &mut self,
        position: &Position,
        meter: &mut Meter,
    ) -> Result<u32, Exhausted> {
        self.node(position, meter).map(|node| self.bounds_of(node).0)
    }

    /// A rule that [`Self::distance`] has found to win in `moves`.
    pub(super) fn rule(
        &mut self,
        position: &Position,
        moves: u32,
        meter: &mut Meter,
    ) -> Result<usize, Exhausted> {
        let (game, node) = (self.game.clone(), self.node(position, meter)?);
        for (index, rule) in position.moves(&game).iter().enumerate() {
            let next = self.after(node, rule, meter)?;
            if self.bounds_of(next).1 < moves {
                return Ok(index);
            }
        }
        unreachable!("a position's bound comes from one of its moves")
    }

    /// At most `moves` if refuter wins in that many; otherwise a greater number that she needs.
    fn probe(&mut self, node: Node, moves: u32, meter: &mut Meter) -> Result<u32, Exhausted> {
        let (at_least, at_most) = self.bounds_of(node);
        let leftmost = node.rest.and_then(|rest| self.forms[rest as usize].0.non_terminal());
        let Some(x) = leftmost.filter(|_| at_least <= moves && moves < at_most) else {
            return Ok(if at_most <= moves { at_most } else { at_least });
        };
        let game = self.game.clone();
        let is_refuters = game.grammar.owner(x) == Player::Refuter;
        let mut best = if is_refuters { NEVER } else { 0 };
        for rule in game.grammar.rules(x) {
            let next = self.after(node, rule, meter)?;
            let found = self.probe(next, moves - 1, meter)?.saturating_add(1);
            best = if is_refuters { best.min(found) } else { best.max(found) };
            if (best <= moves) == is_refuters {
                break;
            }
        }
        meter.make_room(&self.bounds)?;
        // A cycle may have led back here with fewer moves left, and found better bounds.
        let (at_least, at_most) = self.bounds_of(node);
        let bounds = if best <= moves {
            (at_least, best.min(at_most))
        } else {
            (best.max(at_least), at_most)
        };
        self.bounds.insert(node, bounds);
        Ok(best)
    }

    fn bounds_of(&self, node: Node) -> (u32, u32) {
        match node.rest {
            Some(rest) => {
                self.bounds.get(&node).copied().unwrap_or((self.needs[rest as usize], NEVER))
            }
            None => match self.game.winner_at(self.sets.get(node.states)) {
                Player::Refuter => (0, 0),
                Player::Prover => (NEVER, NEVER),
            },
        }
    }

    fn node(&mut self, position: &Position, meter: &mut Meter) -> Result<Node, Exhausted> {
        let states = self.sets.number(position.states());
        self.prepend(&position.rest_form(), Node { states, rest: None }, meter)
    }

    fn after(&mut self, node: Node, rule: &[Symbol], meter: &mut Meter) -> Result<Node, Exhausted> {
        let rest = node.rest.and_then(|rest| self.forms[rest as usize].1);
        self.prepend(rule, Node { rest, ..node }, meter)
    }

    fn prepend(
        &mut self,
        symbols: &[Symbol],
        node: Node,
        meter: &mut Meter,
    ) -> Result<Node, Exhausted> {
        meter.spend(16 + 8 * symbols.len())?;
        let Node { mut states, mut rest } = node;
        for &symbol in symbols.iter().rev() {
            let (form, is_new) = self.forms.insert_full((symbol, rest));
            if is_new {
                let own = symbol.non_terminal().map_or(0, |x| {
                    self.lengths.of(x).and_then(|moves| moves.try_into().ok()).unwrap_or(NEVER)
                });
                self.needs
                    .push(own.saturating_add(rest.map_or(0, |rest| self.needs[rest as usize])));
            }
            rest = Some(form as u32);
        }
        while let Some((Symbol::Letter(letter), below)) = rest.map(|rest| self.forms[rest as usize])
        {
            (states, rest) = (self.sets.after(&self.game.automaton, states, letter), below);
            meter.spend(self.sets.take_work())?;
        }
        Ok(Node { states, rest })
    }
}
