//! The winning region as a diagram.

use super::graph::{self, Diagram, Label, Look, Machine};
use super::ink::Ink;
use crate::analysis::region::Region;
use crate::game::{Game, Player};

/// Up to this many states, the edges into a trap leave the picture readable.
const MOST_STATES_WITH_TRAP: usize = 5;
const MOST_STATES_SEARCHED: usize = 200;

/// A state that no symbol leaves, and whose edges the diagram leaves out. Most symbols lead there.
pub(crate) fn trap(region: &Region) -> Option<usize> {
    let states = (0..region.state_count()).take(MOST_STATES_SEARCHED);
    let mut traps = states.filter(|&state| region.targets(state).all(|target| target == state));
    traps.next().filter(|_| region.state_count() > MOST_STATES_WITH_TRAP)
}

pub(crate) fn draw(
    game: &Game,
    region: &Region,
    current: usize,
    width: usize,
    height: usize,
) -> Option<Diagram> {
    let drawn = Drawn { game, region, trap: trap(region) };
    graph::draw(&drawn, [current].into_iter(), |state| state == current, width, height)
}

struct Drawn<'a> {
    game: &'a Game,
    region: &'a Region,
    trap: Option<usize>,
}

impl Machine for Drawn<'_> {
    fn state_count(&self) -> usize {
        self.region.state_count()
    }

    fn look(&self, state: usize) -> Look {
        let (badge, ink) = match self.region.winner(state) {
            Player::Refuter => ('○', Ink::Refuter),
            Player::Prover => ('□', Ink::Prover),
        };
        let is_accepting = ink == Ink::Refuter;
        Look { name: format!("{state} {badge}"), ink, is_initial: state == 0, is_accepting }
    }

    fn targets(&self, state: usize) -> Vec<usize> {
        let is_drawn = |&target: &usize| target == state || Some(target) != self.trap;
        let mut targets: Vec<_> = self.region.targets(state).filter(is_drawn).collect();
        targets.sort_unstable();
        targets.dedup();
        targets
    }

    fn label(&self, source: usize, target: usize) -> Label {
        let symbols = self.region.symbols_between(source, target);
        match self.region.targets(source).all(|it| it == target) && symbols.len() > 1 {
            true => Label::of(["any".to_owned()].into_iter()),
            false => Label::of(symbols.into_iter().map(|it| self.game.spell(it).into_owned())),
        }
    }
}
