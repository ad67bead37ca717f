//! Setting a lesson up, and following the user through it.

use super::lessons::{LESSONS, Lesson};
use crate::budget::Budget;
use crate::format::source::Source;
use crate::game::Player;
use crate::open::{self, Choices, bundled};
use crate::session::{Background, Document, Players, Session, Settings};
use crate::strategy::StrategyKind;
use crate::tui::explorer::Explorer;
use crate::tui::sheet::Sheet;
use crate::tui::state::{LessonProgress, RoundCursor};
use crate::tui::theme::{Ink, Theme};

pub(in crate::tui) fn lesson(number: usize, background: &Background) -> Explorer {
    let Lesson { game, from, players: [refuter, prover], view, round, panes, .. } = LESSONS[number];
    let (text, budget) = (bundled::source(game).unwrap_or(game), Budget::new());
    let choices = Choices { from: from.map(str::to_owned), ..Choices::default() };
    let opened = open::read_board(Source::new("tour", text), &choices, &budget);
    let document = Document::of("tour", opened.expect("a test takes the tour"), &budget);
    let players = Players::both(refuter).with(Player::Prover, prover);
    let settings =
        Settings { players: Some(players), strategy: StrategyKind::FiniteMemory, seed: 0 };
    let session =
        Session::new(document.expect("a test takes the tour"), settings, background.clone());
    let mut explorer = Explorer::new(session, view);
    explorer.state.hides_values = !LESSONS[..=number].iter().any(|lesson| lesson.shows_values);
    explorer.state.lesson = Some(LessonProgress { number, is_done: false, panes });
    round.inspect(|&round| explorer.state.rounds = RoundCursor::at(round, 0));
    explorer
}

/// Notes whether the lesson's task is done. Once it is, it stays so.
pub(in crate::tui) fn check(Explorer { session, state, .. }: &mut Explorer) {
    let is_done =
        state.lesson.as_ref().is_some_and(|it| (LESSONS[it.number].is_done)(session, state));
    state.lesson.iter_mut().for_each(|lesson| lesson.is_done |= is_done);
}

/// The lesson that is `by` later; `None` past the last.
pub(in crate::tui) fn beside(progress: &LessonProgress, by: isize) -> Option<usize> {
    Some(progress.number.saturating_add_signed(by)).filter(|&next| next < LESSONS.len())
}

pub(in crate::tui) fn title(progress: &LessonProgress) -> String {
    format!("Tour {} of {}: {}", progress.number + 1, LESSONS.len(), LESSONS[progress.number].title)
}

pub(in crate::tui) fn sheet(
    progress: &LessonProgress,
    theme: Theme,
    width: usize,
) -> Sheet<'static> {
    let Lesson { task, moral, .. } = LESSONS[progress.number];
    let [task, moral] =
        [task, moral].map(|text| theme.row().keyed(text, Ink::Plain).wrap(width, 0));
    // Both texts take the same height, so that the board stays where it is.
    let height = task.len().max(moral.len());
    let (mut rows, note) = match progress.is_done {
        true => {
            (moral, theme.row().with("✓ done", Ink::Lit).keyed(" · `Enter` continues", Ink::Plain))
        }
        false => (task, theme.row().keyed("`)` skips · `Esc` leaves", Ink::Faint)),
    };
    rows.resize(height, theme.row());
    Sheet::text(rows).note(note)
}
