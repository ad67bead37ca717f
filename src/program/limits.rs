//! The sizes past which a program is refused. docs/programs.md lists them.

/// Of blocks, brackets and prefix operators together. It bounds every walk over the tree.
pub(super) const NESTING: usize = 100;
/// Of all globals together.
pub(super) const CELLS: usize = 100_000;
/// Of all the arrays that are filled, copied, passed or compared in the text.
pub(super) const COPIED_CELLS: usize = 1_000_000;
/// In scope at one place. Each cell of an array counts.
pub(super) const LOCALS: usize = 1_000;
/// Of the result of `*` or `<<`, so that no single operator takes long.
pub(super) const NUMBER_BITS: u64 = 1 << 16;
/// The values that an indexed event is known to take before the program runs, if each is to have a
/// name. Of more, the first are named, and those that a regex or a formula mentions.
pub(super) const EVENTS: usize = 256;
/// The formulas that all `ensure` items stand for.
pub(super) const FORMULAS: usize = 4096;
/// Of a monitor that follows several regexes at once.
pub(super) const JOINT_STATES: usize = 4096;
/// Of one choice of values.
pub(super) const OPTIONS: usize = 10_000_000;
/// Places with their live locals, each of which becomes a non-terminal.
pub(super) const PLACES: usize = 2_000_000;
/// Places with the globals too.
pub(super) const POSITIONS: usize = 8_000_000;
/// Out of all positions together.
pub(super) const MOVES: usize = 25_000_000;
/// That the compiler leaves in runs without choices: at a call, and now and then in a loop.
pub(super) const CHECKPOINTS: usize = 8_000_000;
