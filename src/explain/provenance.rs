//! Where a box or a clause of an approximant came from.
