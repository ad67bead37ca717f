//! Where the rules lead from a spot. The search and its proofs both go by this.

use std::sync::Arc;

use super::graph::Spot;
use super::places::{Kind, Leg, MANY_RULES, Places};
use super::reached::Reached;
use crate::game::{Game, NonTerminal, SetId};
use crate::solve::Attractor;

pub(super) struct Moves {
    pub(super) game: Arc<Game>,
    pub(super) places: Places,
    pub(super) reached: Reached,
}

impl Moves {
    pub(super) fn new(game: Arc<Game>, attractor: Arc<Attractor>) -> Self {
        let (places, reached) = (Places::new(game.clone(), attractor), Reached::new(game.clone()));
        Moves { game, places, reached }
    }

    /// The openings of `x` that its owner may want to play from `states`. Of many rules, those are
    /// left out that a wildcard leads into her opponent's sink.
    pub(super) fn options(
        &mut self,
        x: NonTerminal,
        states: SetId,
    ) -> impl Iterator<Item = usize> + use<> {
        let (all, opponent) = (self.places.openings(x), self.game.grammar.owner(x).opponent());
        let state = (all.len() > MANY_RULES).then(|| self.reached.defaults_to(states, opponent));
        match state.flatten().filter(|&q| self.game.automaton.named_steps(q).len() < all.len()) {
            Some(state) => (0..0).chain(self.places.named_by(all, state)),
            None => all.chain(Vec::new()),
        }
    }

    /// Where `leg` leads from the states of `from`, in its frame.
    #[inline]
    pub(super) fn along(&mut self, from: Spot, leg: Leg) -> Spot {
        let states = self.reached.after(from.states, self.places.letters(leg));
        Spot { place: leg.to, states, ..from }
    }

    /// Where an opening leads from the choice at `from`.
    #[inline]
    pub(super) fn play(&mut self, from: Spot, opening: usize) -> Spot {
        let next = self.along(from, self.places.opening(opening).leg);
        match self.places.kind(from.place) {
            Kind::Leaf(_, onward) => self.along(next, onward),
            _ => next,
        }
    }

    /// Where the play goes on when the call at `from` ends in `exit`.
    pub(super) fn resume(&mut self, from: Spot, exit: SetId) -> Spot {
        let Kind::Call(_, onward) = self.places.kind(from.place) else {
            unreachable!("only calls have exits");
        };
        self.along(Spot { states: exit, ..from }, onward)
    }
}
