//! The moves at one vertex.
//!
//! A *vertex* is a configuration without its stack. A call pushes a *frame*, and a return hands
//! back an *exit*. The frame followed by the exit is the vertex where the caller goes on.

use crate::game::Player;
use crate::game::ensure::Moment;

/// The highest one that recurs decides an endless play. See [`winner_by`].
pub(crate) type Priority = u32;

pub(crate) fn winner_by(priority: Priority) -> Player {
    if priority.is_multiple_of(2) { Player::Prover } else { Player::Refuter }
}

/// The frame below all others. To return to it ends the play.
pub(crate) const LAST_FRAME: &[u8] = &[0];

/// What can be done at a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Offer {
    /// Nobody, if the play goes on by itself.
    pub(crate) player: Option<Player>,
    /// At least one.
    pub(crate) options: usize,
    /// This player wins every play from here, so engines need not look further.
    pub(crate) certain_winner: Option<Player>,
}

impl Offer {
    /// How many options an engine must look at.
    pub(crate) fn open_options(self) -> usize {
        if self.certain_winner.is_some() { 0 } else { self.options }
    }

    /// The player, if she has more than one option.
    pub(crate) fn chooser(self) -> Option<Player> {
        self.player.filter(|_| self.options > 1)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Move<'a> {
    /// The highest on the way to the target.
    pub(crate) priority: Priority,
    pub(crate) target: Target<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target<'a> {
    /// A call in last place is one of these too: it has nothing to come back to.
    Vertex(&'a [u8]),
    Call {
        entry: &'a [u8],
        frame: &'a [u8],
        /// The function or non-terminal by its index, if it can come to make this call again.
        recursive: Option<usize>,
    },
    Return(&'a [u8]),
    Won(Player),
    /// The move itself never ends, and this player wins by that.
    Endless(Player),
}

/// The moments that moves have added.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Trace {
    pub(crate) moments: Vec<Moment>,
    /// If nothing is left to choose, the moments from here on repeat for ever.
    pub(crate) repeats_from: Option<usize>,
}

/// What a move does to the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    None,
    Push,
    Pop,
}

impl Target<'_> {
    pub(crate) fn effect(self) -> Effect {
        match self {
            Target::Call { .. } => Effect::Push,
            Target::Return(_) => Effect::Pop,
            _ => Effect::None,
        }
    }
}
