//! What a pane is drawn from.

use super::parts;
use crate::game::Game;
use crate::session::{Answer, Session};
use crate::tui::row::Row;
use crate::tui::sheet::{Room, Sheet};
use crate::tui::state::ViewState;
use crate::tui::theme::{Ink, Theme};
use crate::tui::views::View;

#[derive(Clone, Copy)]
pub(in crate::tui) struct Scene<'a> {
    pub(super) state: &'a ViewState,
    pub(super) session: &'a Session,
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
            game: session.game(),
            theme,
            width: room.width,
            height: room.height,
        }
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
