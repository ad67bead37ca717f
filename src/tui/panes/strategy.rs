//! Why the strategy made its last move, and what it remembers now.

use super::{Scene, parts};
use crate::game::Player;
use crate::session::Controller;
use crate::strategy::Advice;
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;

const LABEL_WIDTH: usize = 8;
const MOST_LEVELS: usize = 6;
/// How far back the strategy's last move is looked for.
const LONGEST_RECALL: usize = 100;

pub(super) fn sheet(scene: Scene) -> Sheet {
    if scene.explorer.hides_values {
        return Sheet::text(scene.aside("Hidden, so that you can think. `v` shows it."));
    }
    let label_width = if scene.width < 44 { 0 } else { LABEL_WIDTH };
    let paragraph = |label: &str, text: &str| {
        let label = scene.row().faint(label).when(label_width == 0, |row| row.faint(": "));
        label.pad_to(label_width).plain(text).wrap(scene.width, label_width)
    };
    let mut rows: Vec<Row> =
        last_move(scene).into_iter().flat_map(|last| paragraph("last", &last.reason)).collect();
    if scene.session.turn().is_none() {
        rows.extend(scene.aside(if rows.is_empty() { "The play is over." } else { "" }));
        return Sheet::text(rows);
    }
    let advice = match parts::known(scene.theme, scene.session.node().evaluation.advice.get()) {
        Ok(advice) => advice,
        Err(unknown) => return Sheet::text([rows, unknown.wrap(scene.width, 0)].concat()),
    };
    rows.extend(paragraph("memory", &memory(scene, advice)));
    let handover = advice.memory.handover().map(|handover| paragraph("note", &handover));
    for more in handover.into_iter().chain([paragraph("next", &advice.reason)]) {
        if rows.len() + more.len() <= scene.height || last_move(scene).is_none() {
            rows.extend(more);
        }
    }
    let kind = match advice.winner {
        Player::Refuter if advice.memory.handover().is_some() => "pushdown took over".to_owned(),
        Player::Refuter => scene.session.strategy().to_string(),
        Player::Prover => "positional".to_owned(),
    };
    Sheet::text(rows).note(scene.row().player(advice.winner).faint(format!(" · {kind}")))
}

/// `promise [b]; levels Y 2, X 1`.
fn memory(scene: Scene, advice: &Advice) -> String {
    if scene.session.node().evaluation.levels.known().is_some_and(Vec::is_empty) {
        return "none is needed".to_owned();
    }
    let mut items = advice.memory.describe(scene.game);
    let levels = scene.session.node().evaluation.levels.known().into_iter().flatten();
    let symbols = scene.session.position().rest().iter().zip(levels);
    let mut levels: Vec<_> = (symbols.filter(|(symbol, _)| symbol.non_terminal().is_some()))
        .map(|(&symbol, level)| format!("{} {level}", scene.game.spell(symbol)))
        .take(MOST_LEVELS + 1)
        .collect();
    levels.iter_mut().skip(MOST_LEVELS).for_each(|more| *more = "…".to_owned());
    items.extend((!levels.is_empty()).then(|| format!("levels {}", levels.join(", "))));
    items.join("; ")
}

/// The advice behind the latest move of this line that followed it.
fn last_move(scene: Scene<'_>) -> Option<&Advice> {
    let history = scene.session.history();
    history.line_to(history.current()).take(LONGEST_RECALL).find_map(|id| {
        let played = history[id]
            .reached_by
            .filter(|_| history[id].chosen_by == Some(Controller::Strategy))?;
        history[played.from]
            .evaluation
            .advice
            .known()
            .filter(|advice| advice.rule == Some(played.rule))
    })
}
