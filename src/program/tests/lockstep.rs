//! A play of a program and of its game, kept in step from choice to choice.

use super::compile::{Edge, compiled};
use super::ending::End;
use super::machine::{Choice, Machine};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Position, Stack};

const STEPS_PER_MOVE: usize = 64;

/// The machine at a choice or at its end, and the game's position there. It is cheap to clone.
///
/// Every function here that takes a game takes the program's own, unedited.
#[derive(Clone, Debug)]
pub(crate) struct Turn {
    machine: Machine,
    position: Position,
    moves: Stack<usize>,
    choices_made: usize,
}

impl Turn {
    pub(crate) fn start(game: &Game, budget: &Budget) -> Result<Self, Exhausted> {
        let (machine, position) = (Machine::start(&compiled(game).program), Position::start(game));
        Turn { machine, position, moves: Stack::default(), choices_made: 0 }.settled(game, budget)
    }

    /// The next turn, after the option with this index.
    pub(crate) fn after(
        &self,
        game: &Game,
        index: usize,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut next = Turn { choices_made: self.choices_made + 1, ..self.clone() };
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
            self.moves.push(rule);
        }
    }

    /// At a choice, one for each option.
    pub(crate) fn edges<'g>(&self, game: &'g Game) -> &'g [Edge] {
        let compiled = compiled(game);
        compiled.node(&self.position).map_or(&[], |node| compiled.space.edges(node))
    }

    /// The game's position just after an option, without running the machine.
    pub(crate) fn position_after(&self, game: &Game, index: usize) -> Position {
        let rules = compiled(game).rules(self.edges(game)[index]);
        rules.fold(self.position.clone(), |position, rule| position.after(game, rule))
    }

    pub(crate) fn machine(&self) -> &Machine {
        &self.machine
    }

    pub(crate) fn choice(&self) -> Option<&Choice> {
        self.machine.choice()
    }

    pub(crate) fn end(&self) -> Option<&End> {
        self.machine.end()
    }

    pub(crate) fn position(&self) -> &Position {
        &self.position
    }

    /// The rules that the game has played since its start, the latest on top.
    pub(crate) fn moves(&self) -> &Stack<usize> {
        &self.moves
    }

    pub(crate) fn choices_made(&self) -> usize {
        self.choices_made
    }
}

impl super::Program {
    /// Parses and checks a program, without compiling it.
    pub(crate) fn read(
        source: crate::format::source::Source,
        settings: &[super::Setting],
    ) -> Result<(Self, Vec<crate::format::diagnostic::Diagnostic>), crate::format::ReadError> {
        super::check::read(source, settings)
    }
}
