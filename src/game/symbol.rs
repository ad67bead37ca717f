//! Players, goals, and a distinct id type for each kind of index.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Defines a 32-bit index type.
macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $name {
            #[inline]
            pub(crate) fn new(index: usize) -> Self {
                Self(u32::try_from(index).expect("memory runs out before 32-bit ids do"))
            }

            #[inline]
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use id_type;

id_type!(
    /// A non-terminal, numbered in file order.
    NonTerminal
);
id_type!(
    /// A terminal of the grammar, and so a letter of the automaton.
    Letter
);
id_type!(
    /// A state of the automaton.
    State
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    Letter(Letter),
    NonTerminal(NonTerminal),
}

impl Symbol {
    pub(crate) fn non_terminal(self) -> Option<NonTerminal> {
        match self {
            Symbol::NonTerminal(x) => Some(x),
            Symbol::Letter(_) => None,
        }
    }

    pub(crate) fn letter(self) -> Option<Letter> {
        match self {
            Symbol::Letter(letter) => Some(letter),
            Symbol::NonTerminal(_) => None,
        }
    }
}

/// The non-terminals of a form, left to right and with repeats.
pub(crate) fn non_terminals_in(form: &[Symbol]) -> impl DoubleEndedIterator<Item = NonTerminal> {
    form.iter().filter_map(|symbol| symbol.non_terminal())
}

/// One of the two players.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Player {
    /// Must end the play, in a word that meets the [`Goal`].
    Refuter,
    /// Wins every other play, also one that never ends.
    Prover,
}

impl Player {
    /// The other player.
    #[must_use]
    pub fn opponent(self) -> Player {
        match self {
            Player::Refuter => Player::Prover,
            Player::Prover => Player::Refuter,
        }
    }
}

impl fmt::Display for Player {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Player::Refuter => "refuter",
            Player::Prover => "prover",
        })
    }
}

/// What refuter must force in finitely many moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Goal {
    /// A word that the automaton rejects.
    #[default]
    Reject,
    /// A word that the automaton accepts.
    Accept,
    /// Any word.
    Terminate,
}

impl Goal {
    /// Who wins a play that ends in a word which the automaton accepts, or does not.
    pub(crate) fn winner(self, accepted: bool) -> Player {
        match (self, accepted) {
            (Goal::Reject, true) | (Goal::Accept, false) => Player::Prover,
            _ => Player::Refuter,
        }
    }
}
