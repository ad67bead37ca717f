//! The tree of moves, with variations indented.

use super::{Scene, parts};
use crate::session::NodeId;
use crate::tui::row::Row;
use crate::tui::sheet::{Selection, Sheet};
use crate::tui::theme::{Ink, badge};

const DEEPEST_INDENT: usize = 6;
const NUMBER_WIDTH: usize = 4;
/// About what the three lines of an entry hold. To spell a longer form would slow every frame.
const MOST_SYMBOLS: usize = 48;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let history = scene.session.history();
    let outline = history.outline();
    let current = outline.iter().position(|&(id, _)| id == history.current());
    let len = outline.len();
    let sheet = Sheet::paragraphs(len, move |index| entry(scene, outline[index]));
    sheet.selection(Selection::Always).anchor(current)
}

fn entry(scene: Scene, (id, depth): (NodeId, usize)) -> Vec<Row> {
    let history = scene.session.history();
    let guides = |last: &str| {
        let guides = "│ ".repeat(depth.clamp(1, DEEPEST_INDENT) - 1) + last;
        scene.row().when(depth > 0, |row| row.with(guides, Ink::Faint))
    };
    let width = scene.width.saturating_sub(guides("│ ").width());
    let mut lines = the_move(scene, id).wrap_within(width, NUMBER_WIDTH + 2, 3);
    if !history.comment(id).is_empty() {
        let comment =
            scene.row().pad_to(NUMBER_WIDTH).with(format!("“{}”", history.comment(id)), Ink::Lit);
        lines.extend(comment.wrap(width, NUMBER_WIDTH));
    }
    let guide =
        |at: usize| guides(if at == 0 && history.opens_variation(id) { "├ " } else { "│ " });
    lines.into_iter().enumerate().map(|(at, line)| guide(at).then(line)).collect()
}

fn the_move(scene: Scene, id: NodeId) -> Row {
    let history = scene.session.history();
    let node = &history[id];
    let Some(played) = node.reached_by else {
        if node.stage.stretch.is_some() {
            return scene.row().faint("from").pad_to(NUMBER_WIDTH + 2).plain("main()");
        }
        let form = node.stage.position.form();
        let shown = parts::form(scene.theme, scene.game, &form[..form.len().min(MOST_SYMBOLS)]);
        let row = scene.row().faint("from").pad_to(NUMBER_WIDTH + 2).then(shown);
        return row.when(form.len() > MOST_SYMBOLS, |row| row.faint(" …"));
    };
    let from = &history[played.from].stage;
    let number = scene.row().faint(format!("{}. ", node.ply)).pad_to(NUMBER_WIDTH);
    let mover = from.mover(scene.game).into_iter();
    let row = mover.fold(number, |row, mover| row.with(badge(mover), Ink::Of(mover)).plain(" "));
    let row = match (from.program_turn(), from.position.leftmost()) {
        (Some(turn), _) => {
            let (machine, option) = (turn.machine(), played.rule);
            row.plain(machine.option_label(option))
                .faint(format!("  :{}", machine.option_line(option)))
        }
        (None, Some(x)) => {
            let row = row.then(parts::rule(scene.theme, scene.game, x, played.rule));
            parts::with_line(row, scene.game, x, played.rule)
        }
        (None, None) => row,
    };
    let row = row.when(history.opens_variation(id), |row| row.faint("  instead"));
    let is_flagged = !scene.explorer.hides_values && history.is_blunder(id);
    let row = row.when(is_flagged, |row| row.with("  ?? loses", Ink::Alert));
    match node.stage.outcome(scene.game) {
        Some(winner) if !is_flagged => row.plain("  ").then(parts::wins(scene.theme, winner)),
        _ => row.when(node.circle.is_some(), |row| row.faint("  ↺ again")),
    }
}
