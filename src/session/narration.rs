//! The play in sentences.

use super::history::Node;
use super::stage::{Stage, Stretch};
use super::{Controller, Session};
use crate::game::spelling::elided;
use crate::game::{Game, Goal, Pattern, Player, Position, capitalised};
use crate::program::Machine;

/// Words are spelt up to this many letters.
const LONGEST_SPELT: usize = 24;

/// How a sentence bears on the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Calm,
    Blunder,
    Decided(Player),
}

/// What refuter needs, and so what prover needs.
pub(crate) fn rules_of(game: &Game) -> String {
    if let Some(program) = game.program() {
        let language =
            if program.language().is_some() { ", or to emit what it must not" } else { "" };
        return format!("Refuter wins if she gets the program to fail{language}.");
    }
    if let Some(aim) = game.aim.as_deref() {
        return format!("Refuter wins with {aim}; else prover wins.");
    }
    match game.goal {
        Goal::Reject if matches!(game.pattern, Some(Pattern::Avoid(_))) => {
            "Refuter wins by ending in a word that matches the pattern; else prover wins."
        }
        Goal::Reject => {
            "Refuter wins by ending in a word that the automaton rejects; else prover wins."
        }
        Goal::Accept => {
            "Refuter wins by ending in a word that the automaton accepts; else prover wins."
        }
        Goal::Terminate => "Refuter wins by ending the play; prover wins if it goes on for ever.",
    }
    .to_owned()
}

impl Session {
    /// What the last move did. Without `verdicts` it does not give away who wins.
    pub(crate) fn narration(&self, verdicts: bool) -> Vec<(String, Tone)> {
        let (game, history, node) = (self.game(), self.history(), self.node());
        let mut told = Vec::new();
        if let Some(played) = node.reached_by {
            let from = &history[played.from].stage;
            let mover = from.mover(game).unwrap_or(Player::Refuter);
            told.push((the_move(game, from, mover, played.rule, node), Tone::Calm));
            if verdicts && history.is_blunder(history.current()) {
                let winner = mover.opponent();
                told.push((format!("That throws the win away: now {winner} wins."), Tone::Blunder));
            }
        }
        let is_too_long = node.stage.stretch.as_ref().is_some_and(|stretch| stretch.turn.is_none());
        if let Some(winner) = self.outcome() {
            let end = match self.machine().and_then(Machine::end) {
                Some(end) => format!("Line {}: {end} {} wins.", end.line, capitalised(winner)),
                None => the_end(game, self.position(), winner),
            };
            told.push((end, Tone::Decided(winner)));
        } else if is_too_long {
            told.push((
                "The next choice, or the end, is too far off to run to.".to_owned(),
                Tone::Calm,
            ));
        } else if node.circle.is_some() && !self.is_between_moves() {
            let circles = "Round in circles: prover wins if the play never ends.";
            told.push((circles.to_owned(), Tone::Decided(Player::Prover)));
        } else if told.is_empty() {
            told.push((rules_of(game), Tone::Calm));
        }
        told
    }
}

/// `X → a Y (json.gbnf:12)`, or `k = 2 on line 7`.
fn spell_move(game: &Game, from: &Stage, rule: usize) -> String {
    if let Some(machine) = from.stretch.as_ref().map(Stretch::last) {
        return format!("{} on line {}", machine.option_label(rule), machine.option_line(rule));
    }
    let Some(x) = from.position.leftmost() else { return String::new() };
    let spelt = match game.is_helper(x) {
        true => {
            let host = game.spell_non_terminal(game.host(x, rule).0);
            format!("{} within {host}", elided(&game.spell_right_side(x, rule), LONGEST_SPELT * 2))
        }
        false => game.spell_rule_briefly(x, rule),
    };
    game.placed(spelt, x, rule)
}

fn the_move(game: &Game, from: &Stage, mover: Player, rule: usize, node: &Node) -> String {
    let (owner, rule) = (capitalised(mover), spell_move(game, from, rule));
    let who = match node.chosen_by {
        Some(Controller::User) => format!("You play {rule}"),
        Some(Controller::Random) => format!("{owner} plays {rule} at random"),
        _ => format!("{owner} plays {rule}"),
    };
    let (before, after) = (&from.position, &node.stage.position);
    let read = after.prefix().len() - before.prefix().len();
    let is_read = read > 0
        && !before.states().is_empty()
        && game.goal != Goal::Terminate
        && !game.is_text()
        && from.stretch.is_none();
    if !is_read || after.rest().is_empty() || node.circle.is_some() {
        return format!("{who}.");
    }
    let states = match after.states().is_empty() {
        true => "has no state left".to_owned(),
        false => format!("is in {}", game.spell_states_briefly(after.states())),
    };
    format!("{who}; the automaton reads {} and {states}.", last_letters(game, after, read))
}

fn the_end(game: &Game, position: &Position, winner: Player) -> String {
    let word = last_letters(game, position, position.prefix().len());
    let noun = if game.is_text() { "text" } else { "word" };
    if let Some(aim) = game.aim.as_deref() {
        let not = if winner == Player::Refuter { "" } else { "not " };
        return format!("{} wins: {word} is {not}{aim}.", capitalised(winner));
    }
    let verdict = match (game.goal, game.automaton.accepts(position.states())) {
        (Goal::Terminate, _) => "the play has ended",
        (_, true) => "the automaton accepts it",
        (_, false) => "the automaton rejects it",
    };
    format!("The {noun} is {word}, and {verdict}: {winner} wins.")
}

fn last_letters(game: &Game, position: &Position, count: usize) -> String {
    let letters = position.prefix().iter().take(count.min(LONGEST_SPELT));
    let mut letters: Vec<_> = letters.copied().collect();
    letters.reverse();
    let spelt = game.spell_word(&letters);
    if count > LONGEST_SPELT { format!("… {spelt} ({count} letters)") } else { spelt }
}
