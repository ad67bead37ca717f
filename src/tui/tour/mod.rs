//! The guided tour. Each lesson sets the board, asks for a few moves, and says what they showed.

mod lessons;

use std::sync::Arc;

use lessons::{LESSONS, Lesson};

use super::dialog::Destination;
use super::explorer::Explorer;
use super::sheet::Sheet;
use super::theme::{Ink, Theme};
use super::views::Pane;
use super::views::View;
use crate::budget::Budget;
use crate::format::source::Source;
use crate::game::Player;
use crate::open::{self, Choices, bundled};
use crate::session::{Background, Document, Players, Session, Settings};
use crate::strategy::StrategyKind;

/// Where the user is in the tour.
pub(super) struct Progress {
    number: usize,
    is_done: bool,
}

pub(super) fn lesson(number: usize, background: &Background) -> Explorer {
    let Lesson { game, from, players: [refuter, prover], view, round, .. } = LESSONS[number];
    let (text, budget) = (bundled::source(game).unwrap_or(game), Budget::new());
    let choices = Choices { from: from.map(str::to_owned), ..Choices::default() };
    let opened = open::read(Source::new("tour", text), &choices, &budget);
    let mut game = opened.expect("a test takes the tour").game;
    game.description = None;
    let players = Players::both(refuter).with(Player::Prover, prover);
    let settings =
        Settings { players: Some(players), strategy: StrategyKind::FiniteMemory, seed: 0 };
    let document = Document::new("tour", Arc::new(game), &budget).expect("a test takes the tour");
    let session = Session::new(document, settings, background.clone());
    let mut explorer = Explorer::new(session, view);
    explorer.hides_values = !LESSONS[..=number].iter().any(|lesson| lesson.shows_values);
    explorer.tour = Some(Progress { number, is_done: false });
    round.inspect(|&round| explorer.select_round(round));
    explorer
}

/// Notes whether the lesson's task is done. Once it is, it stays so.
pub(super) fn check(explorer: &mut Explorer) {
    let is_done =
        explorer.tour.as_ref().is_some_and(|tour| (LESSONS[tour.number].is_done)(explorer));
    explorer.tour.iter_mut().for_each(|tour| tour.is_done |= is_done);
}

impl Explorer {
    /// Whether the tour has come to `pane`. Before that, no other pane speaks of its subject.
    pub(super) fn has_met(&self, pane: Pane) -> bool {
        let is_met =
            |tour: &Progress| LESSONS[..=tour.number].iter().any(|it| it.panes.contains(&pane));
        self.tour.as_ref().is_none_or(is_met)
    }
}

impl Progress {
    /// The panes of the lesson, unless the user has gone to a view that is no part of it.
    pub(super) fn panes(&self, view: View) -> Option<&'static [Pane]> {
        let Lesson { view: own, panes, .. } = LESSONS[self.number];
        let is_taught = view.main_pane(panes.contains(&Pane::Source));
        (view == own || (view != View::Present && panes.contains(&is_taught))).then_some(panes)
    }

    pub(super) fn is_done(&self) -> bool {
        self.is_done
    }

    pub(super) fn next(&self) -> Destination {
        match self.number + 1 {
            next if next < LESSONS.len() => Destination::Lesson(next),
            _ => Destination::Gallery,
        }
    }

    pub(super) fn title(&self) -> String {
        format!("Tour {} of {}: {}", self.number + 1, LESSONS.len(), LESSONS[self.number].title)
    }

    pub(super) fn sheet(&self, theme: Theme, width: usize) -> Sheet<'static> {
        let Lesson { task, moral, .. } = LESSONS[self.number];
        let [task, moral] =
            [task, moral].map(|text| theme.row().keyed(text, Ink::Plain).wrap(width, 0));
        // Both texts take the same height, so that the board stays where it is.
        let height = task.len().max(moral.len());
        let (mut rows, note) = match self.is_done {
            true => (
                moral,
                theme.row().with("✓ done", Ink::Lit).keyed(" · `Enter` continues", Ink::Plain),
            ),
            false => (task, theme.row().keyed("`Esc` leaves the tour", Ink::Faint)),
        };
        rows.resize(height, theme.row());
        Sheet::text(rows).note(note)
    }
}
