//! Recursive programs with holes, compiled to games.
