//! The plays of rules, numbered for the search of the shortest win.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::shortest::{NEVER, Plays};
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, NonTerminal, Player, Position, SetId, StateSets, Symbol};
use crate::solve::Lengths;

/// A position, by the numbers of its state set and of what follows its prefix.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Node {
    states: SetId,
    rest: Option<u32>,
}

pub(super) struct Forms {
    game: Arc<Game>,
    lengths: Arc<Lengths>,
    sets: StateSets,
    /// Forms as shared lists, and for each the moves that it takes to end it at all.
    forms: IndexSet<(Symbol, Option<u32>), FxBuildHasher>,
    needs: Vec<u32>,
}

impl Forms {
    /// `lengths` are those in which refuter alone hurries.
    pub(super) fn new(game: Arc<Game>, lengths: Arc<Lengths>) -> Self {
        let (sets, forms, needs) = Default::default();
        Forms { game, lengths, sets, forms, needs }
    }

    pub(super) fn node(&mut self, at: &Position, meter: &mut Meter) -> Result<Node, Exhausted> {
        let states = self.sets.number(at.states());
        self.prepend(&at.rest_form(), Node { states, rest: None }, meter)
    }

    fn leftmost(&self, node: Node) -> Option<NonTerminal> {
        self.forms[node.rest? as usize].0.non_terminal()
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

impl Plays for Forms {
    type Node = Node;

    fn status(&self, node: Node) -> Result<(Player, usize), Option<Player>> {
        match self.leftmost(node) {
            Some(x) => Ok((self.game.grammar.owner(x), self.game.grammar.rules(x).len())),
            None => Err(Some(self.game.winner_at(self.sets.get(node.states)))),
        }
    }

    fn after(&mut self, node: Node, rule: usize, meter: &mut Meter) -> Result<Node, Exhausted> {
        let (game, x) = (self.game.clone(), self.leftmost(node).expect("it has options"));
        let rest = node.rest.and_then(|rest| self.forms[rest as usize].1);
        self.prepend(&game.grammar.rules(x)[rule], Node { rest, ..node }, meter)
    }

    fn fewest_moves(&self, node: Node) -> u32 {
        node.rest.map_or(0, |rest| self.needs[rest as usize])
    }

    fn size(&self) -> usize {
        self.forms.len() + self.sets.len()
    }
}
