//! The rules on offer, with who wins after each.

use super::{Scene, parts};
use crate::game::NonTerminal;
use crate::session::Controller;
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::theme::Ink;

/// Columns are as wide as the first so many moves need.
const MEASURED: usize = 32;
const NUMBER_WIDTH: usize = 3;
const LONG_STAR: &str = "★ strategy";

pub(super) fn sheet(scene: Scene) -> Sheet {
    let Some(x) = scene.session.position().leftmost() else {
        let winner = scene.session.position().outcome(scene.game);
        let result = winner.map(|winner| {
            parts::wins(scene.theme, winner).bold().plain(": only letters are left.")
        });
        let keys = scene.aside("`←` goes back, `0` restarts, `f` sets another form.");
        return Sheet::text(result.into_iter().chain(keys).collect());
    };
    let count = scene.game.grammar.rules(x).len();
    let widest = |row: &dyn Fn(usize) -> Row| {
        (0..count.min(MEASURED)).map(|rule| row(rule).width()).max().unwrap_or(0)
    };
    let value_width = widest(&|rule| value(scene, rule));
    let room = scene.width.saturating_sub(NUMBER_WIDTH + value_width + 4).max(scene.width / 3);
    // The left side is in the border too, and is the first thing to go.
    let has_left_side = widest(&|rule| parts::rule(scene.theme, scene.game, x, rule)) <= room;
    let spelt = move |rule: usize| match has_left_side {
        true => parts::rule(scene.theme, scene.game, x, rule),
        false => parts::form(scene.theme, scene.game, &scene.game.grammar.rules(x)[rule]),
    };
    let rule_width = widest(&spelt).max(12).min(room);
    let rows = move |rule: usize| {
        let mut lines = spelt(rule).wrap(rule_width, 2).into_iter();
        let first = number(scene, rule).then(lines.next().unwrap_or(scene.row()).fit(rule_width));
        let first = first.plain("  ").then(value(scene, rule).pad_to(value_width));
        let star = star(scene, rule, scene.width.saturating_sub(first.width()));
        let more = lines.map(|line| scene.row().pad_to(NUMBER_WIDTH).then(line));
        [first.then(star)].into_iter().chain(more).collect()
    };
    Sheet::paragraphs(count, rows).note(note(scene, x))
}

fn note(scene: Scene, x: NonTerminal) -> Row {
    let owner = scene.row().player(scene.game.grammar.owner(x));
    owner.faint(" picks a rule for ").then(parts::non_terminal(scene.theme, scene.game, x))
}

/// Lit where it is a key that plays.
fn number(scene: Scene, rule: usize) -> Row {
    let is_key = rule < 9 && scene.session.controller() == Some(Controller::User);
    let ink = if is_key { Ink::Accent } else { Ink::Faint };
    scene.row().with(format!("{} ", rule + 1), ink).pad_to(NUMBER_WIDTH)
}

fn value(scene: Scene, rule: usize) -> Row {
    let value = &scene.session.node().evaluation.moves[rule];
    scene.row().when(!scene.explorer.hides_values, |_| parts::value(scene.theme, value, 1))
}

fn star(scene: Scene, rule: usize, room: usize) -> Row {
    let advice = scene.session.node().evaluation.advice.known();
    let is_chosen =
        !scene.explorer.hides_values && advice.is_some_and(|advice| advice.rule == Some(rule));
    let star = if room > LONG_STAR.len() { format!("  {LONG_STAR}") } else { " ★".to_owned() };
    scene.row().when(is_chosen, |row| row.with(star, Ink::Lit))
}
