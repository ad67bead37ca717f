//! A session on the screen, and the commands that concern it.

use std::time::Instant;

use ratatui::layout::Rect;

use super::arrangement::Arrangement;
use super::autoplay::Autoplay;
use super::command::{Command, Fold, Motion, Navigate, Play, WhatIf};
use super::keymap::Scope;
use super::notice::Notice;
use super::panes::{Scene, jump, why};
use super::search::Search;
use super::sheet::{Cursor, Room};
use super::state::{RoundCursor, ViewState};
use super::theme::Theme;
use super::views::{Pane, View};
use super::{availability, editing, playing};
use crate::session::{Change, Controller, Request, Session, Study};

const ROWS_A_NOTCH: usize = 3;

pub(super) struct Explorer {
    pub(super) session: Session,
    pub(super) state: ViewState,
    pub(super) autoplay: Autoplay,
    arrangement: Arrangement,
    search: Search,
    /// The number of moves that had been played at each edit, so that undo goes by their order.
    edited_after: Vec<usize>,
}

impl Explorer {
    pub(super) fn new(mut session: Session, view: View) -> Explorer {
        // A program without a choice would open at its end.
        if session.machine().is_some() && session.turn().is_none() && session.history().len() == 1 {
            session.request(Request::Rewind);
        }
        let (state, arrangement) = (ViewState::new(&session, view), Arrangement::new(&session));
        let (autoplay, search, edited_after) = Default::default();
        Explorer { session, state, autoplay, arrangement, search, edited_after }
    }

    /// The panes that are on the screen.
    pub(super) fn panes(&self) -> &[(Pane, Rect)] {
        &self.arrangement.placed
    }

    pub(super) fn arrange_in(&mut self, area: Rect, theme: Theme) {
        (self.arrangement.area, self.arrangement.theme) = (area, theme);
        self.arrangement.arrange(&self.session, &mut self.state);
    }

    pub(super) fn scene(&self, room: Room) -> Scene<'_> {
        Scene::new(&self.session, &self.state, self.arrangement.theme, room)
    }

    fn focused_scene(&self) -> Scene<'_> {
        self.scene(self.arrangement.room(self.state.focus))
    }

    /// The scopes of keys that are open, innermost first.
    pub(super) fn scopes(&self) -> Vec<Scope> {
        let ViewState { view, focus, lesson, .. } = &self.state;
        let particular = [
            lesson.as_ref().is_some_and(|lesson| lesson.is_done).then_some(Scope::Lesson),
            lesson.as_ref().map(|_| Scope::Tour),
            (*view == View::Present).then_some(Scope::Present),
            Some(Scope::Pane(*focus)),
            self.session.machine().map(|_| Scope::Stepping),
        ];
        particular.into_iter().flatten().chain(Scope::OF_EVERY_GAME).collect()
    }

    /// Autoplay only runs while someone `is_watching`. Returns the news of a change or a search.
    pub(super) fn update(&mut self, now: Instant, is_watching: bool) -> Option<Notice> {
        self.autoplay.step(now, &mut self.session, &mut self.state);
        self.session.update();
        let news = self.take_in_change().or_else(|| self.take_in_search());
        self.autoplay.schedule(now, is_watching, &self.session, &self.state);
        self.follow();
        news
    }

    fn follow(&mut self) {
        // Nodes wrap, and a pane has a heading too.
        self.state.follow(&self.session, usize::from(self.arrangement.area.height) * 2 / 3);
    }

    fn take_in_change(&mut self) -> Option<Notice> {
        let report = match self.session.take_report()? {
            Ok(report) => report,
            Err(error) => return Some(Notice::error(&error)),
        };
        self.edited_after
            .resize(self.session.what_if().edits().len(), self.session.node().turn.ply());
        self.state.take_in_game(&self.session);
        self.arrangement.take_in_game(&self.session);
        self.arrangement.arrange(&self.session, &mut self.state);
        Some(Notice::Changed(report))
    }

    fn take_in_search(&mut self) -> Option<Notice> {
        let (pane, found) = self.search.take_result()?;
        match found {
            Ok(index) if pane == self.state.focus => self.select(index),
            Ok(_) => {}
            Err(error) => return Some(Notice::error(&error)),
        }
        None
    }

    /// Asks the session for what the panes on the screen show, and for nothing else.
    pub(super) fn ask(&mut self) {
        let study = |(pane, _): &(Pane, Rect)| pane.study(&self.session, &self.state);
        let mut studies: Vec<_> = self.panes().iter().filter_map(study).collect();
        studies.extend(
            Pane::Approximants.applies_to(&**self.session.board()).then_some(Study::Rounds),
        );
        self.session.study(studies);
        self.follow();
    }

    /// What `command` comes to here, if it stands for another.
    pub(super) fn meaning(&self, command: Command) -> Command {
        let (session, state) = (&self.session, &self.state);
        match command {
            Command::Choose if !state.focus.acts_on_enter() => {
                Command::Play(match session.controller() {
                    _ if session.is_waiting() => Play::Step,
                    _ if session.outcome().is_some() => Play::Restart,
                    Some(Controller::User) => Play::Listed(state.selected(Pane::Moves)),
                    _ => Play::Next,
                })
            }
            Command::Undo if !self.has_just_edited() => Command::Play(Play::Back),
            _ => command,
        }
    }

    fn has_just_edited(&self) -> bool {
        let session = &self.session;
        let is_latest =
            self.edited_after.last().is_none_or(|&ply| session.node().turn.ply() <= ply);
        session.revising().is_some() || (session.what_if().last_toggled().is_some() && is_latest)
    }

    /// Why `command` cannot be given now.
    pub(super) fn refusal(&self, command: Command) -> Option<String> {
        match self.meaning(command) {
            Command::Look(Navigate::NextMatch | Navigate::PreviousMatch) => (self.search.wanted)
                .is_empty()
                .then(|| "Nothing has been searched for yet; `/` searches.".to_owned()),
            command => availability::refusal(command, &self.session, &self.state),
        }
    }

    pub(super) fn run(&mut self, command: Command) -> Result<(), Notice> {
        if let Some(why) = self.refusal(command) {
            return Err(Notice::Hint(why));
        }
        let command = self.meaning(command);
        let Explorer { session, state, autoplay, .. } = self;
        match command {
            Command::Play(command) => playing::play(command, session, state, autoplay),
            Command::Rounds(command) => playing::rounds(command, session, state, autoplay),
            Command::WhatIf(command) => {
                let edit = editing::selected_edit(command, session, state);
                let edit = edit.ok_or(Notice::hint("There is nothing here to edit."))?;
                session.change(Change::Toggle(edit));
            }
            Command::Undo => session.change(Change::Undo),
            Command::Look(command) => return self.navigate(command),
            Command::Go(motion) => self.go(motion),
            Command::Choose => return self.choose(),
            Command::Escape if session.is_waiting() => session.stop_waiting(),
            Command::Escape if session.revising().is_some() => session.stop_revising(),
            Command::Escape if state.is_zoomed => state.is_zoomed = false,
            Command::Escape => self.show(View::Play),
            Command::Ask(_) | Command::Pick(_) | Command::General(_) => {}
        }
        Ok(())
    }

    fn navigate(&mut self, command: Navigate) -> Result<(), Notice> {
        let state = &mut self.state;
        match command {
            Navigate::Show(view) if view == state.view && !state.is_zoomed => self.show(View::Play),
            Navigate::Show(view) => self.show(view),
            Navigate::NextPane => self.turn_focus(1),
            Navigate::PreviousPane => self.turn_focus(-1),
            Navigate::Zoom => state.is_zoomed ^= true,
            Navigate::Deepen(by) => state.depth = state.depth.saturating_add_signed(by),
            Navigate::Fold(change) => self.fold(change),
            Navigate::NextMatch => self.find(true),
            Navigate::PreviousMatch => self.find(false),
            Navigate::Focus(pane, item) => return self.click(pane, item),
            Navigate::Wheel(pane, motion) => {
                state.focus = pane;
                let is_fine = matches!(pane, Pane::History | Pane::Moves);
                (0..if is_fine { 1 } else { ROWS_A_NOTCH }).for_each(|_| self.go(motion));
            }
        }
        Ok(())
    }

    fn show(&mut self, view: View) {
        self.state.show(view);
        self.arrangement.arrange(&self.session, &mut self.state);
    }

    fn turn_focus(&mut self, by: isize) {
        let panes = self.arrangement.offered(&self.session, &self.state);
        let at = panes.iter().position(|&pane| pane == self.state.focus).unwrap_or(0);
        let next = (at + panes.len()).saturating_add_signed(by).checked_rem(panes.len());
        self.state.focus = next.map_or(self.state.focus, |next| panes[next]);
    }

    fn go(&mut self, motion: Motion) {
        let pane = self.state.focus;
        if let (Pane::Tables, Motion::Left | Motion::Right) = (pane, motion) {
            return self.state.option_offset += if motion == Motion::Left { -1 } else { 1 };
        }
        if let (Pane::Places, Motion::Left | Motion::Right) = (pane, motion) {
            let (region, at) = (self.state.trees.region.as_ref(), self.state.selected(pane));
            return self
                .select(region.map_or(0, |it| it.first_beside(at, motion == Motion::Right)));
        }
        let (cursor, room) = (self.state.cursor(pane), self.arrangement.room(pane));
        let cursor = pane.sheet(self.scene(room)).moved(cursor, motion, room);
        self.put_cursor(cursor);
    }

    fn select(&mut self, index: usize) {
        self.put_cursor(Cursor::at(index, self.state.cursor(self.state.focus)));
    }

    fn put_cursor(&mut self, cursor: Cursor) {
        self.state.move_cursor(cursor);
        if self.state.focus == Pane::History
            && let Some(&(id, _)) = self.session.history().outline().get(cursor.selected)
        {
            self.session.go_to(id);
        }
    }

    /// A click selects, and a click on the selection acts on it. A move is played at once.
    fn click(&mut self, pane: Pane, item: Option<usize>) -> Result<(), Notice> {
        let was_selected = self.state.focus == pane && item == Some(self.state.selected(pane));
        self.state.focus = pane;
        let Some(item) = item else { return Ok(()) };
        self.select(item);
        match pane {
            Pane::Moves => return self.run(Command::Play(Play::Listed(item))),
            Pane::Why | Pane::Cut | Pane::Plays | Pane::Origin if was_selected => {
                self.fold(Fold::Toggle)
            }
            _ if was_selected && pane.acts_on_enter() => return self.run(Command::Choose),
            _ => {}
        }
        Ok(())
    }

    fn fold(&mut self, change: Fold) {
        let pane = self.state.focus;
        let before = if pane == Pane::Why { why::preamble(self.focused_scene()).len() } else { 0 };
        let at = self.state.selected(pane).checked_sub(before);
        let folded = at.zip(self.state.trees.of(pane)).map(|(at, tree)| tree.apply(change, at));
        self.state.select(pane, before + folded.unwrap_or(0));
    }

    fn choose(&mut self) -> Result<(), Notice> {
        let Explorer { session, state, .. } = self;
        match state.focus {
            Pane::Approximants | Pane::Growth | Pane::Box => state.focus = Pane::Origin,
            Pane::FixedPoints => state.focus = Pane::Changed,
            Pane::Plays | Pane::Places | Pane::Changed => {
                let turn = state.inspected(session).cloned();
                session.follow(&turn.ok_or(Notice::hint("No position is selected."))?);
                self.show(View::Play);
            }
            Pane::Answer => {
                let line =
                    session.studies().tables.get().known().and_then(|it| it.0.broken_by.clone());
                let line = line.ok_or(Notice::hint("No input breaks this filling."))?;
                session.go_to(session.history().root());
                session.follow(&line.last);
                self.show(View::Play);
            }
            Pane::Summaries => self.show(View::Rounds),
            Pane::Definitions => {
                if let Some(x) = state.non_terminal(session, Pane::Definitions) {
                    state.select(Pane::Grammar, session.what_if().place_of_first_rule(x));
                }
                self.show(View::WhatIf);
            }
            Pane::Grammar | Pane::Transitions | Pane::Edits | Pane::Trials | Pane::Tables => {
                return self.run(Command::WhatIf(WhatIf::Toggle));
            }
            Pane::Why if let Some(line) = state.trees.explained_line() => {
                session.follow(&line.last.clone());
                self.show(View::Play);
            }
            Pane::Origin => {
                let (x, round) = jump::origin(state)?;
                state.select(Pane::Approximants, session.nearby().row_of(x));
                (state.focus, state.rounds) = (Pane::Approximants, RoundCursor::at(round, 0));
            }
            Pane::Why | Pane::Cut => {
                let (target, waypoints) = jump::position(self.focused_scene())?;
                self.session.visit(&target, Some(&waypoints));
            }
            Pane::Region | Pane::Examples => session.start_from(jump::form(session, state)?),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn search(&mut self, wanted: &str) {
        wanted.clone_into(&mut self.search.wanted);
        if !wanted.is_empty() {
            self.find(true);
        }
    }

    fn find(&mut self, forwards: bool) {
        let Explorer { session, state, arrangement, search, .. } = self;
        let pane = state.focus;
        let sheet =
            pane.sheet(Scene::new(session, state, arrangement.theme, arrangement.room(pane)));
        search.start((pane, sheet), state.selected(pane), forwards, session.background());
    }
}
