//! `cfgame why` and `cfgame trace`.
