//! The selected round, approximant and box.

use super::Explorer;
use crate::algebra::{Formula, NamedBox};
use crate::game::NonTerminal;
use crate::solve::formulas::Reduction;
use crate::tui::autoplay::Track;
use crate::tui::command::Rounds;
use crate::tui::views::Pane;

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

impl Explorer {
    pub(in crate::tui) fn round(&self) -> u32 {
        self.round.unwrap_or(u32::MAX).min(self.session.rounds().approximants().last_round())
    }

    pub(in crate::tui) fn select_round(&mut self, round: u32) {
        (self.round, self.atom) = (Some(round), 0);
    }

    /// In a pane that lists the non-terminals. `None` in a game without any.
    pub(super) fn selected_non_terminal(&self, pane: Pane) -> Option<NonTerminal> {
        let nearby = self.session.nearby();
        let within = |rows: usize| Some(self.selected(pane).min(rows.checked_sub(1)?));
        match pane {
            Pane::Definitions => within(nearby.written_rows()).map(|row| nearby.written_at(row)),
            _ => within(nearby.rows()).map(|row| nearby.at(row)),
        }
    }

    pub(in crate::tui) fn selection(&self) -> Option<Selected> {
        let x = self.selected_non_terminal(Pane::Approximants)?;
        let formula = self.session.rounds().approximants().formula(self.round(), x);
        Some(Selected { x, round: self.round(), formula, atom: self.atom })
    }

    pub(super) fn study_rounds(&mut self, command: Rounds) {
        let approximants = self.session.rounds().approximants();
        let atoms = || self.selection().map_or(0, |selected| selected.formula.size()).max(1);
        match command {
            Rounds::Earlier => self.select_round(self.round().saturating_sub(1)),
            Rounds::Later => self.select_round(self.round() + 1),
            Rounds::NextBox => self.atom = (self.atom + 1) % atoms(),
            Rounds::PreviousBox => self.atom = (self.atom + atoms() - 1) % atoms(),
            Rounds::Cell { row, round, atom } => {
                self.focus = Pane::Approximants;
                self.select(Pane::Approximants, row);
                (self.round, self.atom) = (Some(round), atom);
            }
            Rounds::Reduce => {
                self.session.set_reduction(match approximants.reduction() {
                    Reduction::Exact => Reduction::Subsumed,
                    Reduction::Subsumed => Reduction::Exact,
                });
                self.atom = 0;
            }
            Rounds::GoOn => {
                self.session.go_on();
                (self.round, self.shown) = (None, None);
            }
            Rounds::Autoplay => {
                if self.autoplay.track.is_none() && self.round() == approximants.last_round() {
                    self.select_round(0);
                }
                self.toggle_autoplay(Track::Rounds);
            }
        }
    }
}
