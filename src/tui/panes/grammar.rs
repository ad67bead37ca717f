//! The rules as they were written, with each non-terminal's winner and the user's edits.

use unicode_width::UnicodeWidthStr;

use super::{Scene, parts};
use crate::game::edit::Edit;
use crate::game::{Game, NonTerminal, Symbol};
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::theme::Ink;

/// A narrower pane leaves the winners out, unless they have changed.
const WIDTH_FOR_WINNERS: usize = 36;

/// The items of the pane: every rule of `game`.
pub(in crate::tui) fn rules(game: &Game) -> impl Iterator<Item = (NonTerminal, usize)> {
    let rules_of = |x| (0..game.grammar.rules(x).len()).map(move |rule| (x, rule));
    game.grammar.non_terminals().flat_map(rules_of)
}

pub(super) fn sheet(scene: Scene) -> Sheet {
    let what_if = scene.session.what_if();
    let rules: Vec<_> = rules(what_if.original()).collect();
    let needed = scene.session.studies().needed_rules.get();
    let note = match parts::known(scene.theme, needed) {
        Ok(needed) if needed.is_minimal => {
            scene.row().with("◆", Ink::Lit).faint(" the winner needs it")
        }
        Ok(_) => scene.row().with("◆", Ink::Lit).faint(" enough for the winner"),
        Err(unknown) => scene.row().faint("needed rules ").then(unknown),
    };
    let is_needed = move |x, rule| {
        let is_it = |&(_, edited): &(NonTerminal, usize)| what_if.original_rule(x, edited) == rule;
        needed.known().is_some_and(|needed| needed.rules.range((x, 0)..=(x, rule)).any(is_it))
    };
    let names = scene
        .game
        .grammar
        .non_terminals()
        .map(|x| scene.game.grammar.name(Symbol::NonTerminal(x)).width());
    let name_width = (names.max().unwrap_or(0) + 2).min(scene.width / 4);
    let len = rules.len();
    let rows = move |index: usize| {
        let (x, rule) = rules[index];
        item(scene, (x, rule), is_needed(x, rule), name_width)
    };
    Sheet::paragraphs(len, rows).note(note)
}

fn item(
    scene: Scene,
    (x, rule): (NonTerminal, usize),
    is_needed: bool,
    name_width: usize,
) -> Vec<Row> {
    let (game, what_if) = (scene.game, scene.session.what_if());
    let is_leftmost = scene.session.position().leftmost() == Some(x);
    let name =
        parts::owned(scene.theme, game, x).clip(scene.width / 2).when(is_leftmost, Row::bold);
    let first = name.pad_to(name_width).faint(" → ");
    let left = if rule == 0 { first } else { scene.row().pad_to(first.width() - 2).faint("| ") };
    let mark = if is_needed { "◆ " } else { "  " };
    let left = scene.row().with(mark, Ink::Lit).then(left);
    let symbols = &what_if.original().grammar.rules(x)[rule];
    let right = parts::form(scene.theme, game, symbols);
    let right = match what_if.has(Edit::DropRule(x, rule)) {
        true => scene.row().with(right.text(), Ink::Off).with("  off", Ink::Lit),
        false => right,
    };
    let remark = if rule == 0 { remark(scene, x) } else { scene.row() };
    let (indent, room) = (
        left.width(),
        scene.width.saturating_sub(remark.width() + usize::from(remark.width() > 0)),
    );
    let mut rows = left.then(right).wrap(room, indent);
    rows[0] = rows[0].clone().against(remark, scene.width);
    rows
}

fn remark(scene: Scene, x: NonTerminal) -> Row {
    let is_given = scene.session.what_if().has(Edit::SwapOwner(x));
    let given = scene.row().when(is_given, |row| row.with("new owner  ", Ink::Lit));
    let winner =
        scene.session.analysis().winner(x).known().filter(|_| !scene.explorer.hides_values);
    match winner {
        Some(&winner) if scene.session.has_changed(x) => {
            given.with("now ", Ink::Lit).then(parts::wins(scene.theme, winner).bold())
        }
        Some(&winner) if scene.width >= WIDTH_FOR_WINNERS => given.faint(format!("{winner} wins")),
        _ => given,
    }
}
