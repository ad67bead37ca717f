//! A program with its holes filled.
