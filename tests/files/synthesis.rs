//! `cfgame synthesize`.
