//! Why a command cannot be given now. The same answer keeps it out of the hint bar.

use super::Explorer;
use crate::game::counted;
use crate::session::{Answer, Controller};
use crate::tui::command::{Command, General, Navigate, Play, Question, Rounds, WhatIf};

use crate::tui::views::Pane;
use crate::tui::views::View;

const OVER: &str = "The play is over. `←` takes a move back, and `0` restarts.";

impl Explorer {
    pub(in crate::tui) fn refusal(&self, command: Command) -> Option<String> {
        let (session, history) = (&self.session, self.session.history());
        let unless = |condition: bool, why: &str| (!condition).then(|| why.to_owned());
        match command {
            // It is played after the move that is awaited, if it is legal then.
            Command::Play(Play::Rule(_)) | Command::Escape if session.is_waiting() => None,
            Command::Escape if session.revising().is_some() => None,
            Command::Look(Navigate::Show(view))
                if !View::all(self.is_program()).contains(&view) =>
            {
                let kind = if self.is_program() { "games and grammars" } else { "programs" };
                Some(format!("{} is for {kind}.", view.title()))
            }
            Command::Ask(Question::Form) if self.is_program() => {
                Some("A program starts in main. `i` changes its constants.".to_owned())
            }
            Command::Choose if self.focus == Pane::ProgramWhy => unless(
                session.studies().program.why.get().known().is_some_and(|why| !why.play.is_empty()),
                "Only a win of refuter's has one play to go through.",
            ),
            Command::Choose if self.is_program() && self.view == View::Rounds => Some(
                "Origin is for games and grammars. `C` shows a program's contracts.".to_owned(),
            ),
            Command::Ask(Question::SaveFilled) => {
                unless(session.filled().is_some(), "There is no filled program to save.")
            }
            Command::Play(Play::Forward | Play::Step) if session.is_between_moves() => unless(
                session.node().stage.program_turn().is_some(),
                "The next choice is too far off. `.` runs one statement.",
            ),
            Command::Play(Play::Rule(_)) | Command::Ask(Question::WhyNot)
                if session.is_between_moves() =>
            {
                Some("There is no choice at this statement. `→` runs to the next.".to_owned())
            }
            Command::Play(Play::Ahead(_)) => unless(session.outcome().is_none(), OVER),
            Command::Play(Play::Rule(rule)) => self.why_not_playable(rule),
            Command::Play(Play::Step) => self.why_no_step(),
            Command::Play(Play::Demonstrate) | Command::Ask(Question::WhyNot) => {
                unless(session.outcome().is_none(), OVER)
            }
            Command::Play(Play::Autoplay) => {
                unless(session.outcome().is_none() || self.autoplay.track.is_some(), OVER)
            }
            Command::Play(Play::Back | Play::Restart | Play::Behind(_)) => {
                unless(!session.is_at_the_start(), "This is the start of the play.")
            }
            Command::Play(Play::Forward) => {
                unless(history.next().is_some(), "No move has been played from here yet.")
            }
            Command::Play(Play::Swap) => unless(
                session.players().is_none_or(|players| players != players.swapped()),
                "Both sides have the same player. `S` chooses the players.",
            ),
            Command::Rounds(Rounds::GoOn) => {
                unless(session.is_over_budget(), "Nothing has run out of budget here.")
            }
            Command::Rounds(Rounds::Earlier) => {
                unless(self.round() > 0, "This is round 0, the first.")
            }
            Command::Rounds(Rounds::Later) => self.why_no_later_round(),
            Command::Rounds(Rounds::NextBox | Rounds::PreviousBox) => unless(
                !self.selection()?.formula.is_false(),
                "This approximant is false: it has no box.",
            ),
            Command::Escape => unless(
                self.view != View::Play || self.is_zoomed() || self.tour.is_some(),
                "This is the board. `O` opens the gallery, and `q` quits.",
            ),
            Command::WhatIf(WhatIf::Undo) => {
                let has_edit = session.what_if().last_toggled().is_some();
                unless(has_edit || session.revising().is_some(), "There is no edit to undo.")
            }
            Command::General(General::Editor) => unless(
                session.origin().path().is_some(),
                "This game has no file of its own. `E` saves it as one, and `O` opens that.",
            ),
            Command::Look(Navigate::NextMatch | Navigate::PreviousMatch) => unless(
                !self.search.wanted.is_empty(),
                "Nothing has been searched for yet; `/` searches.",
            ),
            _ => None,
        }
    }

    fn why_not_playable(&self, rule: usize) -> Option<String> {
        let count = self.session.move_count();
        match self.session.turn().zip(self.session.controller()) {
            None => Some(OVER.to_owned()),
            Some((_, Controller::User)) if rule < count => None,
            Some((_, Controller::User)) => {
                Some(format!("You have only {} to pick from.", counted(count, "move")))
            }
            Some((turn, _)) => Some(format!(
                "cfgame plays {turn}: `Space` lets it move, `s` swaps sides, and `S` has more."
            )),
        }
    }

    fn why_no_step(&self) -> Option<String> {
        match (self.session.controller(), self.session.node().evaluation.advice.get()) {
            (None, _) => Some(OVER.to_owned()),
            (Some(Controller::User | Controller::Strategy), Answer::OverBudget(why)) => {
                Some(format!(
                    "The strategy has no move, since {why}. `>` goes on, and `S` changes the players."
                ))
            }
            _ => None,
        }
    }

    fn why_no_later_round(&self) -> Option<String> {
        let rounds = self.session.rounds();
        let last = rounds.approximants().last_round();
        (self.round() == last).then(|| match rounds.stopped() {
            _ if rounds.approximants().is_complete() => format!("Round {last} is the fixed point."),
            Some(why) => format!("There is no round {}: {why}. `>` goes on.", last + 1),
            None => format!("Round {} is being computed.", last + 1),
        })
    }
}
