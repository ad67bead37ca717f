//! The sizes past which a program is refused. docs/programs.md lists them.

/// Of blocks, brackets and prefix operators together. It bounds every walk over the tree.
pub(super) const NESTING: usize = 100;
/// Of all globals together.
pub(super) const CELLS: usize = 100_000;
/// In scope at one place.
pub(super) const LOCALS: usize = 1_000;
/// Of one `refuter x: T` or `prover x: T`.
pub(super) const OPTIONS: usize = 10_000_000;
/// Places with their live locals, each of which becomes a non-terminal.
pub(super) const PLACES: usize = 2_000_000;
/// Places with the globals too.
pub(super) const POSITIONS: usize = 8_000_000;
/// Out of all positions together.
pub(super) const MOVES: usize = 25_000_000;
/// That the compiler leaves in runs without choices: at a call, and now and then in a loop.
pub(super) const CHECKPOINTS: usize = 8_000_000;
