//! How much work goes into each thing that is good to have but not needed to win.
//!
//! These numbers decide what the user sees: which strategy plays, which move it picks, and whether a
//! distance is exact. They count steps or moves, never time, so the output is the same everywhere.

use crate::game::Position;

/// Some tens of milliseconds, for each of: the earliest deadlines, the exact approximants, the
/// shortest win, and a tight bound on a play's length.
pub(super) const STEPS: u64 = 1 << 23;
/// For judging a rule of prover's that her proof does not cover.
pub(super) const STEPS_PER_RULE: u64 = 1 << 20;
/// For the shortest win, where the last search has found none.
pub(super) const STEPS_AT_A_GLANCE: u64 = 1 << 15;
/// A second or two, for the tables of blind holes. Without them, prover plays as if she saw all.
pub(super) const STEPS_FOR_TABLES: u64 = 1 << 28;
/// The search for the shortest win recurses once a move, so this also bounds its call stack.
pub(super) const MOST_MOVES: u32 = 500;
/// That search forgets its bounds when it holds more than this many items.
pub(super) const MOST_SEARCHED: usize = 1 << 21;

/// [`STEPS`], and enough more to read a long form a few times.
pub(super) fn effort(position: &Position) -> u64 {
    STEPS + 256 * position.rest().len() as u64
}
