//! The tree of plays, cut at a depth.
