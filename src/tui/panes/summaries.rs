//! The attractor level and the approximant of the non-terminals that the next moves are about.

use indexmap::IndexSet;

use super::scene::Scene;
use super::{approximants, formula, parts};
use crate::algebra::Formula;
use crate::game::{NonTerminal, Symbol, counted};
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;

const MOST_ROWS: usize = 6;
const LEVEL_WIDTH: usize = 7;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let name = |x| parts::owned(scene.theme, scene.game, x);
    let shown = at_hand(scene);
    let widest = shown.iter().map(|&x| name(x).width()).max().unwrap_or(0);
    let indent = widest.clamp(8, (scene.width / 3).max(8)) + 2;
    let line = |name: Row, level: String| {
        name.fit(indent - 2).plain("  ").plain(level).pad_to(indent + LEVEL_WIDTH)
    };
    let room = scene.width.saturating_sub(indent + LEVEL_WIDTH);
    let heading =
        scene.row().pad_to(indent).faint("level").pad_to(indent + LEVEL_WIDTH).faint("formula");
    let of_position = parts::known(scene.theme, scene.session.studies().formula.get())
        .map_or_else(|unknown| unknown, |it| whole_or_counted(scene, it, room));
    let mut rows = vec![line(scene.row().faint("position"), String::new()).then(of_position)];
    rows.extend(shown.into_iter().map(|x| {
        let level =
            scene.session.attractor().level(x).map_or("∞".to_owned(), |it| it.to_string());
        let approximant = scene.session.rounds().approximants().formula(scene.round(), x);
        line(name(x), level).then(whole_or_counted(scene, &approximant, room))
    }));
    Sheet::text(rows).head(vec![heading]).note(approximants::note(scene))
}

/// The leftmost non-terminal, those in its rules, and those that follow it.
fn at_hand(scene: Scene) -> IndexSet<NonTerminal> {
    let position = scene.session.position();
    let offered = position.leftmost().into_iter().flat_map(|x| scene.game.grammar.dependencies(x));
    let ahead =
        position.rest().iter().take(4 * MOST_ROWS).copied().filter_map(Symbol::non_terminal);
    let mut all: IndexSet<_> =
        position.leftmost().into_iter().chain(offered.take(MOST_ROWS)).chain(ahead).collect();
    all.truncate(MOST_ROWS);
    all
}

/// A part of a formula says nothing, so one that does not fit is only measured.
fn whole_or_counted(scene: Scene, formula: &Formula, width: usize) -> Row {
    let spelt = formula::plain(scene, formula, width + 2);
    if spelt.width() <= width {
        return spelt;
    }
    let (clauses, boxes) = (formula.clauses().len(), formula.boxes().len());
    let boxes = if boxes == 1 { "1 box".to_owned() } else { format!("{boxes} boxes") };
    scene.row().faint(format!("{} over {boxes}", counted(clauses, "clause")))
}
