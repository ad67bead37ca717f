//! Why a play stops at an instruction.

use num_bigint::BigInt;

use super::code::{Array, Pc};
use super::value::Type;
use crate::budget::Exhausted;
use crate::game::{Letter, Player};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Fault(Box<Fault>),
    /// An `assume` has failed.
    Excused,
    /// A call in a `where`, a `using` list or a formula never returns.
    Endless,
    /// Nothing is known of how the play goes on.
    Exhausted(Exhausted),
}

/// What makes refuter win at once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Assertion,
    Range {
        value: BigInt,
        declared: Type,
        of: Holder,
    },
    Index {
        array: Array,
        dimension: usize,
        index: BigInt,
    },
    Division,
    NegativeShift,
    NoResult,
    Unmatched,
    /// The event completes a match of the `never` that has this number among the items.
    Forbidden {
        item: usize,
        event: Letter,
    },
    /// Within a call in a `where`, a `using` list or a formula, whose locals were these.
    InCall {
        pc: Pc,
        slots: Vec<i64>,
        fault: Box<Fault>,
    },
}

/// What a value is stored in, passed as or returned from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holder {
    Local(usize),
    Global(usize, usize),
    Result,
}

impl Halt {
    /// A number is larger than can be held. [`Self::on_line`] adds where.
    pub(super) const TOO_LARGE: Halt = Halt::Exhausted(Exhausted::Number(0));

    pub(super) fn on_line(self, line: usize) -> Halt {
        if self == Halt::TOO_LARGE { Halt::Exhausted(Exhausted::Number(line)) } else { self }
    }

    /// Who wins by it. With a goal, that of [`Halt::Endless`] is for the goal to say.
    pub(crate) fn winner(&self) -> Result<Player, Exhausted> {
        match *self {
            Halt::Fault(_) => Ok(Player::Refuter),
            Halt::Excused | Halt::Endless => Ok(Player::Prover),
            Halt::Exhausted(cause) => Err(cause),
        }
    }
}

impl From<Fault> for Halt {
    #[cold]
    fn from(fault: Fault) -> Self {
        Halt::Fault(fault.into())
    }
}

impl From<Exhausted> for Halt {
    fn from(cause: Exhausted) -> Self {
        Halt::Exhausted(cause)
    }
}
