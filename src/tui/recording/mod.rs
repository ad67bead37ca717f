//! Screens as files.
