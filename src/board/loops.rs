//! Noticing that the last moves of a play can be made again and again.
//!
//! They can if they end as they began in all that they have looked at: the state, and the entries at
//! the top of the stack that they have popped. The stack may have grown beneath those.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::position::BoardPosition;
use crate::arena::Configuration;
use crate::game::Player;

/// Moves that pop more entries than this are not compared. A loop has a shallower place to start.
const MOST_POPPED: usize = 64;

/// The last moves of a play, repeated for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Loop {
    pub(crate) moves: usize,
    /// How many symbols or calls each pass leaves on the stack.
    pub(crate) growth: usize,
    pub(crate) winner: Player,
}

/// One position, as its author sees it and as the solver does.
#[derive(Clone, Debug)]
pub(super) struct Stop {
    pub(super) position: Arc<dyn BoardPosition>,
    /// `None` for rules without `ensure`, whose solver reads the form itself.
    pub(super) configuration: Option<Configuration>,
    /// The least [`Self::height`] on the way from the position before.
    pub(super) least_height: usize,
    /// A hash of all but the stack, to pass over most stops quickly.
    head: u64,
}

impl Stop {
    pub(super) fn new(
        position: Arc<dyn BoardPosition>,
        configuration: Option<Configuration>,
        least_height: usize,
    ) -> Stop {
        let form = position.form().map(|(_, form)| (form.leftmost(), form.states()));
        let head = match &configuration {
            Some(configuration) => FxBuildHasher.hash_one(configuration.vertex()),
            None => FxBuildHasher.hash_one(form),
        };
        let stop = Stop { position, configuration, least_height, head };
        Stop { least_height: least_height.min(stop.height()), ..stop }
    }

    /// Of the solver's stack.
    pub(super) fn height(&self) -> usize {
        self.configuration.as_ref().map_or(self.position.depth(), Configuration::depth)
    }

    /// Whether the moves since `earlier`, which never went below `least_height`, can be made again.
    pub(super) fn repeats(&self, earlier: &Stop, least_height: usize) -> bool {
        let popped = earlier.height().saturating_sub(least_height);
        if self.head != earlier.head || self.height() < earlier.height() || popped > MOST_POPPED {
            return false;
        }
        if let Some((now, then)) = self.configuration.as_ref().zip(earlier.configuration.as_ref()) {
            return now.vertex() == then.vertex()
                && now.frames().take(popped).eq(then.frames().take(popped));
        }
        self.position.form().zip(earlier.position.form()).is_some_and(|((_, now), (_, then))| {
            now.states() == then.states()
                && now.rest().iter().take(popped + 1).eq(then.rest().iter().take(popped + 1))
        })
    }
}
