//! The letters that the grammar writes and the automaton reads, beside the bits `0` and `1`.

use super::machine::{Direction, Tape};

/// Prover's objection that the next cell's number is not this one's plus one.
pub(super) const BAD_NUMBER: &str = "number?";
/// Prover's objection that this cell does not follow from the configuration before.
pub(super) const BAD_CELL: &str = "cell?";
/// Refuter's answer: this is the same cell in the configuration before.
pub(super) const HERE: &str = "here";
pub(super) const START: &str = "start";
pub(super) const STOP: &str = "stop";

/// `a`, or `[a]` under the head.
pub(super) fn cell(symbol: Tape, has_head: bool) -> String {
    if has_head { format!("[{symbol}]") } else { symbol.to_string() }
}

/// What stands between two configurations: `<a,left>`.
pub(super) fn step(written: Tape, direction: Direction) -> String {
    format!("<{written},{direction}>")
}
