//! The selected round, approximant and box.

use crate::algebra::{Formula, NamedBox};
use crate::game::NonTerminal;
use crate::session::Session;

/// A cell of the approximants.
pub(in crate::tui) struct Selected {
    pub(in crate::tui) x: NonTerminal,
    pub(in crate::tui) round: u32,
    pub(in crate::tui) formula: Formula,
    atom: usize,
}

impl Selected {
    /// The selected box and the index of its clause. `false` has none.
    pub(in crate::tui) fn atom(&self) -> Option<(usize, &NamedBox)> {
        let clauses = self.formula.clauses().enumerate();
        clauses.flat_map(|(at, clause)| clause.boxes().map(move |named| (at, named))).nth(self.atom)
    }
}

#[derive(Clone, Copy, Default)]
pub(in crate::tui) struct RoundCursor {
    /// `None` follows the rounds as they finish.
    round: Option<u32>,
    /// Which box of the selected approximant is selected, counted as they are written.
    pub(in crate::tui) atom: usize,
}

impl RoundCursor {
    pub(in crate::tui) fn at(round: u32, atom: usize) -> Self {
        RoundCursor { round: Some(round), atom }
    }

    pub(super) fn round(self, session: &Session) -> u32 {
        self.round.unwrap_or(u32::MAX).min(session.rounds().approximants().last_round())
    }

    pub(super) fn cell(self, session: &Session, x: NonTerminal) -> Selected {
        let round = self.round(session);
        let formula = session.rounds().approximants().formula(round, x);
        Selected { x, round, formula, atom: self.atom }
    }
}
