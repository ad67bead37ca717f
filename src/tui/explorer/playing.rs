//! Making moves and taking them back, by hand and by autoplay.

use super::Explorer;
use crate::game::Player;
use crate::session::{Controller, Players};
use crate::tui::autoplay::Track;
use crate::tui::command::{Command, Play, Rounds};

impl Explorer {
    pub(super) fn play(&mut self, command: Play) {
        let history = self.session.history();
        let destination = match command {
            Play::Back => history.previous(),
            Play::Forward => history.next(),
            Play::Restart => Some(history.root()),
            _ => None,
        };
        match command {
            Play::Back | Play::Forward | Play::Restart => {
                self.autoplay.track = None;
                destination.inspect(|&id| self.session.go_to(id));
            }
            Play::Rule(rule) => self.session.play(rule),
            Play::Step => self.session.step(),
            Play::Swap => self.swap_sides(),
            Play::HideValues => self.hides_values ^= true,
            Play::Autoplay => {
                let track = if history.next().is_some() { Track::Recorded } else { Track::Moves };
                self.toggle_autoplay(track);
            }
            Play::Demonstrate => self.demonstrate(),
            Play::Faster => self.autoplay.change_pace(1),
            Play::Slower => self.autoplay.change_pace(-1),
        }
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
            (Some(Track::Recorded), Some(next)) => self.session.go_to(next),
            (Some(Track::Rounds), _) => self.study_rounds(Rounds::Later),
            _ => self.session.step(),
        }
    }
}
