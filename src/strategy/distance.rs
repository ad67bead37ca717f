//! How far a win is.

use std::fmt;

use num_bigint::BigUint;

use crate::game::spell_number;

/// How many moves, of both players, the winner needs to end the play in her favour.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Distance {
    pub(crate) moves: BigUint,
    /// If not, `moves` is an upper bound.
    pub(crate) exact: bool,
}

impl Distance {
    /// The distance of a move, given that of the position after it.
    pub(crate) fn with_the_move(self) -> Distance {
        Distance { moves: self.moves + 1_u8, ..self }
    }
}

impl fmt::Display for Distance {
    /// `3`, `at most 12`, or `about 2.4·10^21`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.exact { "" } else { "at most " }, spell_number(&self.moves))
    }
}
