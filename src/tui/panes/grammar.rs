//! The rules as they were written, with each non-terminal's winner and the user's edits.

use super::parts;
use super::scene::Scene;
use crate::game::NonTerminal;
use crate::game::edit::Edit;
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::theme::Ink;

/// A narrower pane leaves the winners out, unless they have changed.
const WIDTH_FOR_WINNERS: usize = 36;

/// Names are as wide as the first so many need.
const MEASURED: usize = 64;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let what_if = scene.session.what_if();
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
    let names = scene.game.grammar.non_terminals().take(MEASURED);
    let names = names.map(|x| parts::owned(scene.theme, scene.game, x).width());
    let name_width = names.max().unwrap_or(0).min(scene.width / 4);
    let rows = move |index: usize| match what_if.rule_at(index) {
        Some((x, rule)) => item(scene, (x, rule), is_needed(x, rule), name_width),
        None => Vec::new(),
    };
    let searched = what_if.clone();
    let text = move |index| {
        let rule = searched.rule_at(index);
        rule.map(|(x, rule)| searched.original().spell_rule(x, rule)).unwrap_or_default()
    };
    let has_winners = scene.width >= WIDTH_FOR_WINNERS && !scene.state.hides_values;
    let heading = scene.row().faint("winner if a play starts there ↓");
    let head = Vec::from_iter(has_winners.then(|| scene.row().against(heading, scene.width)));
    let note = note.when(scene.state.hides_values, |_| scene.row());
    Sheet::paragraphs(what_if.rule_count(), rows).head(head).note(note).texts(text)
}

fn item(
    scene: Scene,
    (x, rule): (NonTerminal, usize),
    is_needed: bool,
    name_width: usize,
) -> Vec<Row> {
    let (game, what_if) = (scene.game, scene.session.what_if());
    let is_leftmost = scene.session.position().leftmost() == Some(x);
    let name = parts::owned(scene.theme, game, x)
        .clip(scene.width / if game.is_helper(x) { 4 } else { 2 })
        .when(is_leftmost, Row::bold);
    let first = name.pad_to(name_width).faint(" → ");
    let left = if rule == 0 { first } else { scene.row().pad_to(first.width() - 2).faint("| ") };
    let mark = if is_needed && !scene.state.hides_values { "◆ " } else { "  " };
    let left = scene.row().with(mark, Ink::Lit).then(left);
    let original = what_if.original();
    let right = match game.syntax() {
        Some(_) => parts::right_side(scene.theme, original, x, rule),
        // The edited game has the colours of the owners as they are now.
        None => parts::form(scene.theme, game, &original.grammar.rules(x)[rule]),
    };
    let right = match what_if.has(Edit::DropRule(x, rule)) {
        true => scene.row().with(right.text(), Ink::Off).with("  off", Ink::Lit),
        false => right,
    };
    let line = |rule| original.line(x, Some(rule));
    let is_on_new_line = rule == 0 || line(rule) != line(rule - 1);
    let right = right.when(is_on_new_line, |right| parts::with_line(right, original, x, rule));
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
    let winner = scene.session.evaluator().winner(x).known().filter(|_| !scene.state.hides_values);
    match winner {
        Some(&winner) if scene.session.has_changed(x) => {
            given.with("now ", Ink::Lit).then(parts::wins(scene.theme, winner).bold())
        }
        Some(&winner) if scene.width >= WIDTH_FOR_WINNERS => given.player(winner),
        _ => given,
    }
}
