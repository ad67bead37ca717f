//! What the dialogs say.

use super::dialog::{Destination, Page, SETTINGS};
use super::explorer::Explorer;
use super::keymap::{KEYMAP, Scope};
use super::panes::parts::{self, described};
use super::row::Row;
use super::sheet::Sheet;
use super::theme::{Ink, Theme};
use super::views::Pane;
use crate::board::Board;
use crate::game::Player;
use crate::session::{Controller, Players, Session};
use crate::strategy::StrategyKind;

const KEYS_WIDTH: usize = 19;

impl Page {
    pub(super) fn title(self) -> &'static str {
        match self {
            Page::Help => "Help",
            Page::About => "About this game",
            Page::Players => "Players",
        }
    }
}

pub(super) fn sheet(
    theme: Theme,
    explorer: Option<&Explorer>,
    page: Page,
    width: usize,
) -> Sheet<'_> {
    match (page, explorer) {
        (Page::Help, _) | (_, None) => Sheet::text(help(theme, explorer, width)),
        (Page::About, Some(Explorer { session, state, .. })) => {
            Sheet::text(about(theme, session, state.hides_values, width))
        }
        (Page::Players, Some(explorer)) => players(theme, &explorer.session, width),
    }
}

fn help(theme: Theme, explorer: Option<&Explorer>, width: usize) -> Vec<Row> {
    let in_gallery = explorer.is_none();
    let mut rows = Vec::new();
    if let Some(explorer) = explorer {
        rows.push(theme.row().with("On the screen", Ink::Strong));
        for (pane, _) in explorer.panes() {
            let title = theme.row().with(pane.title(), Ink::Accent).plain(" ").pad_to(KEYS_WIDTH);
            rows.extend(title.plain(pane.purpose()).wrap(width, KEYS_WIDTH));
        }
        rows.push(theme.row());
        rows.extend(legend(theme, &**explorer.session.board(), width));
    }
    for section in KEYMAP.iter().filter(|section| !section.title.is_empty()) {
        let is_shared = matches!(section.scope, Scope::Lists | Scope::General);
        let is_foreign = explorer.map(|it| &**it.session.board()).is_some_and(|board| {
            let panes = match section.scope {
                Scope::Stepping => &[Pane::Source],
                Scope::Rounds => &[Pane::Approximants],
                Scope::In(panes) => panes,
                _ => &[Pane::Moves],
            };
            !panes.iter().any(|pane| pane.applies_to(board))
        });
        if is_foreign || (!is_shared && (section.scope == Scope::Gallery) != in_gallery) {
            continue;
        }
        rows.extend((!rows.is_empty()).then(|| theme.row()));
        rows.push(theme.row().with(section.title, Ink::Strong));
        for binding in section.explained() {
            let keys = theme.row().with(binding.keys, Ink::Accent).plain(" ").pad_to(KEYS_WIDTH);
            rows.extend(keys.plain(binding.help).wrap(width, KEYS_WIDTH));
        }
    }
    rows
}

fn legend(theme: Theme, board: &dyn Board, width: usize) -> Vec<Row> {
    if Pane::Source.applies_to(board) {
        let players = theme.row().player(Player::Refuter).plain(" is the program's input, and ");
        let marks = " fills its holes. ▸ marks the statement that runs next, ↻ the lines that the best play repeats for ever, ★ the move of the \
            winner's strategy, and ☆ the loser's best defence. `T` starts a guided tour.";
        return players.player(Player::Prover).keyed(marks, Ink::Plain).wrap(width, 0);
    }
    let players = theme.row().player(Player::Refuter).plain(" and ").player(Player::Prover).plain(
        " own the non-terminals. The owner of the leftmost one, marked ▸X◂, picks a rule for it. \
         [a b] is the box of the word a b and of all that act like it; ✗ marks a box that the automaton rejects, ★ the \
         move of the winner's strategy, and ☆ the loser's best defence. In pictures ▸ marks a start state, ◉ or a double border an accepting one, \
         and X… a folded subtree. ",
    );
    players.keyed("`T` starts a guided tour.", Ink::Plain).wrap(width, 0)
}

fn about(theme: Theme, session: &Session, hides_values: bool, width: usize) -> Vec<Row> {
    let mut rows = described(theme, session.title(), &**session.board(), hides_values, width);
    for warning in session.origin().warnings() {
        rows.push(theme.row());
        rows.extend(parts::diagnostic(theme, warning, width));
    }
    rows
}

fn players(theme: Theme, session: &Session, width: usize) -> Sheet<'_> {
    fn choices<T: PartialEq + ToString>(label: Row, all: &[T], chosen: T) -> Row {
        all.iter().fold(label.pad_to(20), |row, choice| match *choice == chosen {
            true => row.with(format!("▸{}◂ ", choice.to_string()), Ink::Lit),
            false => row.faint(format!(" {}  ", choice.to_string())),
        })
    }
    let players = session.players().unwrap_or(Players::both(Controller::User));
    let row = move |index: usize| match SETTINGS[index] {
        Some(player) => choices(theme.row().player(player), &Controller::ALL, players.of(player)),
        None => {
            choices(theme.row().plain("refuter's strategy"), &StrategyKind::ALL, session.strategy())
        }
    };
    let memory = match session.strategy() {
        StrategyKind::FiniteMemory => {
            "It remembers a promise about the word, and a deadline for each non-terminal."
        }
        StrategyKind::Pushdown => {
            "It remembers each non-terminal's deadline and the value of what follows it."
        }
        StrategyKind::Shortest => "It remembers nothing, and wins in the fewest moves it can find.",
    };
    let foot = [theme.row()].into_iter().chain(theme.row().faint(memory).wrap(width, 0));
    Sheet::list(SETTINGS.len(), row).foot(foot.collect())
}

pub(super) fn unsaved(
    theme: Theme,
    explorer: Option<&Explorer>,
    destination: &Destination,
    width: usize,
) -> Sheet<'static> {
    let unsaved = |session: &Session| (session.has_unsaved_comments(), session.has_unsaved_edits());
    let what = match explorer.map(|explorer| unsaved(&explorer.session)) {
        Some((true, true)) => "comments and edits",
        Some((true, false)) => "comments",
        _ => "edits",
    };
    let leave = if matches!(destination, Destination::Exit) { "quit" } else { "go on" };
    let question = format!(
        "Your {what} are not saved. `s` saves them, `d` discards them, and then you {leave}. `Esc` stays here."
    );
    Sheet::text(theme.row().keyed(&question, Ink::Plain).wrap(width, 0))
}
