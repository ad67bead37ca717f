//! A play of a program and of its game, kept in step from choice to choice.

use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Position};
use crate::program::compile::Edge;
use crate::program::ending::End;
use crate::program::machine::Choice;
use crate::program::{Machine, compiled};

const STEPS_PER_MOVE: usize = 64;

/// The machine at a choice or at its end, and the game's position there. It is cheap to clone.
///
/// Every function here that takes a game takes the program's own, unedited.
#[derive(Clone, Debug)]
pub(super) struct Turn {
    machine: Machine,
    position: Position,
}

impl Turn {
    pub(super) fn start(game: &Game, budget: &Budget) -> Result<Self, Exhausted> {
        let (machine, position) = (Machine::start(&compiled(game).program), Position::start(game));
        Turn { machine, position }.settled(game, budget)
    }

    /// The next turn, after the option with this index.
    pub(super) fn after(
        &self,
        game: &Game,
        index: usize,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut next = self.clone();
        next.machine.choose(index);
        next.follow(game, self.edges(game)[index]);
        next.settled(game, budget)
    }

    fn settled(mut self, game: &Game, budget: &Budget) -> Result<Self, Exhausted> {
        self.machine.run(budget)?;
        let (is_endless, mut meter) = (self.end().is_some_and(End::is_endless), budget.meter());
        while !is_endless && let &[forced] = self.edges(game) {
            meter.spend(STEPS_PER_MOVE)?;
            self.follow(game, forced);
        }
        Ok(self)
    }

    fn follow(&mut self, game: &Game, edge: Edge) {
        for rule in compiled(game).rules(edge) {
            self.position = self.position.after(game, rule);
        }
    }

    /// At a choice, one for each option.
    pub(super) fn edges<'g>(&self, game: &'g Game) -> &'g [Edge] {
        let compiled = compiled(game);
        compiled.node(&self.position).map_or(&[], |node| compiled.space.edges(node))
    }

    pub(super) fn machine(&self) -> &Machine {
        &self.machine
    }

    pub(super) fn choice(&self) -> Option<&Choice> {
        self.machine.choice()
    }

    pub(super) fn end(&self) -> Option<&End> {
        self.machine.end()
    }

    pub(super) fn position(&self) -> &Position {
        &self.position
    }
}
