//! The non-terminals grouped by attractor level.

use std::cmp::Reverse;

use crate::game::{Grammar, NonTerminal};
use crate::solve::Attractor;

pub(crate) struct Ladder {
    pub(crate) attractor: Attractor,
    /// From the top: infinity, which is `None`, if any non-terminal has it, then falling levels.
    pub(crate) rungs: Vec<(Option<u32>, Vec<NonTerminal>)>,
}

impl Ladder {
    pub(super) fn new(grammar: &Grammar) -> Ladder {
        let attractor = Attractor::new(grammar);
        let mut all: Vec<_> = grammar.non_terminals().collect();
        all.sort_by_key(|&x| attractor.level(x).map(Reverse));
        let rungs = all.chunk_by(|&x, &y| attractor.level(x) == attractor.level(y));
        let rungs = rungs.map(|rung| (attractor.level(rung[0]), rung.to_vec())).collect();
        Ladder { attractor, rungs }
    }
}
