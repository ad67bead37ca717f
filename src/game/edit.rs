//! Single changes to a game, for asking what if.
