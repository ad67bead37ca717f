//! Why a strategy makes its move. `explain::advice` has the sentences.

use std::sync::Arc;

use crate::algebra::NamedBox;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// It wins in this many moves, itself included, and no other wins sooner.
    Shortest(u32),
    /// The word will still have a promised box. The `breaking` rules would not see to that in time.
    KeepsPromise { promise: Arc<[NamedBox]>, deadline: u32, breaking: Vec<usize> },
    /// It makes good the claim of refuter's proof about the leftmost non-terminal.
    KeepsClaim { deadline: u32 },
    /// It is the move of the strategy that the arena's solver has found.
    KeepsProof,
    /// Prover still wins after it, and would not after the `losing` option.
    Safe { because: Safety, losing: Option<usize> },
    /// The loser has no other move.
    Forced,
    /// The loser puts off the end: longer than by any other move if `is_alone`.
    HoldsOut { is_alone: bool },
    /// The loser leads to a choice at which the winner could go wrong.
    SetsTrap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Safety {
    /// The move ends the play in prover's favour.
    Ends,
    /// After it, refuter cannot force the play to end at all.
    NoForcedEnd,
    /// After it, refuter cannot force an end that she wins.
    NoForcedWin,
}
