//! Refuter's finite-memory strategy.
