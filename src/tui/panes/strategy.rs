//! Why the strategy made its last move, and what it remembers now.

use super::{Scene, parts};
use crate::game::Player;
use crate::session::{Advice, Controller};
use crate::strategy::{Memory, StrategyKind};
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;

const LABEL_WIDTH: usize = 10;
const MOST_DEADLINES: usize = 6;
/// How far back the strategy's last move is looked for.
const LONGEST_RECALL: usize = 100;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let advice = parts::known(scene.theme, scene.session.node().evaluation.advice.get());
    let last = last_move(scene).map(|last| ("last", last.reason.clone()));
    let (mut needed, mut extra) = (Vec::from_iter(last), Vec::new());
    let note = match advice {
        _ if scene.session.turn().is_none() && needed.is_empty() => {
            return Sheet::text(scene.aside("The strategy has made no move in this play."));
        }
        _ if scene.session.turn().is_none() => scene.row(),
        Err(unknown) => {
            needed.push(("next", unknown.text()));
            scene.row()
        }
        Ok(advice) => {
            extra.extend(
                advice
                    .memory
                    .as_ref()
                    .and_then(Memory::handover)
                    .map(|handover| ("note", handover)),
            );
            extra.push(("next", news(&advice.reason, last_move(scene)).to_owned()));
            if last_move(scene).is_none() {
                needed.extend(extra.pop());
            }
            extra.splice(..0, memory(scene, advice));
            kind(scene, advice)
        }
    };
    Sheet::text(fitted(scene, &needed, &extra)).note(note)
}

/// `reason` without its first sentence, if the reason for the `last` move opens with the same.
fn news<'r>(reason: &'r str, last: Option<&Advice>) -> &'r str {
    let is_repeat = |&(first, _): &(&str, _)| last.is_some_and(|it| it.reason.starts_with(first));
    reason.split_once(". ").filter(is_repeat).map_or(reason, |(_, rest)| rest)
}

pub(super) fn memory_only(scene: Scene) -> Sheet {
    match parts::known(scene.theme, scene.session.node().evaluation.advice.get()) {
        Ok(advice) => {
            Sheet::text(fitted(scene, &memory(scene, advice), &[])).note(kind(scene, advice))
        }
        Err(unknown) => Sheet::text(vec![unknown]),
    }
}

/// All of `needed`, in columns if that fits, and as much of `extra` as there is room for.
fn fitted(scene: Scene, needed: &[(&str, String)], extra: &[(&str, String)]) -> Vec<Row> {
    let set = |(label, text): &(&str, String), indent: usize| {
        let label = scene.row().faint(label).faint(if indent == 0 { ": " } else { "" });
        parts::quoting(label.pad_to(indent), text).wrap_within(
            scene.width,
            indent,
            4 * scene.height,
        )
    };
    let all =
        |indent| needed.iter().flat_map(|paragraph| set(paragraph, indent)).collect::<Vec<_>>();
    let indent = if all(LABEL_WIDTH).len() <= scene.height { LABEL_WIDTH } else { 0 };
    let mut rows = all(indent);
    for more in extra.iter().map(|paragraph| set(paragraph, indent)) {
        if rows.len() + more.len() <= scene.height {
            rows.extend(more);
        }
    }
    rows
}

fn kind(scene: Scene, advice: &Advice) -> Row {
    let Some(memory) = &advice.memory else { return scene.row() };
    let kind = match advice.winner {
        Player::Refuter if memory.handover().is_some() => StrategyKind::Pushdown.to_string(),
        Player::Refuter => scene.session.strategy().to_string(),
        Player::Prover => "positional".to_owned(),
    };
    scene.row().player(advice.winner).faint(format!(" · {kind}"))
}

/// `promise [b]` and `deadlines Y 2, X 1`.
fn memory(scene: Scene, advice: &Advice) -> Vec<(&'static str, String)> {
    let Some(memory) = &advice.memory else { return Vec::new() };
    let deadlines = scene.session.node().evaluation.deadlines.known();
    if deadlines.is_some_and(Vec::is_empty) && scene.session.turn().is_some() {
        return vec![("memory", "none: the position says enough".to_owned())];
    }
    let labelled = |item: String| match item.strip_prefix("promise ") {
        Some(boxes) => ("promise", format!("to end in {boxes}")),
        None => ("memory", item),
    };
    let mut items: Vec<_> = memory.describe(scene.game).into_iter().map(labelled).collect();
    let symbols = scene.session.position().rest().iter().zip(deadlines.into_iter().flatten());
    let mut deadlines: Vec<_> = (symbols.filter(|(symbol, _)| symbol.non_terminal().is_some()))
        .map(|(&symbol, deadline)| format!("{} {deadline}", scene.game.spell(symbol)))
        .take(MOST_DEADLINES + 1)
        .collect();
    deadlines.iter_mut().skip(MOST_DEADLINES).for_each(|more| *more = "…".to_owned());
    items.extend((!deadlines.is_empty()).then(|| ("deadlines", deadlines.join(", "))));
    items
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
