//! The lines around the panes: title, views, whose turn it is, what just happened, what to press.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::app::App;
use super::autoplay::Track;
use super::command::{Command, General, Navigate, Play, Question};
use super::dialog::{Dialog, Field};
use super::explorer::Explorer;
use super::keymap::{self, Binding, Scope};
use super::notice::Notice;
use super::panes::parts;
use super::row::Row;
use super::theme::{Ink, Theme, badge};
use super::views::{Pane, View};
use crate::budget::resident_bytes;
use crate::explain::narration::blindness;
use crate::game::{Player, capitalised, counted};
use crate::session::narration::{self, Tone};
use crate::session::{Controller, Session};

const MOST_MESSAGE_ROWS: usize = 3;
/// Work that is done sooner is not announced.
const NOTICEABLE: Duration = Duration::from_millis(90);
const LEAST_TITLE_WIDTH: usize = 16;
const MOST_HINTS: usize = 7;

pub(super) fn top(app: &App, width: usize) -> Vec<Row> {
    let theme = app.theme();
    let Some(explorer) = app.visible_explorer() else {
        let name = theme.row().with("cfgame", Ink::Strong);
        return vec![name.faint("  context-free games: see who wins and why, and play")];
    };
    let (title, standing) = (title(theme, &explorer.session), standing(theme, explorer));
    if explorer.state.view == View::Present {
        return vec![title.against(standing, width)];
    }
    let turn = turn(theme, explorer);
    let players = explorer.session.players().filter(|_| explorer.state.view != View::Holes);
    let sides = players.map(|players| format!("{players} · ")).unwrap_or_default();
    let with_sides = theme.row().faint(sides).then(standing.clone());
    let right = if turn.width() + with_sides.width() + 3 <= width { with_sides } else { standing };
    let tabs = tabs(theme, explorer, title.width(), width);
    vec![title.against(tabs, width), turn.against(right, width)]
}

fn title(theme: Theme, session: &Session) -> Row {
    let edits = session.what_if().edits().len();
    let title = theme.row().with(session.title(), Ink::Strong);
    let edited =
        theme.row().when(edits > 0, |row| row.with(counted(edits, "edit"), Ink::Lit).faint(" · "));
    let syntax = session.game().reading().map(|reading| format!(", {reading}"));
    edited.then(title).faint(syntax.unwrap_or_default())
}

/// Every view has its tab. Where they are tight, the gaps go first, then the title beside them, then
/// their keys, and last their names.
fn tabs(theme: Theme, explorer: &Explorer, title_width: usize, width: usize) -> Row {
    let all = |gap: &str, has_keys: bool, has_names: bool, is_open_keyed: bool| {
        let tab = |view: View| {
            let (show, is_open) =
                (Command::Look(Navigate::Show(view)), view == explorer.state.view);
            let key = theme.row().with(keymap::key_for(show), Ink::Accent);
            let name =
                theme.row().with(view.title(), if is_open { Ink::Strong } else { Ink::Faint });
            let tab = match (if is_open { is_open_keyed } else { has_keys }, has_names || is_open) {
                (true, true) => key.plain(" ").then(name),
                (true, false) => key,
                (false, _) => name,
            };
            tab.when(is_open, |tab| tab.on(theme.selection())).on_click(show)
        };
        let tabs = explorer.state.views().into_iter().map(tab);
        tabs.reduce(|row, tab| row.plain(gap).then(tab)).unwrap_or(theme.row())
    };
    let beside_title = width.saturating_sub(title_width.min(LEAST_TITLE_WIDTH) + 1);
    let wide = ["  ", " "].into_iter().map(|gap| all(gap, true, true, true));
    let tight = [(true, true), (false, true), (true, false)]
        .map(|(keys, names)| all(" ", keys, names, false));
    let mut fitting = wide.filter(|it| it.width() <= beside_title).chain(tight);
    fitting.find(|tabs| tabs.width() <= width).unwrap_or(theme.row())
}

fn turn(theme: Theme, explorer: &Explorer) -> Row {
    let session = &explorer.session;
    let pace = format!("{} s a step, `a` pauses", explorer.autoplay.interval().as_secs_f32());
    if explorer.autoplay.track == Some(Track::Rounds) {
        return theme.row().with("Rounds", Ink::Strong).keyed(&format!(" · {pace}"), Ink::Plain);
    }
    if explorer.state.view == View::Holes {
        let side = format!("{} You are prover", badge(Player::Prover));
        return theme.row().with(side, Ink::Of(Player::Prover)).bold().plain(" · fill the tables");
    }
    if let Some(machine) =
        session.machine().filter(|_| session.is_between_moves() || session.is_running())
    {
        let prompt = match explorer.autoplay.alarm() {
            _ if session.is_running() => "running… `Esc` stops",
            Some(_) => &pace,
            None => "`.` steps, `Enter` runs on",
        };
        let place = theme.row().with(format!("Line {}", machine.line()), Ink::Strong);
        return place.keyed(&format!(" · {prompt}"), Ink::Plain);
    }
    let Some((player, controller)) = session.turn().zip(session.controller()) else {
        return theme.row().with("The play is over", Ink::Strong);
    };
    let whose = match controller {
        Controller::User => format!("{} Your turn as {player}", badge(player)),
        _ => format!("{} {}'s turn", badge(player), capitalised(player)),
    };
    let prompt = match controller {
        _ if session.is_waiting() => "the strategy is thinking…".to_owned(),
        _ if explorer.autoplay.alarm().is_some() => pace,
        Controller::User if explorer.state.focus.acts_on_enter() => {
            "`p` shows the moves".to_owned()
        }
        _ if explorer.state.focus.acts_on_enter() => "press `Space`".to_owned(),
        Controller::User => "pick a move".to_owned(),
        _ => "press `Enter`".to_owned(),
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
    // Tables are about the whole program, wherever the play stands.
    if explorer.state.view == View::Holes && !explorer.state.hides_values {
        let winner = parts::known(theme, session.evaluator().start.get());
        return winner.map_or_else(|unknown| unknown, |&it| parts::wins(theme, it).bold());
    }
    match session.outcome() {
        Some(winner) => theme.row().player(winner).with(" has won", Ink::Of(winner)).bold(),
        None if explorer.state.hides_values => theme.row().keyed("`v` shows who wins", Ink::Faint),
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
    let is_presented = explorer.is_some_and(|it| it.state.view == View::Present);
    match explorer.filter(|_| is_presented && app.dialog.is_none()) {
        Some(explorer) => rows = captioned(theme, &explorer.session, rows, width),
        None => rows.push(hints(app, width)),
    }
    rows
}

/// For an audience: the position's comment, and below it `news`, in the middle of a steady band.
fn captioned(theme: Theme, session: &Session, news: Vec<Row>, width: usize) -> Vec<Row> {
    let comment = session.history().comment(session.history().current());
    let mut rows = theme.row().with(comment, Ink::Lit).wrap_within(width, 0, MOST_MESSAGE_ROWS);
    rows.extend(news);
    rows.resize(rows.len().max(MOST_MESSAGE_ROWS), theme.row());
    rows.into_iter().map(|row| row.centred(width)).collect()
}

fn notice_row(theme: Theme, notice: &Notice, explorer: Option<&Explorer>) -> Row {
    match notice {
        Notice::Hint(text) => theme.row().keyed(text, Ink::Lit),
        Notice::Done(text) => theme.row().with(text, Ink::Lit),
        Notice::Error(text) => theme.row().with(text, Ink::Alert),
        Notice::Changed(text) => {
            let changes = explorer.and_then(|explorer| parts::changes(theme, &explorer.session));
            changes
                .into_iter()
                .fold(theme.row().with(text.replace('`', ""), Ink::Lit).plain(" "), Row::then)
        }
    }
}

/// On one row if that fits, and otherwise with a row for each sentence.
fn narration(theme: Theme, explorer: &Explorer, width: usize) -> Vec<Row> {
    let session = &explorer.session;
    let sentence = |(text, tone): (String, Tone)| match tone {
        Tone::Calm => parts::quoting(theme.row(), &text),
        Tone::Blunder => theme.row().with(text, Ink::Alert),
        Tone::Decided(winner) => {
            parts::quoting(theme.row(), &text).on(theme.style(Ink::Of(winner)))
        }
    };
    let is_blind = Pane::Tables.applies_to(&**session.board());
    let winner =
        session.evaluator().start.known().filter(|_| is_blind && !explorer.state.hides_values);
    if let Some(&winner) =
        winner.filter(|_| session.node().turn.ply() == 0 && explorer.state.view != View::Holes)
    {
        return theme.row().plain(blindness(winner)).wrap(width, 0);
    }
    let has_goal = explorer.panes().iter().any(|it| it.0 == Pane::Goal);
    if has_goal && session.node().turn.ply() == 0 && session.outcome().is_none() {
        return vec![
            theme.row().plain("Every play, endless or not, must meet the goal, or refuter wins."),
        ];
    }
    let mut rows: Vec<Row> = Vec::new();
    for sentence in
        narration::narration(session, !explorer.state.hides_values).into_iter().map(sentence)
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
    let explorer = app.visible_explorer().filter(|_| app.dialog.is_none() && app.loading.is_none());
    let hint = |binding: &Binding| {
        let words = match explorer.map(|it| it.meaning(binding.command)) {
            Some(Command::Play(Play::Restart)) => "start again",
            Some(Command::Play(Play::Next | Play::Step)) => "go on",
            _ => binding.hint,
        };
        let row = theme.row().with(binding.first_key(), Ink::Accent).faint(format!(" {words}"));
        row.on_click(binding.command)
    };
    let mut scopes = app.scopes();
    match explorer.map(|it| it.state.view) {
        Some(View::Play) => scopes.retain(|&scope| scope != Scope::Panes),
        Some(View::Contracts) => scopes.retain(|&scope| scope != Scope::Play),
        _ => scopes.retain(|scope| !matches!(scope, Scope::Play | Scope::Stepping)),
    }
    let mut offered = keymap::hints(&scopes);
    offered.sort_by_key(|binding| binding.first_key() != "Enter");
    let (last, first): (Vec<_>, Vec<_>) = offered
        .into_iter()
        .filter(|binding| app.refusal(binding.command).is_none())
        .partition(|binding| {
            matches!(
                binding.command,
                Command::Ask(Question::Help) | Command::General(General::Quit)
            )
        });
    let most = MOST_HINTS - last.len();
    let right =
        last.into_iter().fold(theme.row(), |row, binding| row.plain("  ").then(hint(binding)));
    let mut left = theme.row();
    for hint in first.into_iter().take(most).map(hint) {
        if left.width() + hint.width() + right.width() > width {
            break;
        }
        left = left.then(hint).plain("  ");
    }
    let room = width.saturating_sub(right.width());
    left.split_at(room).0.pad_to(room).then(right)
}
