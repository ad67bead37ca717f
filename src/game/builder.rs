//! Building a game in code.
