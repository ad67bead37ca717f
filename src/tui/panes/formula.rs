//! Formulas as rows. A formula can be far larger than the screen, so spelling stops at a width.

use ratatui::style::Style;

use super::scene::Scene;
use crate::algebra::{Clause, Formula, NamedBox};
use crate::export::rounds;
use crate::game::Player;
use crate::tui::command::Command;
use crate::tui::row::Row;
use crate::tui::theme::Ink;

/// Looking a clause up takes a pass over the formula, for each clause on the screen.
const MOST_CLAUSES_COMPARED: usize = 500;

/// What is pointed out in a formula. Boxes are counted as they are written.
#[derive(Default)]
pub(super) struct Marks<'a> {
    /// The round before: what it lacks is new.
    pub(super) before: Option<&'a Formula>,
    /// Whether the formula is faint if nothing in it has changed.
    pub(super) fades: bool,
    pub(super) selected: Option<usize>,
    /// Boxes before this one are left out.
    pub(super) from: usize,
    pub(super) click: Option<&'a dyn Fn(usize) -> Command>,
}

pub(super) fn named_box(scene: Scene, named: &NamedBox, ink: Ink) -> Row {
    let legend = rounds::legend(scene.game.goal).filter(|_| named.meets_goal());
    let mark = legend.map_or("", |(mark, _)| mark);
    scene
        .row()
        .with(named.label(), ink)
        .faint(named.tag())
        .then(scene.row().with(mark, Ink::Of(Player::Refuter)).bold())
}

pub(super) fn plain(scene: Scene, formula: &Formula, width: usize) -> Row {
    marked(scene, formula, &Marks::default(), width)
}

pub(super) fn marked(scene: Scene, formula: &Formula, marks: &Marks, width: usize) -> Row {
    let clicked =
        |row: Row, atom| marks.click.into_iter().fold(row, |row, click| row.on_click(click(atom)));
    if formula.is_false() {
        return clicked(scene.row().faint("false"), 0);
    }
    let is_unchanged = marks.before == Some(formula);
    let usual = if is_unchanged && marks.fades { Ink::Faint } else { Ink::Plain };
    let is_new = |named: &NamedBox| marks.before.is_some_and(|before| !before.mentions(named));
    let (mut row, mut atom) = (scene.row().when(marks.from > 0, |row| row.faint("… ")), 0);
    for clause in formula.clauses() {
        let size = clause.boxes().len();
        let is_bracketed = size > 1 && formula.clauses().len() > 1;
        for (at, named) in clause.boxes().enumerate().skip(marks.from.saturating_sub(atom)) {
            row = row.when(atom + at > marks.from, |row| {
                row.faint(if at == 0 { " ∧ " } else { " ∨ " })
            });
            let opens_new_clause =
                at == 0 && !clause.boxes().any(is_new) && is_new_clause(clause, marks);
            row = row.when(opens_new_clause, |row| row.with("+", Ink::Lit));
            row = row.when(is_bracketed && at == 0, |row| row.faint("("));
            let spelt = match is_new(named) {
                true => scene.row().with("+", Ink::Lit).then(named_box(scene, named, Ink::Lit)),
                false => named_box(scene, named, usual),
            };
            let is_selected = marks.selected == Some(atom + at);
            row = row.then(clicked(
                spelt.when(is_selected, |spelt| spelt.on(Style::new().underlined())),
                atom + at,
            ));
            row = row.when(is_bracketed && at + 1 == size, |row| row.faint(")"));
            if row.width() > width {
                return row.clip(width);
            }
        }
        atom += size;
    }
    row
}

fn is_new_clause(clause: Clause, marks: &Marks) -> bool {
    let before = marks.before.filter(|before| before.clauses().len() <= MOST_CLAUSES_COMPARED);
    before.is_some_and(|before| !before.has_clause(clause))
}
