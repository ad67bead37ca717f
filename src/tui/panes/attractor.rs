//! The attractor levels as a ladder, and the level of the position as the play goes on.

use num_bigint::BigUint;
use unicode_width::UnicodeWidthStr;

use super::{Scene, parts};
use crate::game::{NonTerminal, Symbol};
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::theme::{Ink, badge};

/// One row of the ladder. A rung with many non-terminals takes several.
struct Line<'a> {
    level: Option<u32>,
    opens_rung: bool,
    members: &'a [NonTerminal],
}

pub(super) fn sheet(scene: Scene) -> Sheet {
    let rungs = &scene.session.ladder().rungs;
    let highest = rungs.iter().find_map(|rung| rung.0).unwrap_or(0);
    let label_width = highest.to_string().len().max(scene.row().plain("∞").width());
    let width = scene.width.saturating_sub(label_width + 2);
    let has_infinity = rungs.first().is_some_and(|rung| rung.0.is_none());
    let none = (!has_infinity).then_some(Line { level: None, opens_rung: true, members: &[] });
    let lines: Vec<_> = none
        .into_iter()
        .chain(rungs.iter().flat_map(|(level, members)| split(scene, *level, members, width)))
        .collect();
    let leftmost = scene.session.position().leftmost();
    let anchor = leftmost.and_then(|x| lines.iter().position(|line| line.members.contains(&x)));
    let len = lines.len();
    let row = move |index: usize| {
        let Line { level, opens_rung, members } = lines[index];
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
    Sheet::list(len, row).anchor(anchor).foot(vec![descent(scene)])
}

fn split<'a>(
    scene: Scene,
    level: Option<u32>,
    mut members: &'a [NonTerminal],
    width: usize,
) -> Vec<Line<'a>> {
    let mut lines = Vec::new();
    while !members.is_empty() {
        let mut used = 0;
        let fitting = members.iter().take_while(|&&x| {
            used += scene.game.grammar.name(Symbol::NonTerminal(x)).width() + 3;
            used <= width
        });
        let line;
        (line, members) = members.split_at(fitting.count().max(1));
        lines.push(Line { level, opens_rung: lines.is_empty(), members: line });
    }
    lines
}

fn member(scene: Scene, x: NonTerminal, is_leftmost: bool) -> Row {
    let owner = scene.game.grammar.owner(x);
    let [open, close] = if is_leftmost { ["▸", "◂"] } else { [" ", " "] };
    let text = format!("{open}{}{}{close}", badge(owner), scene.game.spell_non_terminal(x));
    scene.row().with(text, Ink::Of(owner)).when(is_leftmost, Row::bold)
}

/// The levels of the last few positions, as many as fit.
fn descent(scene: Scene) -> Row {
    let label =
        scene.row().faint(if scene.width < 40 { "position " } else { "the position's level " });
    let levels = match parts::known(scene.theme, scene.session.studies().levels.get()) {
        Ok(levels) => levels,
        Err(unknown) => return label.then(unknown),
    };
    let spelt = |level: &Option<BigUint>| level.as_ref().map_or("∞".to_owned(), parts::number);
    let mut row = scene.row().with(levels.first().map(spelt).unwrap_or_default(), Ink::Strong);
    // Where rounding would hide the fall, the difference shows it.
    if let [Some(now), Some(before), ..] = &levels[..]
        && now != before
        && parts::number(now) == parts::number(before)
    {
        let change = if now < before {
            format!(" ↓{}", parts::number(&(before - now)))
        } else {
            format!(" ↑{}", parts::number(&(now - before)))
        };
        return label.then(row).faint(change);
    }
    for earlier in levels.iter().skip(1) {
        let step = scene.row().faint(format!("{} → ", spelt(earlier)));
        if label.width() + step.width() + row.width() > scene.width {
            break;
        }
        row = step.then(row);
    }
    label.then(row)
}
