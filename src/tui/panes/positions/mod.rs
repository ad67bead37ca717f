//! Trees, Region and Rounds where there are no formulas: in programs, and with `ensure`.

pub(super) mod fixed_points;
mod parts;
pub(super) mod region;
pub(super) mod tree;
