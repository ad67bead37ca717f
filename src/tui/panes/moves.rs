//! The moves on offer, with who wins after each. A move may wrap; its value is never cut.

use super::scene::Scene;
use super::{parts, preview};
use crate::game::NonTerminal;
use crate::session::Controller;
use crate::tui::row::Row;
use crate::tui::sheet::{Selection, Sheet};
use crate::tui::state::MoveOrder;
use crate::tui::theme::{Ink, badge};

/// Columns are as wide as the first so many moves need.
const MEASURED: usize = 32;
/// With less room beside its value, a move has the row to itself.
const NARROWEST_MOVE: usize = 10;
/// What the words of a mark take.
const MARK_WIDTH: usize = 16;
/// About what a number, a value and a star take.
const VALUE_WIDTH: usize = 26;
const NARROW: usize = 50;
/// From this height of all panes on, a lasso gets its room before the lesser panes do.
const TALL: usize = 26;
const MOST_IN_VIEW: usize = 9;
const MOST_ROWS_A_MOVE: usize = 4;

pub(super) fn sheet(scene: Scene) -> Sheet {
    let Some(x) = scene.session.position().leftmost() else { return over(scene) };
    let table = Table::new(scene, scene.game.grammar.rules(x).len());
    let placed = move |row, rule| parts::with_line(row, scene.game, x, rule);
    let whole = move |rule| placed(parts::rule(scene.theme, scene.game, x, rule), rule);
    // The left side is in the border too, and is the first thing to go.
    let has_left_side = table.widest(&whole) <= table.room();
    let spelt = move |rule: usize| match has_left_side {
        true => whole(rule),
        false => placed(parts::right_side(scene.theme, scene.game, x, rule), rule),
    };
    let game = scene.session.game().clone();
    let order = table.order;
    table.sheet(spelt).note(note(scene, x)).texts(move |at| game.spell_rule(x, order.move_at(at)))
}

/// For a play that has ended.
pub(super) fn over(scene: Scene) -> Sheet {
    let winner = scene.session.outcome().map(|it| parts::wins(scene.theme, it).bold());
    let reason = scene.preview().map(|it| preview::rows(scene, it, scene.height.saturating_sub(1)));
    Sheet::text(winner.into_iter().chain(reason.into_iter().flatten()).collect())
}

/// The least and the most. Room for the usual number of moves and for the preview is kept from the
/// start, so that the pane holds still.
pub(super) fn rows_wanted(scene: Scene) -> (usize, usize) {
    let counts = scene.game.grammar.non_terminals().map(|x| scene.game.grammar.rules(x).len());
    let usual = counts.take(MEASURED).max().unwrap_or(0);
    let moves = usual.min(scene.height / 5).max(scene.session.move_count()).clamp(2, MOST_IN_VIEW);
    let turn = &scene.session.node().turn;
    let wraps = |&option: &usize| {
        turn.machine().is_some() && turn.label(option).len() + VALUE_WIDTH > scene.width
    };
    let wrapped = (0..scene.session.move_count().min(MOST_IN_VIEW)).filter(wraps).count();
    let most = wrapped + preview_height(scene).min(scene.height / 2);
    let least = (most - wrapped).min(scene.height / 4);
    if scene.session.board().ensure().is_some() && scene.height >= TALL {
        return ((moves + most).min(scene.height * 3 / 5), moves + most);
    }
    ((moves + least).min((scene.height * 2 / 5).max(2)), moves + most)
}

fn note(scene: Scene, x: NonTerminal) -> Row {
    let owner = scene.row().player(scene.game.grammar.owner(x));
    let name = parts::non_terminal(scene.theme, scene.game, scene.game.host(x, 0).0);
    let (picks, at) = match scene.game.is_helper(x) {
        true => (" picks within a rule of ", " in "),
        false => (" picks a rule for ", " at "),
    };
    let whole = owner.clone().faint(picks).then(name.clone());
    let place = scene.game.syntax().and_then(|_| scene.game.place(x, Some(0))).unwrap_or_default();
    let placed = |row: Row| row.when(!place.is_empty(), |row| row.faint(format!(" · {place}")));
    let short = owner.faint(at).then(name);
    let candidates = [placed(whole), placed(short.clone())];
    candidates.into_iter().find(|row| row.width() + 9 <= scene.width).unwrap_or(short)
}

/// With the line above it. Some room is kept while it is not known.
fn preview_height(scene: Scene) -> usize {
    let height = scene.preview().map_or(0, |it| preview::rows(scene, it, scene.height).len());
    if scene.state.shows_preview() { 1 + height.max(3) } else { 0 }
}

fn preview(scene: Scene, height: usize) -> Vec<Row> {
    if !scene.state.shows_preview() || height < 2 {
        return Vec::new();
    }
    let mut rows = vec![scene.divider(scene.row().faint("best play"))];
    rows.extend(scene.preview().into_iter().flat_map(|it| preview::rows(scene, it, height - 1)));
    rows.extend(parts::known(scene.theme, scene.session.studies().preview.get()).err());
    rows.resize(height, scene.row());
    rows
}

/// Numbered moves, each with its value and its mark.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    scene: Scene<'a>,
    count: usize,
    order: MoveOrder,
    value_width: usize,
    /// The strategy's move, and whether it wins.
    advised: Option<(usize, bool)>,
    /// Values name their winner by her badge alone.
    is_brief: bool,
}

impl<'a> Table<'a> {
    pub(super) fn new(scene: Scene<'a>, count: usize) -> Self {
        let advice = scene.session.node().evaluation.advice.known();
        let advised = advice.filter(|_| !scene.state.hides_values).and_then(|advice| {
            let wins = scene.session.turn() == Some(advice.winner());
            advice.option().filter(|_| wins || count > 1).zip(Some(wins))
        });
        let table = Table {
            scene,
            count,
            order: scene.state.move_order(scene.session),
            value_width: 0,
            advised,
            is_brief: false,
        };
        Table { value_width: table.widest(&|index| table.value(index)), ..table }
    }

    fn widest(self, row: &dyn Fn(usize) -> Row) -> usize {
        (0..self.count.min(MEASURED)).map(|index| row(index).width()).max().unwrap_or(0)
    }

    fn number_width(self) -> usize {
        self.count.to_string().len() + 1
    }

    /// The width that a move has beside its value and a bare mark.
    fn room(self) -> usize {
        self.scene.width.saturating_sub(self.number_width() + self.value_width + 4)
    }

    /// With brief values, if a narrow pane would otherwise cut its labels short.
    pub(super) fn fitted_to(self, label: &dyn Fn(usize) -> Row) -> Self {
        let is_brief = self.scene.width < NARROW && self.widest(label) > self.room();
        let table = Table { is_brief, ..self };
        Table { value_width: table.widest(&|index| table.value(index)), ..table }
    }

    pub(super) fn sheet(self, spelt: impl Fn(usize) -> Row + 'a) -> Sheet<'a> {
        let (scene, indent) = (self.scene, self.number_width());
        let widest = self.widest(&spelt);
        let has_words = widest + MARK_WIDTH <= self.room();
        let is_stacked = self.room() < widest.min(NARROWEST_MOVE);
        let width =
            if is_stacked { scene.width.saturating_sub(indent) } else { widest.min(self.room()) };
        let rows = move |index: usize, most: usize| {
            let mut rows = spelt(index).wrap_within(width, 2, most);
            let value =
                self.value(index).pad_to(self.value_width).then(self.mark(index, has_words));
            match is_stacked {
                true => rows.push(value),
                false => {
                    let room = width.min(scene.width.saturating_sub(indent + 2 + value.width()));
                    rows[0] = rows[0].clone().fit(room).plain("  ").then(value);
                }
            }
            let lead = |at| if at == 0 { self.number(index) } else { scene.row() }.pad_to(indent);
            rows.into_iter().enumerate().map(|(at, row)| lead(at).then(row)).collect::<Vec<_>>()
        };
        let height = |most| {
            (0..self.count.min(scene.height + 1)).map(|it| rows(it, most).len()).sum::<usize>()
        };
        let room = scene.height.saturating_sub(preview_height(scene).min(scene.height / 2));
        // Long moves are cut short before any move scrolls out of view.
        let most = [MOST_ROWS_A_MOVE, 2].into_iter().find(|&most| height(most) <= room);
        let most = most.unwrap_or(1);
        let below = scene.height.saturating_sub(height(most).min(room));
        let foot = preview(scene, below);
        let order = self.order;
        Sheet::paragraphs(self.count, move |place| rows(order.move_at(place), most))
            .selection(if scene.is_presented() { Selection::None } else { Selection::Always })
            .foot(foot)
    }

    /// `2 ○ refuter wins in 3 ★`, to stand beside a line of source.
    pub(super) fn tag(self, index: usize) -> Row {
        self.number(index).plain(" ").then(self.value(index)).then(self.mark(index, false))
    }

    /// Lit where it is a key that plays.
    fn number(self, index: usize) -> Row {
        let index = self.order.place_of(index);
        let is_key = index < 9 && self.scene.session.controller() == Some(Controller::User);
        self.scene
            .row()
            .with((index + 1).to_string(), if is_key { Ink::Accent } else { Ink::Faint })
    }

    fn value(self, index: usize) -> Row {
        let (scene, value) = (self.scene, &self.scene.session.node().evaluation.moves[index]);
        let whole = parts::value(scene.theme, value, 1);
        match value.winner.known() {
            _ if scene.state.hides_values => scene.row(),
            Some(&winner) if self.is_brief => {
                let rest = whole.split_at(scene.row().player(winner).width()).1;
                scene.row().with(badge(winner), Ink::Of(winner)).then(rest)
            }
            _ => whole,
        }
    }

    fn mark(self, index: usize, has_words: bool) -> Row {
        let (mark, words, ink) = match self.advised {
            Some((advised, true)) if advised == index => (" ★", " strategy", Ink::Lit),
            Some((advised, false)) if advised == index => (" ☆", " best defence", Ink::Faint),
            _ => return self.scene.row(),
        };
        self.scene.row().with(mark, ink).when(has_words, |row| row.with(words, ink))
    }
}
