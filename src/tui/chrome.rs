//! The lines around the panes: title, views, whose turn it is, what just happened, what to press.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::app::App;
use super::autoplay::Track;
use super::command::{Command, General, Navigate, Play, Question};
use super::dialog::{Dialog, Field};
use super::explorer::Explorer;
use super::keymap::{self, Binding};
use super::notice::Notice;
use super::panes::parts;
use super::row::Row;
use super::theme::{Ink, Theme, badge};
use super::views::View;
use crate::budget::resident_bytes;
use crate::game::{capitalised, counted};
use crate::session::narration::Tone;
use crate::session::{Controller, Session};

const MOST_MESSAGE_ROWS: usize = 3;
/// Work that is done sooner is not announced.
const NOTICEABLE: Duration = Duration::from_millis(90);
const LEAST_TITLE_WIDTH: usize = 20;

pub(super) fn top(app: &App, width: usize) -> Vec<Row> {
    let theme = app.theme();
    let Some(explorer) = app.visible_explorer() else {
        let name = theme.row().with("cfgame", Ink::Strong);
        return vec![name.faint("  context-free games: see who wins and why, and play")];
    };
    let (turn, standing) = (turn(theme, explorer), standing(theme, explorer));
    let sides =
        explorer.session.players().map(|players| format!("{players} · ")).unwrap_or_default();
    let with_sides = theme.row().faint(sides).then(standing.clone());
    let right = if turn.width() + with_sides.width() + 3 <= width { with_sides } else { standing };
    let title = title(theme, &explorer.session);
    let tabs =
        tabs(theme, explorer, width.saturating_sub(title.width().min(LEAST_TITLE_WIDTH) + 1));
    vec![title.against(tabs, width), turn.against(right, width)]
}

fn title(theme: Theme, session: &Session) -> Row {
    let edits = session.what_if().edits().len();
    let title = theme.row().with(session.title(), Ink::Strong);
    let edited =
        theme.row().when(edits > 0, |row| row.with(counted(edits, "edit"), Ink::Lit).faint(" · "));
    let syntax = session.game().syntax().map(|syntax| format!(", read as {syntax}"));
    edited.then(title).faint(syntax.unwrap_or_default())
}

/// As many views as fit, and always the open one.
fn tabs(theme: Theme, explorer: &Explorer, width: usize) -> Row {
    let (open, all) = (explorer.view, View::all(explorer.is_program()));
    let tab = |view: View| {
        let show = Command::Look(Navigate::Show(view));
        let key = theme.row().plain(" ").with(keymap::key_for(show), Ink::Accent).plain(" ");
        let tab = match view == open {
            true => key.with(view.title(), Ink::Strong).plain(" ").on(theme.selection()),
            false => key.faint(view.title()).plain(" "),
        };
        tab.on_click(show)
    };
    let first = |count: usize| {
        let shown = all.into_iter().enumerate().filter(|&(at, view)| at < count || view == open);
        shown.fold(theme.row(), |row, (_, view)| row.then(tab(view)))
    };
    (0..=all.len()).rev().map(first).find(|tabs| tabs.width() <= width).unwrap_or(theme.row())
}

fn turn(theme: Theme, explorer: &Explorer) -> Row {
    let session = &explorer.session;
    let pace = format!("{} s a step, `a` pauses", explorer.autoplay.interval().as_secs_f32());
    if explorer.autoplay.track == Some(Track::Rounds) {
        return theme.row().with("Rounds", Ink::Strong).keyed(&format!(" · {pace}"), Ink::Plain);
    }
    if let Some(machine) =
        session.machine().filter(|_| session.is_between_moves() || session.is_running())
    {
        let prompt = match explorer.autoplay.alarm() {
            _ if session.is_running() => "running… `Esc` stops",
            Some(_) => &pace,
            None => "`.` steps, `→` runs on",
        };
        let place = theme.row().with(format!("Line {}", machine.line()), Ink::Strong);
        return place.keyed(&format!(" · {prompt}"), Ink::Plain);
    }
    let Some((player, controller)) = session.turn().zip(session.controller()) else {
        return theme
            .row()
            .with("The play is over", Ink::Strong)
            .keyed(" · `0` restarts", Ink::Plain);
    };
    let whose = match controller {
        Controller::User => format!("{} Your turn as {player}", badge(player)),
        _ => format!("{} {}'s turn", badge(player), capitalised(player)),
    };
    let prompt = match (controller, session.move_count()) {
        _ if session.is_waiting() => "the strategy is thinking…".to_owned(),
        _ if explorer.autoplay.alarm().is_some() => pace,
        (Controller::User, 1) => "press `1`".to_owned(),
        (Controller::User, 2) => "press `1` or `2`".to_owned(),
        (Controller::User, count @ ..=9) => format!("press `1` to `{count}`"),
        (Controller::User, _) => "select a move, then `Enter`".to_owned(),
        _ => "press `Space`".to_owned(),
    };
    let is_waiting = explorer.autoplay.track.is_some()
        && controller == Controller::User
        && explorer.autoplay.alarm().is_none();
    let row =
        theme.row().with(whose, Ink::Of(player)).bold().keyed(&format!(" · {prompt}"), Ink::Plain);
    row.when(is_waiting, |row| row.faint(" · autoplay answers"))
}

fn standing(theme: Theme, explorer: &Explorer) -> Row {
    let session = &explorer.session;
    match session.outcome() {
        Some(winner) => theme.row().player(winner).with(" has won", Ink::Of(winner)).bold(),
        None if explorer.hides_values => theme.row().keyed("`v` shows who wins", Ink::Faint),
        None => parts::value(theme, &session.node().evaluation.value, 0).bold(),
    }
}

pub(super) fn bottom(app: &App, width: usize) -> Vec<Row> {
    let theme = app.theme();
    let explorer = app.visible_explorer();
    let notice = app.notice.as_ref().map(|notice| notice_row(theme, notice, explorer));
    let work = app.work().filter(|&(_, elapsed)| elapsed >= NOTICEABLE).map(|(doing, elapsed)| {
        let found = match app.options.choices.progress.load(Relaxed) {
            0 => String::new(),
            count => format!(" · {count} positions"),
        };
        let (seconds, mib) = (elapsed.as_secs_f32(), resident_bytes() >> 20);
        let used = format!("{found} · {seconds:.1} s · {mib} MiB · `Esc` stops");
        theme.row().with(format!("{doing}…"), Ink::Lit).keyed(&used, Ink::Faint)
    });
    let mut rows = match (&app.dialog, notice) {
        (Some(Dialog::Prompt { field, text, .. }), notice) => {
            let complaint = notice.into_iter().flat_map(|notice| notice.wrap(width, 0));
            [prompt(theme, *field, text, width)].into_iter().chain(complaint).collect()
        }
        _ if work.is_some() => work.into_iter().collect(),
        (_, Some(notice)) => notice.wrap(width, 0),
        (_, None) => explorer.map_or(Vec::new(), |explorer| narration(theme, explorer, width)),
    };
    rows.truncate(MOST_MESSAGE_ROWS);
    rows.push(hints(app, width));
    rows
}

fn notice_row(theme: Theme, notice: &Notice, explorer: Option<&Explorer>) -> Row {
    match notice {
        Notice::Hint(text) => theme.row().keyed(text, Ink::Lit),
        Notice::Done(text) => theme.row().with(text, Ink::Lit),
        Notice::Error(text) => theme.row().with(text, Ink::Alert),
        Notice::Changed(text) => {
            let changes = explorer.and_then(|explorer| parts::changes(theme, &explorer.session));
            changes.into_iter().fold(theme.row().with(text, Ink::Lit).plain(" "), Row::then)
        }
    }
}

/// On one row if that fits, and otherwise with a row for each sentence.
fn narration(theme: Theme, explorer: &Explorer, width: usize) -> Vec<Row> {
    let (session, history) = (&explorer.session, explorer.session.history());
    let sentence = |(text, tone): (String, Tone)| match tone {
        Tone::Calm => theme.row().plain(text),
        Tone::Blunder => theme.row().with(text, Ink::Alert),
        Tone::Decided(winner) => theme.row().with(text, Ink::Of(winner)),
    };
    let comment = history.comment(history.current());
    let is_presented = explorer.view == View::Present && !comment.is_empty();
    let comment = is_presented.then(|| theme.row().with(format!("“{comment}”"), Ink::Lit));
    let mut rows: Vec<Row> = Vec::new();
    for sentence in
        session.narration(!explorer.hides_values).into_iter().map(sentence).chain(comment)
    {
        match rows.pop_if(|last| last.width() + sentence.width() < width) {
            Some(last) => rows.push(last.plain(" ").then(sentence)),
            None => rows.extend(sentence.wrap(width, 0)),
        }
    }
    rows
}

/// The text scrolls so that its cursor, drawn in reverse, stays in view.
fn prompt(theme: Theme, field: Field, input: &tui_input::Input, width: usize) -> Row {
    let label =
        theme.row().with(field.label(), Ink::Accent).with(": ", Ink::Accent).clip(width / 2);
    let room = width.saturating_sub(label.width() + 2);
    let mut characters = input.value().chars();
    let before: String = characters.by_ref().take(input.cursor()).collect();
    let before = theme.row().plain(before);
    let hidden = before.width().saturating_sub(room);
    let cursor = theme.row().plain(characters.next().unwrap_or(' ').to_string());
    let cursor = cursor.on(ratatui::style::Style::new().reversed());
    label
        .then(before.split_at(hidden).1)
        .then(cursor)
        .plain(characters.take(width).collect::<String>())
}

/// What can be done now, most particular first. Help and quit always keep their place.
fn hints(app: &App, width: usize) -> Row {
    let theme = app.theme();
    let hint = |binding: &Binding| {
        let row =
            theme.row().with(binding.first_key(), Ink::Accent).faint(format!(" {}", binding.hint));
        let stands_for_many = matches!(binding.command, Command::Play(Play::Rule(_)));
        row.when(!stands_for_many, |row| row.on_click(binding.command))
    };
    let explorer = app.visible_explorer().filter(|_| app.dialog.is_none() && app.loading.is_none());
    let scopes = explorer.map_or_else(|| app.scopes(), Explorer::hinted_scopes);
    let offered = keymap::hints(&scopes).into_iter();
    let (last, first): (Vec<_>, Vec<_>) =
        offered.filter(|binding| app.refusal(binding.command).is_none()).partition(|binding| {
            matches!(
                binding.command,
                Command::Ask(Question::Help) | Command::General(General::Quit)
            )
        });
    let right =
        last.into_iter().fold(theme.row(), |row, binding| row.plain("  ").then(hint(binding)));
    let mut left = theme.row();
    for hint in first.into_iter().map(hint) {
        if left.width() + hint.width() + right.width() > width {
            break;
        }
        left = left.then(hint).plain("  ");
    }
    let room = width.saturating_sub(right.width());
    left.split_at(room).0.pad_to(room).then(right)
}
