//! Programs with holes.
