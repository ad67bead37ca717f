//! A session as it is looked at: the view, the focus, what is selected and what is unfolded.

mod arrangement;
mod availability;
mod navigation;
mod playing;
mod rounds;
mod search;
mod trees;
mod what_if;

use std::time::Instant;

use arrangement::Arrangement;
use ratatui::layout::Rect;
pub(super) use rounds::Selected;
use rustc_hash::FxHashMap;
use search::Search;
use trees::Trees;

use super::autoplay::Autoplay;
use super::command::Command;
use super::keymap::Scope;
use super::listing::Listing;
use super::notice::Notice;
use super::sheet::Cursor;
use super::theme::Theme;
use super::tour;
use super::views::Pane;
use super::views::View;
use crate::program::Machine;
use crate::session::{Description, NodeId, Session, Study, Wish};

const FIRST_DEPTH: u32 = 3;

pub(super) struct Explorer {
    pub(super) session: Session,
    pub(super) view: View,
    pub(super) focus: Pane,
    zoomed: bool,
    /// Where the panes were last drawn.
    pub(super) area: Rect,
    /// How they were last drawn, which decides how their text wraps.
    pub(super) theme: Theme,
    arrangement: Arrangement,
    cursors: FxHashMap<Pane, Cursor>,
    /// `None` follows the rounds as they finish.
    round: Option<u32>,
    /// Which of the boxes in the selected approximant is selected, counted as they are written.
    pub(super) atom: usize,
    /// Where the tree of plays is cut.
    pub(super) depth: u32,
    pub(super) trees: Trees,
    /// A program's source.
    pub(super) listing: Option<Listing>,
    pub(super) filled: Option<Listing>,
    search: Search,
    pub(super) hides_values: bool,
    pub(super) autoplay: Autoplay,
    pub(super) tour: Option<tour::Progress>,
    /// The position for which the selections were made.
    shown: Option<(NodeId, Option<u64>)>,
}

impl Explorer {
    pub(super) fn new(mut session: Session, view: View) -> Explorer {
        // A program without a choice would open at its end.
        if session.machine().is_some() && session.turn().is_none() && session.history().len() == 1 {
            session.wish(Wish::Rewind);
        }
        Explorer {
            focus: view.main_pane(session.game().program().is_some()),
            listing: session.game().program().map(|program| Listing::of(program.text())),
            arrangement: Arrangement::of(session.game()),
            hides_values: Description::of(session.game()).is_puzzle(),
            session,
            view,
            zoomed: false,
            area: Rect::new(0, 0, 80, 20),
            theme: Theme::default(),
            cursors: FxHashMap::default(),
            round: None,
            atom: 0,
            depth: FIRST_DEPTH,
            trees: Trees::default(),
            filled: None,
            search: Search::default(),
            autoplay: Autoplay::default(),
            tour: None,
            shown: None,
        }
    }

    pub(super) fn is_program(&self) -> bool {
        self.listing.is_some()
    }

    fn main_pane(&self) -> Pane {
        self.view.main_pane(self.is_program())
    }

    pub(super) fn is_zoomed(&self) -> bool {
        self.zoomed
    }

    pub(super) fn cursor(&self, pane: Pane) -> Cursor {
        self.cursors.get(&pane).copied().unwrap_or_default()
    }

    pub(super) fn set_cursor(&mut self, pane: Pane, cursor: Cursor) {
        self.cursors.insert(pane, cursor);
    }

    pub(super) fn selected(&self, pane: Pane) -> usize {
        self.cursor(pane).selected
    }

    fn select(&mut self, pane: Pane, index: usize) {
        self.cursors.entry(pane).or_default().selected = index;
    }

    pub(super) fn scopes(&self) -> Vec<Scope> {
        use Scope::*;
        let lesson = self.tour.as_ref().is_some_and(tour::Progress::is_done).then_some(Lesson);
        let stepping = (self.is_program() && self.view != View::Rounds).then_some(Stepping);
        let always = [Play, Rounds, Panes, Lists, Views, Files, General];
        lesson.into_iter().chain([Pane(self.focus)]).chain(stepping).chain(always).collect()
    }

    /// The scopes whose keys the hint bar offers, in the order in which it does.
    pub(super) fn hinted_scopes(&self) -> Vec<Scope> {
        let mut scopes = self.scopes();
        let is_lesson = |scope: &Scope| *scope == Scope::Lesson;
        match self.focus {
            _ if matches!(self.view, View::Play | View::Present)
                && self.focus != Pane::Approximants =>
            {
                scopes.sort_by_key(|scope| {
                    (!is_lesson(scope), *scope != Scope::Stepping, *scope != Scope::Play)
                });
            }
            _ if self.view == View::Contracts => scopes.retain(|&scope| scope != Scope::Play),
            _ => scopes.retain(|scope| !matches!(scope, Scope::Play | Scope::Stepping)),
        }
        scopes
    }

    /// Autoplay only runs while `is_watched`. Returns the news of a change or a search.
    pub(super) fn update(&mut self, now: Instant, is_watched: bool) -> Option<Notice> {
        if self.autoplay.rings(now) {
            self.autoplay_step();
        }
        self.session.update();
        let news = self.take_in_change().or_else(|| self.take_in_search());
        let has_step = self.autoplay_has_step();
        self.autoplay.wind(has_step && is_watched, now);
        let current =
            (self.session.history().current(), self.session.machine().map(Machine::steps));
        if self.shown.replace(current) != Some(current) {
            self.follow_the_position();
        }
        self.list_the_filling();
        tour::check(self);
        news
    }

    /// A filled program opens at its first change.
    fn list_the_filling(&mut self) {
        let Some(filled) = self.session.filled() else { return self.filled = None };
        if self.filled.is_none() {
            let listing = Listing::of(&filled.text);
            let first = filled.changes.first().map_or(0, |it| listing.item_of(it.after.start + 1));
            self.filled = Some(listing);
            self.select(Pane::Filled, first);
        }
    }

    fn follow_the_position(&mut self) {
        let history = self.session.history();
        let recorded = history.next().and_then(|next| history[next].reached_by);
        self.select(Pane::Moves, recorded.map_or(0, |played| played.rule));
        if let Some((listing, machine)) = self.listing.as_ref().zip(self.session.machine()) {
            self.select(Pane::Source, listing.item_of(machine.line()));
            self.select(Pane::Calls, 0);
            return self.select(Pane::Approximants, 0);
        }
        let Some(x) = self.session.position().leftmost() else { return };
        let is_reordered = self.session.nearby().near().len() > 0;
        if is_reordered || self.view != View::Rounds {
            self.select(Pane::Approximants, self.session.nearby().row_of(x));
            self.atom = 0;
        }
        if is_reordered && self.view != View::WhatIf {
            self.select(Pane::Grammar, self.session.what_if().place_of_first_rule(x));
        }
    }

    /// Asks the session for what the panes on the screen show, and for nothing else.
    pub(super) fn ask(&mut self, for_dialog: Option<Study>) {
        // A program's rounds cost much, and only one of its views shows them.
        let rounds = (!self.is_program()).then_some(Study::Rounds);
        let studies = self.panes().iter().filter_map(|(pane, _)| pane.study(self));
        let studies = studies.chain(for_dialog).chain(rounds).collect();
        self.session.study(studies);
        self.grow_trees();
    }

    pub(super) fn run(&mut self, command: Command) -> Result<(), Notice> {
        match command {
            Command::Play(command) => self.play(command),
            Command::Rounds(command) => self.study_rounds(command),
            Command::WhatIf(command) => return self.edit_game(command),
            Command::Look(command) => return self.navigate(command),
            Command::Go(motion) => self.go(motion),
            Command::Choose => return self.choose(),
            Command::Escape if self.session.is_waiting() => self.session.stop_waiting(),
            Command::Escape if self.session.revising().is_some() => self.session.stop_revising(),
            Command::Escape => self.escape(),
            Command::Ask(_) | Command::Pick(_) | Command::General(_) => {}
        }
        Ok(())
    }
}
