//! The attractor levels as a ladder.

use std::cmp::Reverse;

use unicode_width::UnicodeWidthStr;

use super::parts;
use super::scene::Scene;
use crate::game::{NonTerminal, Player};
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::theme::{Ink, badge};

/// Of a larger grammar, only the non-terminals near the position are listed.
const MOST_LISTED: usize = 80;

/// One row of the ladder. A rung with many non-terminals takes several.
struct Line {
    level: Option<u32>,
    opens_rung: bool,
    members: Vec<NonTerminal>,
}

pub(super) fn sheet(scene: Scene) -> Sheet {
    let (near, all) = (scene.session.nearby().near(), scene.game.grammar.non_terminals());
    let is_partial = all.len() > MOST_LISTED;
    let listed = if is_partial { near.take(MOST_LISTED).collect() } else { all.collect() };
    let rungs = rungs(scene, listed);
    let highest = rungs.iter().find_map(|rung| rung.0).unwrap_or(0);
    let label_width = highest.to_string().len().max(scene.row().plain("∞").width());
    let width = scene.width.saturating_sub(label_width + 2);
    let has_infinity = rungs.first().is_some_and(|rung| rung.0.is_none());
    let none = Line { level: None, opens_rung: true, members: Vec::new() };
    let none = (!has_infinity && !is_partial).then_some(none);
    let lines: Vec<_> = none
        .into_iter()
        .chain(rungs.iter().flat_map(|(level, members)| split(scene, *level, members, width)))
        .collect();
    let leftmost = scene.session.position().leftmost();
    let anchor = leftmost.and_then(|x| lines.iter().position(|line| line.members.contains(&x)));
    let len = lines.len();
    let row = move |index: usize| {
        let Line { level, opens_rung, ref members } = lines[index];
        let label = scene.row().when(opens_rung, |row| {
            row.plain(level.map_or("∞".to_owned(), |level| level.to_string()))
        });
        let rail = match (level, opens_rung) {
            (None, _) => " ╎",
            (_, true) => " ├",
            (_, false) => " │",
        };
        let row =
            scene.row().pad_to(label_width - label.width()).then(label).with(rail, Ink::Border);
        let row = row.when(members.is_empty(), |row| row.faint(" none"));
        members.iter().fold(row, |row, &x| row.then(member(scene, x, leftmost == Some(x))))
    };
    let note = scene.row().faint(if is_partial { "levels near here" } else { "levels" });
    Sheet::list(len, row).anchor(anchor).foot(meaning(scene)).note(note)
}

/// From the top: infinity, which is `None`, if any non-terminal has it, then falling levels.
fn rungs(scene: Scene, mut listed: Vec<NonTerminal>) -> Vec<(Option<u32>, Vec<NonTerminal>)> {
    let level = |x| scene.session.attractor().level(x);
    listed.sort_by_key(|&x| level(x).map(Reverse));
    let rungs = listed.chunk_by(|&x, &y| level(x) == level(y));
    rungs.map(|rung| (level(rung[0]), rung.to_vec())).collect()
}

fn split(scene: Scene, level: Option<u32>, mut members: &[NonTerminal], width: usize) -> Vec<Line> {
    let mut lines = Vec::new();
    while !members.is_empty() {
        let mut used = 0;
        let fitting = members.iter().take_while(|&&x| {
            used += scene.game.spell_non_terminal(x).width() + 3;
            used <= width
        });
        let line;
        (line, members) = members.split_at(fitting.count().max(1));
        lines.push(Line { level, opens_rung: lines.is_empty(), members: line.to_vec() });
    }
    lines
}

fn member(scene: Scene, x: NonTerminal, is_leftmost: bool) -> Row {
    let owner = scene.game.grammar.owner(x);
    let [open, close] = if is_leftmost { ["▸", "◂"] } else { [" ", " "] };
    let text = format!("{open}{}{}{close}", badge(owner), scene.game.spell_non_terminal(x));
    scene.row().with(text, Ink::Of(owner)).when(is_leftmost, Row::bold)
}

/// What the level of the leftmost non-terminal says.
fn meaning(scene: Scene) -> Vec<Row> {
    let Some(x) = scene.session.position().leftmost() else { return Vec::new() };
    let name = parts::non_terminal(scene.theme, scene.game, x).clip(scene.width / 2);
    let (player, can, what) = match scene.session.attractor().level(x) {
        Some(_) => (Player::Refuter, " can force ", " to end"),
        None => (Player::Prover, " can keep ", " from ending"),
    };
    let row =
        scene.row().with(player.to_string(), Ink::Of(player)).faint(can).then(name).faint(what);
    row.wrap_within(scene.width, 0, 2)
}
