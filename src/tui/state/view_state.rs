//! The open view, and what is selected in each of its panes.

use rustc_hash::FxHashMap;

use super::holes::TableRow;
use super::move_order::MoveOrder;
use super::rounds::{RoundCursor, Selected};
use super::trees::Trees;
use crate::analysis::Positions;
use crate::analysis::fixed_points::FixedPoints;
use crate::board::Turn;
use crate::game::NonTerminal;
use crate::program::Machine;
use crate::session::{Description, NodeId, Session};
use crate::tui::listing::Listing;
use crate::tui::sheet::Cursor;
use crate::tui::views::{Pane, View};

const FIRST_DEPTH: u32 = 3;

/// Where the user is in the tour.
pub(in crate::tui) struct LessonProgress {
    pub(in crate::tui) number: usize,
    pub(in crate::tui) is_done: bool,
    /// These get their room first, and the others are dimmed.
    pub(in crate::tui) panes: &'static [Pane],
}

pub(in crate::tui) struct ViewState {
    pub(in crate::tui) view: View,
    pub(in crate::tui) focus: Pane,
    pub(in crate::tui) is_zoomed: bool,
    pub(in crate::tui) hides_values: bool,
    pub(in crate::tui) rounds: RoundCursor,
    /// Where the tree of plays is cut.
    pub(in crate::tui) depth: u32,
    pub(in crate::tui) trees: Trees,
    /// A program's source.
    pub(in crate::tui) listing: Option<Listing>,
    /// The same without edits, for the Holes view.
    pub(in crate::tui) unedited: Option<Listing>,
    /// How far `←` and `→` have turned the option of the selected open entry.
    pub(in crate::tui) option_offset: isize,
    pub(in crate::tui) filled: Option<Listing>,
    pub(in crate::tui) lesson: Option<LessonProgress>,
    /// Those that the board has, each with its main pane.
    views: Vec<(View, Pane)>,
    cursors: FxHashMap<Pane, Cursor>,
    /// The position and statement for which the selections were made.
    shown: Option<(NodeId, Option<u64>)>,
    /// Until the user selects a move, the selection goes to the strategy's as soon as that is known.
    follows_the_strategy: bool,
    /// The selection is about to jump to the strategy's move, so its preview would only flicker.
    pub(in crate::tui) awaits_advice: bool,
}

impl ViewState {
    pub(in crate::tui) fn new(session: &Session, view: View) -> Self {
        let mut state = ViewState {
            view,
            focus: Pane::Moves,
            is_zoomed: false,
            hides_values: Description::of(&**session.board()).is_puzzle(),
            rounds: RoundCursor::default(),
            depth: FIRST_DEPTH,
            trees: Trees::default(),
            listing: None,
            unedited: None,
            option_offset: 0,
            filled: None,
            lesson: None,
            views: Vec::new(),
            cursors: FxHashMap::default(),
            shown: None,
            follows_the_strategy: true,
            awaits_advice: false,
        };
        state.take_in_game(session);
        state.show(view);
        state
    }

    /// For a game that was edited or read again. Its file may even be of another kind now.
    pub(in crate::tui) fn take_in_game(&mut self, session: &Session) {
        self.listing = session.board().program().map(|program| Listing::of(program.text()));
        self.unedited = session.what_if().board().program().map(|it| Listing::of(it.text()));
        self.select(Pane::Tables, session.what_if().attempts().count());
        (self.shown, self.rounds.atom, self.trees, self.option_offset) = Default::default();
        let with_main = |view: View| Some((view, view.main_pane(&**session.board())?));
        self.views = View::ALL.into_iter().filter_map(with_main).collect();
        if !self.views().contains(&self.view) {
            self.show(View::Play);
        }
    }

    pub(in crate::tui) fn views(&self) -> Vec<View> {
        self.views.iter().map(|it| it.0).collect()
    }

    pub(in crate::tui) fn main_pane(&self) -> Pane {
        self.views.iter().find(|it| it.0 == self.view).map_or(Pane::Moves, |it| it.1)
    }

    /// Whether the tour speaks of `pane`; `None` outside the tour.
    pub(in crate::tui) fn is_taught(&self, pane: Pane) -> Option<bool> {
        self.lesson.as_ref().map(|lesson| lesson.panes.contains(&pane))
    }

    pub(in crate::tui) fn show(&mut self, view: View) {
        (self.view, self.is_zoomed) = (view, false);
        self.focus = self.main_pane();
    }

    pub(in crate::tui) fn cursor(&self, pane: Pane) -> Cursor {
        self.cursors.get(&pane).copied().unwrap_or_default()
    }

    pub(in crate::tui) fn set_cursor(&mut self, pane: Pane, cursor: Cursor) {
        self.cursors.insert(pane, cursor);
    }

    /// As the user does it, in the focused pane.
    pub(in crate::tui) fn move_cursor(&mut self, cursor: Cursor) {
        self.set_cursor(self.focus, cursor);
        match self.focus {
            Pane::Approximants => self.rounds.atom = 0,
            Pane::FixedPoints => _ = self.cursors.remove(&Pane::Changed),
            Pane::Tables => self.option_offset = 0,
            Pane::Moves => self.follows_the_strategy = false,
            _ => {}
        }
    }

    pub(in crate::tui) fn selected(&self, pane: Pane) -> usize {
        self.cursor(pane).selected
    }

    pub(in crate::tui) fn select(&mut self, pane: Pane, index: usize) {
        self.cursors.entry(pane).or_default().selected = index;
    }

    pub(in crate::tui) fn shows_preview(&self) -> bool {
        self.view == View::Play && !self.hides_values
    }

    /// The strategy's move, unless winners are hidden.
    pub(in crate::tui) fn advised_move(&self, session: &Session) -> Option<usize> {
        session.node().evaluation.advice.known().filter(|_| !self.hides_values)?.option()
    }

    pub(in crate::tui) fn move_order(&self, session: &Session) -> MoveOrder {
        MoveOrder::new(self.advised_move(session))
    }

    pub(in crate::tui) fn selected_move(&self, session: &Session) -> Option<usize> {
        let place = self.selected(Pane::Moves).min(session.move_count().checked_sub(1)?);
        Some(self.move_order(session).move_at(place))
    }

    pub(in crate::tui) fn round(&self, session: &Session) -> u32 {
        self.rounds.round(session)
    }

    /// In a pane that lists the non-terminals. `None` in a game without any.
    pub(in crate::tui) fn non_terminal(
        &self,
        session: &Session,
        pane: Pane,
    ) -> Option<NonTerminal> {
        let nearby = session.nearby();
        let within = |rows: usize| Some(self.selected(pane).min(rows.checked_sub(1)?));
        match pane {
            Pane::Definitions => within(nearby.written_rows()).map(|row| nearby.written_at(row)),
            _ => within(nearby.rows()).map(|row| nearby.at(row)),
        }
    }

    pub(in crate::tui) fn approximant(&self, session: &Session) -> Option<Selected> {
        Some(self.rounds.cell(session, self.non_terminal(session, Pane::Approximants)?))
    }

    pub(in crate::tui) fn table_row<'a>(&self, session: &'a Session) -> Option<TableRow<'a>> {
        TableRow::all(session).get(self.selected(Pane::Tables)).copied()
    }

    pub(in crate::tui) fn fixed_points<'a>(
        &self,
        session: &'a Session,
    ) -> Option<(&'a Positions, &'a FixedPoints)> {
        let studies = session.studies();
        Some((studies.positions.get().known()?, studies.fixed_points.get().known()?))
    }

    /// The position that is selected in Trees, Region or Rounds, if the view lists positions.
    pub(in crate::tui) fn inspected<'a>(&'a self, session: &'a Session) -> Option<&'a Turn> {
        let (main, trees) = (self.main_pane(), &self.trees);
        let position = match main {
            Pane::Plays => trees.plays.as_ref()?.back_from(self.selected(main)).next()?.position,
            Pane::Places => *trees.region.as_ref()?.items.get(self.selected(main))?,
            Pane::FixedPoints => {
                let (_, found) = self.fixed_points(session)?;
                let round = self.selected(main).min(found.rounds.len() - 1);
                *found.changed(round).get(self.selected(Pane::Changed))?
            }
            _ => return None,
        };
        Some(&trees.plays.as_ref()?.tree().all.get(position)?.turn)
    }

    /// Brings the selections up to date with the session. A tree opens to about `room` nodes.
    pub(in crate::tui) fn follow(&mut self, session: &Session, room: usize) {
        let history = session.history();
        let current = (history.current(), session.machine().map(Machine::steps));
        if self.shown.replace(current) != Some(current) {
            self.follow_the_position(session);
        }
        self.awaits_advice =
            self.follows_the_strategy && session.node().evaluation.advice.is_pending();
        if self.follows_the_strategy {
            let recorded = history.next().and_then(|next| history[next].reached_by);
            let index = recorded.map(|played| played.rule).or(self.advised_move(session));
            self.select(Pane::Moves, self.move_order(session).place_of(index.unwrap_or(0)));
        }
        let has_box = self.approximant(session).is_some_and(|it| it.atom().is_some());
        for pane in self.trees.grow(session, has_box, room) {
            self.cursors.remove(&pane);
        }
        self.list_the_filling(session);
    }

    fn follow_the_position(&mut self, session: &Session) {
        self.follows_the_strategy = true;
        if let Some((listing, machine)) = self.listing.as_ref().zip(session.machine()) {
            self.select(Pane::Source, listing.item_of(machine.line()));
            self.select(Pane::Calls, 0);
        }
        let Some(x) = session.position().leftmost() else { return };
        let is_reordered = session.nearby().near().len() > 0;
        if is_reordered || self.view != View::Rounds {
            self.select(Pane::Approximants, session.nearby().row_of(x));
            self.rounds.atom = 0;
        }
        if is_reordered && self.view != View::WhatIf {
            self.select(Pane::Grammar, session.what_if().place_of_first_rule(x));
        }
    }

    /// A filled program opens at its first change.
    fn list_the_filling(&mut self, session: &Session) {
        let Some(filled) = session.filled() else { return self.filled = None };
        if self.filled.is_none() {
            let listing = Listing::of(&filled.text);
            let first = filled.changes.first().map_or(0, |it| listing.item_of(it.after.start + 1));
            self.filled = Some(listing);
            self.select(Pane::Filled, first);
        }
    }
}
