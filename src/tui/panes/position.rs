//! The form, folded around its leftmost non-terminal, and what is known of it.

use super::{Scene, formula, parts};
use crate::game::{Player, Symbol, counted};
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::theme::{Ink, badge};

const LABEL_WIDTH: usize = 10;
/// What `… 10000` takes.
const FOLD_WIDTH: usize = 9;

/// A symbol with what stands below it: its owner, its attractor level, and its strategy's level.
#[derive(Clone)]
struct Column([Row; 4]);

impl Column {
    fn width(&self) -> usize {
        self.0.iter().map(Row::width).max().unwrap_or(0) + 1
    }

    fn bare(scene: Scene, top: Row) -> Column {
        Column([top, scene.row(), scene.row(), scene.row()])
    }
}

pub(super) fn sheet(scene: Scene) -> Sheet {
    let width = scene.width.saturating_sub(LABEL_WIDTH);
    let labelled = |label: &str, row: Row| scene.row().faint(label).pad_to(LABEL_WIDTH).then(row);
    let [form, owners, attractor, strategy] = folded(scene, width);
    let mut above = vec![labelled("form", form)];
    let mut below = vec![labelled("states", states(scene, width))];
    if scene.session.turn().is_some() {
        above.extend([labelled("owner", owners), labelled("attractor", attractor)]);
    }
    let winner = labelled("winner", winner(scene)).wrap(scene.width, LABEL_WIDTH);
    if strategy.width() > 0 && !strategy.text().trim().is_empty() && scene.height > 5 + winner.len()
    {
        above.push(labelled("strategy", strategy));
    }
    let room = scene.height.saturating_sub(above.len() + below.len() + winner.len()).max(1);
    if !scene.explorer.hides_values {
        let formula = labelled("formula", formula(scene, width * room));
        below.extend(formula.wrap_within(scene.width, LABEL_WIDTH, room));
    }
    Sheet::text([above, below, winner].concat()).note(note(scene))
}

/// For an audience: the form alone, in the middle.
pub(super) fn form_only(scene: Scene) -> Sheet {
    let [form, owners, ..] = folded(scene, scene.width);
    let width = form.width().max(owners.width());
    let rows = [form.bold(), owners].map(|row| row.pad_to(width).centred(scene.width));
    let margin = vec![scene.row(); scene.height.saturating_sub(1) / 2];
    Sheet::text(margin.into_iter().chain(rows).take(scene.height).collect()).note(note(scene))
}

fn note(scene: Scene) -> Row {
    match scene.session.node().ply {
        0 => scene.row(),
        ply => scene.row().faint(format!("after {}", counted(ply, "move"))),
    }
}

fn folded(scene: Scene, width: usize) -> [Row; 4] {
    let position = scene.session.position();
    let levels = scene.session.node().evaluation.levels.known();
    let mut levels = levels.filter(|_| !scene.explorer.hides_values).into_iter().flatten();
    let rest = position.rest().iter().take(width / 2 + 1).enumerate();
    let rest: Vec<_> =
        rest.map(|(at, &symbol)| column(scene, symbol, at == 0, levels.next().copied())).collect();
    let prefix = position.prefix().iter().take(width / 2 + 1);
    let ink = if position.rest().is_empty() { Ink::Strong } else { Ink::Faint };
    let letter = |&letter| {
        Column::bare(scene, scene.row().with(scene.game.spell(Symbol::Letter(letter)), ink))
    };
    let prefix: Vec<_> = prefix.map(letter).collect();
    // The prefix has a third of the width, or what the rest leaves.
    let wanted = |columns: &[Column]| columns.iter().map(Column::width).sum::<usize>();
    let room = (width / 3).max(width.saturating_sub(wanted(&rest)));
    let mut columns =
        within(scene, prefix, position.prefix().len(), room, |more| format!("{more} …"));
    columns.reverse();
    let room = (width + 1).saturating_sub(wanted(&columns));
    columns.extend(within(scene, rest, position.rest().len(), room, |more| format!("… {more}")));
    if columns.is_empty() {
        columns.push(Column::bare(scene, scene.row().plain("ε")));
    }
    [0, 1, 2, 3].map(|line| {
        let cell = |column: &Column| column.0[line].clone().pad_to(column.width());
        columns.iter().map(cell).fold(scene.row(), Row::then).split_at(width).0
    })
}

/// The first of `total` columns, as many as fit, and then a count of the others.
fn within(
    scene: Scene,
    mut columns: Vec<Column>,
    total: usize,
    room: usize,
    fold: fn(usize) -> String,
) -> Vec<Column> {
    if columns.len() == total && columns.iter().map(Column::width).sum::<usize>() <= room {
        return columns;
    }
    let mut used = FOLD_WIDTH;
    let fitting = columns.iter().take_while(|column| {
        used += column.width();
        used <= room
    });
    columns.truncate(fitting.count().max(1));
    if columns.len() < total {
        columns.push(Column::bare(scene, scene.row().faint(fold(total - columns.len()))));
    }
    columns
}

fn column(scene: Scene, symbol: Symbol, is_leftmost: bool, strategy_level: Option<u32>) -> Column {
    let ink = parts::symbol_ink(scene.game, symbol);
    let name = scene.row().with(scene.game.spell(symbol), ink).clip((scene.width / 2).max(8));
    let Some(x) = symbol.non_terminal() else { return Column::bare(scene, name) };
    let marked = || scene.row().with("▸", ink).then(name.clone()).with("◂", ink).bold();
    let under = |text: String, ink| scene.row().pad_to(usize::from(is_leftmost)).with(text, ink);
    let level = scene.session.ladder().attractor.level(x);
    Column([
        if is_leftmost { marked() } else { name.clone() },
        under(badge(scene.game.grammar.owner(x)).to_owned(), ink),
        under(level.map_or("∞".to_owned(), |level| level.to_string()), Ink::Plain),
        under(strategy_level.map(|level| level.to_string()).unwrap_or_default(), Ink::Plain),
    ])
}

fn states(scene: Scene, width: usize) -> Row {
    let position = scene.session.position();
    let remark = match (position.rest().is_empty(), scene.game.automaton.accepts(position.states()))
    {
        (true, true) => " accepted",
        (true, false) => " rejected",
        _ if position.states().is_empty() => " every run has died",
        _ if position.prefix().is_empty() => " before any letter",
        _ => " after the prefix",
    };
    let states = parts::states(scene.theme, scene.game, position.states(), width);
    let fits = states.width() + remark.len() <= width;
    states.when(fits, |row| row.faint(remark))
}

fn formula(scene: Scene, width: usize) -> Row {
    let (approximants, round) = (scene.session.rounds().approximants(), scene.explorer.round());
    let is_final = approximants.is_complete() && round == approximants.last_round();
    let when = scene.row().when(!is_final, |row| row.faint(format!("in round {round}: ")));
    match parts::known(scene.theme, scene.session.studies().formula.get()) {
        Ok(formula) if scene.session.turn().is_none() => {
            formula::plain(scene, formula, width).faint(" the word's box")
        }
        Ok(formula) => when.then(formula::plain(scene, formula, width)),
        Err(unknown) => unknown,
    }
}

fn winner(scene: Scene) -> Row {
    let evaluation = &scene.session.node().evaluation;
    if scene.explorer.hides_values && scene.session.turn().is_some() {
        return scene.row().keyed("hidden; `v` shows it", Ink::Faint);
    }
    let winner = match parts::known(scene.theme, evaluation.value.winner.get()) {
        Ok(&winner) => winner,
        Err(unknown) => return unknown,
    };
    let since = match (winner, evaluation.winning_level.known()) {
        _ if scene.session.turn().is_none() => String::new(),
        (Player::Refuter, Some(Some(level))) => format!(" from round {level} on"),
        (Player::Refuter, _) => String::new(),
        (Player::Prover, _) => " in every round".to_owned(),
    };
    scene.row().player(winner).bold().faint(since)
}
