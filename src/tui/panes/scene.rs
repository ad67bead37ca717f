//! What a pane is drawn from.

use super::parts;
use crate::board::Turn;
use crate::explain::preview::Preview;
use crate::game::{Game, Position};
use crate::program::Machine;
use crate::session::{Answer, Session};
use crate::tui::row::Row;
use crate::tui::sheet::{Room, Sheet};
use crate::tui::state::ViewState;
use crate::tui::theme::{Ink, Theme};
use crate::tui::views::{Pane, View};

#[derive(Clone, Copy)]
pub(in crate::tui) struct Scene<'a> {
    pub(super) state: &'a ViewState,
    pub(super) session: &'a Session,
    /// The position that Position, Board and Source show in place of the current one.
    pub(super) inspected: Option<&'a Turn>,
    pub(super) game: &'a Game,
    pub(super) theme: Theme,
    pub(super) width: usize,
    pub(super) height: usize,
}

impl<'a> Scene<'a> {
    pub(in crate::tui) fn new(
        session: &'a Session,
        state: &'a ViewState,
        theme: Theme,
        room: Room,
    ) -> Self {
        Scene {
            state,
            session,
            inspected: state.inspected(session),
            game: session.game(),
            theme,
            width: room.width,
            height: room.height,
        }
    }

    pub(super) fn position(self) -> &'a Position {
        self.inspected.and_then(Turn::form).map_or(self.session.position(), |it| it.1)
    }

    pub(super) fn machine(self) -> Option<&'a Machine> {
        self.inspected.map_or(self.session.machine(), Turn::machine)
    }

    /// What the changes of [`Self::machine`] are told against.
    pub(super) fn machine_before(self) -> Option<Machine> {
        match self.inspected {
            Some(turn) if self.state.view == View::Trees => {
                let mut nodes =
                    self.state.trees.plays.as_ref()?.back_from(self.state.selected(Pane::Plays));
                let (from, _) = nodes.next()?.reached_by.filter(|_| turn.machine().is_some())?;
                self.state.trees.plays.as_ref()?.tree().all[from].turn.machine().cloned()
            }
            Some(_) => None,
            None => self.session.machine_before().cloned(),
        }
    }

    /// The move whose consequences are marked. An audience sees only those that are made.
    pub(super) fn previewed_move(self) -> Option<usize> {
        self.state.selected_move(self.session).filter(|_| self.state.view == View::Play)
    }

    /// The best play after the selected move, where it is shown and known.
    pub(super) fn preview(self) -> Option<&'a Preview> {
        let asked = (self.session.history().current(), self.previewed_move());
        let query = &self.session.studies().preview;
        let is_shown = self.state.shows_preview() && !self.state.awaits_advice;
        query.get().known().filter(|_| is_shown && query.key() == Some(&asked))
    }

    pub(super) fn round(self) -> u32 {
        self.state.round(self.session)
    }

    pub(super) fn is_presented(self) -> bool {
        self.state.view == View::Present
    }

    pub(super) fn row(self) -> Row {
        self.theme.row()
    }

    /// A sentence of the program's own, with keys between backticks.
    pub(super) fn aside(self, text: &str) -> Vec<Row> {
        self.row().keyed(text, Ink::Faint).wrap(self.width, 0)
    }

    /// A sheet that only says why `subject`, such as "The region is", cannot be shown.
    pub(super) fn awaiting<T>(self, subject: &str, answer: Answer<T>) -> Sheet<'a> {
        let why = parts::known(self.theme, answer).err().unwrap_or(self.row());
        Sheet::text(self.row().faint(subject).plain(" ").then(why).wrap(self.width, 0))
    }

    /// A line across the pane, with `label` at its right end.
    pub(super) fn divider(self, label: Row) -> Row {
        let label =
            self.row().when(label.width() > 0, |row| row.plain(" ").then(label)).clip(self.width);
        self.row()
            .with("─".repeat(self.width.saturating_sub(label.width())), Ink::Border)
            .then(label)
    }
}
