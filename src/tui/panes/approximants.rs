//! Non-terminals by rounds, and the equation of the selected cell.

use std::collections::VecDeque;

use super::formula::{self, Marks};
use super::parts;
use super::scene::Scene;
use crate::algebra::Formula;
use crate::export::rounds;
use crate::game::{NonTerminal, Player, Symbol};
use crate::solve::formulas::Reduction;
use crate::tui::command::{Command, Rounds};
use crate::tui::row::Row;
use crate::tui::sheet::{Selection, Sheet};
use crate::tui::state::Selected;
use crate::tui::theme::Ink;
use crate::tui::views::{Pane, View};

/// Columns are measured on a block of this many rows, the one that holds the selection.
const MEASURED: usize = 24;
const GAP: usize = 3;
const WIDEST_NAME: usize = 18;
const NARROWEST_COLUMN: usize = 14;

#[derive(Clone, Copy)]
struct Column {
    round: u32,
    width: usize,
}

pub(super) fn sheet(scene: Scene) -> Sheet {
    let Some(selected) = scene.state.approximant(scene.session) else {
        return Sheet::text(scene.aside("This game has no non-terminal, and so no equation."));
    };
    let nearby = scene.session.nearby();
    let all = 0..nearby.rows();
    let rows = all.clone().skip(nearby.row_of(selected.x) / MEASURED * MEASURED).take(MEASURED);
    let block: Vec<_> = rows.map(|row| nearby.at(row)).collect();
    let name = move |x| parts::owned(scene.theme, scene.game, x);
    let name_width = block
        .iter()
        .map(|&x| name(x).width())
        .max()
        .unwrap_or(0)
        .min(WIDEST_NAME.max(scene.width / 4));
    let columns = columns(scene, &block, selected.round, scene.width.saturating_sub(name_width));
    let head = [status(scene), vec![heading(scene, &columns, name_width, selected.round)]].concat();
    let foot = equation(scene, &selected, scene.height.saturating_sub(head.len() + all.len()));
    let row = move |index: usize| {
        let x = nearby.at(index);
        let cells = columns
            .iter()
            .map(|column| cell(scene, x, column.round, column.width).pad_to(column.width));
        cells.fold(name(x).fit(name_width), |row, cell| row.plain(" ".repeat(GAP)).then(cell))
    };
    let (game, order) = (scene.session.game().clone(), nearby.clone());
    let sheet = Sheet::list(all.len(), row).selection(Selection::Always).head(head).foot(foot);
    sheet.note(note(scene)).texts(move |row| game.spell_non_terminal(order.at(row)).into_owned())
}

pub(super) fn note(scene: Scene) -> Row {
    let (rounds, round) = (scene.session.rounds(), scene.round());
    let (approximants, last) = (rounds.approximants(), rounds.approximants().last_round());
    let progress = match (approximants.is_complete(), rounds.stopped()) {
        (true, _) if round == last => format!("round {round} is the fixed point"),
        (true, _) => format!("round {round} of {last}"),
        (false, Some(_)) => format!("round {round} of the first {last}"),
        (false, None) => format!("round {round} · computing {}…", last + 1),
    };
    let is_reduced = approximants.reduction() == Reduction::Subsumed;
    scene.row().when(is_reduced, |row| row.with("reduced", Ink::Lit).faint(" · ")).faint(progress)
}

fn status(scene: Scene) -> Vec<Row> {
    let rounds = scene.session.rounds();
    let Some(why) = rounds.stopped() else { return winning_round(scene) };
    let offer = match rounds.approximants().reduction() {
        Reduction::Exact => " `>` goes on, and `=` shows reduced formulas.",
        Reduction::Subsumed => " `>` goes on.",
    };
    let stopped = format!("Stopped in round {}: {why}.", rounds.approximants().last_round() + 1);
    scene.row().with(stopped, Ink::Lit).keyed(offer, Ink::Plain).wrap(scene.width, 0)
}

fn winning_round(scene: Scene) -> Vec<Row> {
    let is_wanted = scene.state.view == View::Rounds
        && scene.session.turn().is_some()
        && scene.state.lesson.is_none()
        && !scene.state.hides_values;
    let sentence = match scene.session.node().evaluation.winning_round.known().filter(|_| is_wanted)
    {
        Some(Some(round)) => {
            format!("Round {round} is the winning round: the first to show refuter's win.")
        }
        Some(None) => {
            "No round shows a win of refuter's from this position, so prover wins.".to_owned()
        }
        None => return Vec::new(),
    };
    vec![scene.row().faint(sentence)]
}

/// The selected round and as many of its neighbours as fit, earlier ones first.
fn columns(scene: Scene, block: &[NonTerminal], selected: u32, mut room: usize) -> Vec<Column> {
    let last = scene.session.rounds().approximants().last_round();
    let whole = room;
    let mut claim = |round: u32, most: usize| {
        let cells = block.iter().map(|&x| cell(scene, x, round, most).width());
        let wanted = cells.max().unwrap_or(0).max(round.to_string().len() + 2);
        let width = wanted.min(room.saturating_sub(GAP));
        let is_worth_it = round == selected || width >= wanted.min(NARROWEST_COLUMN);
        room = room.saturating_sub(if is_worth_it { width + GAP } else { 0 });
        is_worth_it.then_some(Column { round, width })
    };
    let mut columns: VecDeque<_> = claim(selected, whole * 3 / 5).into_iter().collect();
    let (mut earlier, mut later) =
        ((0..selected).rev().peekable(), (selected + 1..=last).peekable());
    let (mut grows_left, mut grows_right) = (true, true);
    while grows_left || grows_right {
        let left = earlier.next_if(|_| grows_left).and_then(|round| claim(round, whole / 2));
        let right = later.next_if(|_| grows_right).and_then(|round| claim(round, whole / 2));
        (grows_left, grows_right) = (left.is_some(), right.is_some());
        left.inspect(|&column| columns.push_front(column));
        columns.extend(right);
    }
    let is_cut = |column: &&mut Column| column.round == selected && column.width >= whole * 3 / 5;
    columns.iter_mut().filter(is_cut).for_each(|column| column.width += room);
    columns.into()
}

fn heading(scene: Scene, columns: &[Column], name_width: usize, selected: u32) -> Row {
    let row = scene.state.selected(Pane::Approximants);
    let label =
        scene.row().when(name_width > 5, |row| row.faint("round")).pad_to(name_width + GAP - 1);
    let numbers = columns.iter().map(|&Column { round, width }| {
        let number = match round == selected {
            true => scene.row().with(format!("▸{round}◂"), Ink::Strong),
            false => scene.row().faint(format!(" {round}")),
        };
        number.pad_to(width + GAP).on_click(Command::Rounds(Rounds::Cell { row, round, atom: 0 }))
    });
    numbers.fold(label, Row::then).split_at(scene.width).0
}

fn cell(scene: Scene, x: NonTerminal, round: u32, width: usize) -> Row {
    spelt(scene, x, round, 0, width)
}

fn spelt(scene: Scene, x: NonTerminal, round: u32, from: usize, width: usize) -> Row {
    let approximants = scene.session.rounds().approximants();
    let before = round.checked_sub(1).map(|before| approximants.formula(before, x));
    let row = scene.session.nearby().row_of(x);
    let is_selected = round == scene.round() && row == scene.state.selected(Pane::Approximants);
    let click = |atom| Command::Rounds(Rounds::Cell { row, round, atom });
    let selected = is_selected.then_some(scene.state.rounds.atom);
    let fades = round != scene.round();
    let marks = Marks { before: before.as_ref(), fades, selected, from, click: Some(&click) };
    formula::marked(scene, &approximants.formula(round, x), &marks, width)
}

/// The rules as an equation, then with the round before put in, then the result.
fn equation(scene: Scene, selected: &Selected, room: usize) -> Vec<Row> {
    let &Selected { x, round, .. } = selected;
    let marked = rounds::legend(scene.game.goal).map(|(mark, meaning)| {
        scene.row().with(mark, Ink::Of(Player::Refuter)).faint(format!(" {meaning}  "))
    });
    let legend = scene
        .row()
        .with("+", Ink::Lit)
        .faint(" new  ")
        .then(marked.unwrap_or(scene.row()))
        .plain(";")
        .faint(" then");
    let name = parts::non_terminal(scene.theme, scene.game, x).clip(WIDEST_NAME).plain(" = ");
    let equals = scene.row().pad_to(name.width() - 2).plain("= ");
    // Rows beyond the three that are always there go to the result, and then to the middle line.
    let spare = room.saturating_sub(4);
    let lines = |start: &Row, text: Row, remark: String, count: usize| {
        let row = start.clone().then(text);
        if row.width() + remark.len() + 2 <= scene.width {
            return vec![row.against(scene.row().faint(remark), scene.width)];
        }
        row.wrap_within(scene.width, name.width(), count)
    };
    let budget = scene.width * (spare + 1);
    let from =
        first_atom_in_view(selected, scene.state.rounds.atom, budget.saturating_sub(name.width()));
    let result =
        lines(&equals, spelt(scene, x, round, from, budget), format!("round {round}"), spare + 1);
    let spare = spare + 1 - result.len();
    let put_in = match round.checked_sub(1) {
        Some(before) => {
            let value = |y| {
                operand(scene, &scene.session.rounds().approximants().formula(before, y), budget)
            };
            lines(
                &equals,
                right_side(scene, x, budget, &value),
                format!("round {before} put in"),
                spare + 1,
            )
        }
        None => vec![scene.row().pad_to(name.width()).faint("Round 0 ignores the rules.")],
    };
    let variable = |y| parts::non_terminal(scene.theme, scene.game, y);
    let rules = lines(
        &name,
        right_side(scene, x, budget, &variable),
        "its rules".to_owned(),
        spare + 2 - put_in.len(),
    );
    [vec![scene.divider(legend)], rules, put_in, result].concat()
}

/// Where to start spelling so that the selected box shows within `width`.
fn first_atom_in_view(selected: &Selected, atom: usize, width: usize) -> usize {
    let boxes = selected.formula.clauses().flat_map(|clause| clause.boxes()).take(atom + 1);
    let (mut page, mut used) = (0, 0);
    for (at, named) in boxes.enumerate() {
        let size = named.label().chars().count() + named.tag().chars().count() + 7;
        used += size;
        if used > width {
            (page, used) = (at, size);
        }
    }
    page
}

fn operand(scene: Scene, formula: &Formula, width: usize) -> Row {
    let spelt = formula::plain(scene, formula, width);
    if formula.boxes().len() > 1 { scene.row().faint("(").then(spelt).faint(")") } else { spelt }
}

/// The rules of `x` joined by its owner's connective, with `;` for composition.
fn right_side(
    scene: Scene,
    x: NonTerminal,
    width: usize,
    value: &dyn Fn(NonTerminal) -> Row,
) -> Row {
    let connective = if scene.game.grammar.owner(x) == Player::Refuter { " ∨ " } else { " ∧ " };
    let mut row = scene.row();
    for (at, rule) in scene.game.grammar.rules(x).iter().enumerate() {
        row = row
            .when(at > 0, |row| row.faint(connective))
            .when(rule.is_empty(), |row| row.plain("[ε]"));
        let is_letter = |symbol: &Symbol| symbol.non_terminal().is_none();
        for (at, factor) in rule.chunk_by(|a, b| is_letter(a) && is_letter(b)).enumerate() {
            let word = || {
                scene.row().plain("[").then(parts::form(scene.theme, scene.game, factor)).plain("]")
            };
            row = row
                .when(at > 0, |row| row.faint(";"))
                .then(factor[0].non_terminal().map_or_else(word, value));
            if row.width() > width {
                return row.clip(width);
            }
        }
    }
    row
}
