//! The arena of a program.
//!
//! A vertex is an instruction with its live locals, the world, and the goal's state. A move runs to
//! the next choice, to a call of a function that chooses, or to a return. All other calls, and
//! calls in last place, are run within the move and leave no vertex behind.

mod code;
mod liveness;
mod mover;
mod results;

pub(super) use code::Code;
pub(super) use mover::ProgramMover;
