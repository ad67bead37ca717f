//! Making moves and taking them back, by hand and by autoplay.

use super::Explorer;
use crate::game::Player;
use crate::session::{Controller, Players, Stride, Wish};
use crate::tui::autoplay::Track;
use crate::tui::command::{Command, Play, Rounds};
use crate::tui::views::Pane;

impl Explorer {
    pub(super) fn play(&mut self, command: Play) {
        let (history, is_between) = (self.session.history(), self.session.is_between_moves());
        let (next, previous, root) = (history.next(), history.previous(), history.root());
        if matches!(
            command,
            Play::Back | Play::Forward | Play::Restart | Play::Ahead(_) | Play::Behind(_)
        ) {
            self.autoplay.track = None;
        }
        match command {
            Play::Forward | Play::Step if is_between => self.session.go_to(history.current()),
            Play::Forward => next.into_iter().for_each(|id| self.session.go_to(id)),
            Play::Back | Play::Restart => match previous {
                Some(previous) if command == Play::Back => self.session.go_to(previous),
                Some(_) => self.session.go_to(root),
                None => self.session.wish(Wish::Rewind),
            },
            Play::Ahead(stride) if is_between => self.session.wish(Wish::Forward(stride)),
            Play::Ahead(_) => self.step_into_the_choice(),
            Play::Behind(stride) => self.session.wish(Wish::Back(stride)),
            Play::Rule(rule) => self.session.wish(Wish::Move(rule)),
            Play::Step => self.session.wish(Wish::Step),
            Play::Swap => self.swap_sides(),
            Play::HideValues => self.hides_values ^= true,
            Play::Autoplay => {
                let track = if next.is_some() { Track::Recorded } else { Track::Moves };
                self.toggle_autoplay(track);
            }
            Play::Demonstrate => self.demonstrate(),
            Play::Faster => self.autoplay.change_pace(1),
            Play::Slower => self.autoplay.change_pace(-1),
        }
    }

    /// Takes the selected option, or for the other side the recorded one or the strategy's, and stops
    /// at its first statement.
    fn step_into_the_choice(&mut self) {
        match (self.session.controller(), self.session.history().next()) {
            (Some(Controller::User), _) => self.session.wish(Wish::Move(self.selected_move())),
            (_, Some(recorded)) => self.session.go_to(recorded),
            _ => self.session.wish(Wish::Step),
        }
        self.session.wish(Wish::Rewind);
    }

    pub(in crate::tui) fn selected_move(&self) -> usize {
        self.selected(Pane::Moves).min(self.session.move_count().saturating_sub(1))
    }

    fn swap_sides(&mut self) {
        let turn = self.session.turn().unwrap_or(Player::Refuter);
        let players = self.session.players().unwrap_or(Players::challenge(turn, Controller::User));
        self.session.set_players(players.swapped());
    }

    fn demonstrate(&mut self) {
        let winner = self.session.node().evaluation.value.winner.known();
        let players =
            winner.map(|winner| Players::challenge(winner.opponent(), Controller::Random));
        self.session.set_players(players.unwrap_or(Players::both(Controller::Strategy)));
        self.autoplay.track = Some(Track::Moves);
    }

    pub(super) fn toggle_autoplay(&mut self, track: Track) {
        self.autoplay.track = self.autoplay.track.xor(Some(track));
    }

    /// Whether autoplay has a step to make. It ends when it will have none.
    pub(super) fn autoplay_has_step(&mut self) -> bool {
        let (session, rounds) = (&self.session, self.session.rounds());
        // A step that is not known yet may still come.
        let step = match self.autoplay.track {
            None => None,
            Some(Track::Recorded | Track::Moves) if session.is_between_moves() => {
                self.refusal(Command::Play(Play::Step)).is_none().then_some(true)
            }
            Some(Track::Recorded) => session.history().next().map(|_| true),
            Some(Track::Moves) => self.refusal(Command::Play(Play::Step)).is_none().then(|| {
                let is_advised = !session.node().evaluation.advice.is_pending();
                match session.controller() {
                    Some(Controller::Strategy) => is_advised,
                    controller => controller == Some(Controller::Random),
                }
            }),
            Some(Track::Rounds) if self.round() < rounds.approximants().last_round() => Some(true),
            Some(Track::Rounds) => (!rounds.approximants().is_complete()
                && rounds.stopped().is_none())
            .then_some(false),
        };
        self.autoplay.track.take_if(|_| step.is_none());
        step == Some(true)
    }

    pub(super) fn autoplay_step(&mut self) {
        if !self.autoplay_has_step() {
            return;
        }
        match (self.autoplay.track, self.session.history().next()) {
            (Some(Track::Rounds), _) => self.study_rounds(Rounds::Later),
            _ if self.session.is_between_moves() => {
                self.session.wish(Wish::Forward(Stride::Statement))
            }
            (Some(Track::Recorded), Some(next)) => self.session.go_to(next),
            _ => self.session.wish(Wish::Step),
        }
    }
}
