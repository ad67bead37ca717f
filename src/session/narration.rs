//! The play in sentences.

use super::history::{History, Move, Node};
use super::{Controller, Session};
use crate::game::{Game, Goal, Player, Position};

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
    if let Some(aim) = game.aim() {
        return format!("Refuter wins with {aim}; else prover wins.");
    }
    match game.goal {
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

pub(crate) fn capitalised(text: impl ToString) -> String {
    let text = text.to_string();
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

impl Session {
    /// What the last move did. Without `verdicts` it does not give away who wins.
    pub(crate) fn narration(&self, verdicts: bool) -> Vec<(String, Tone)> {
        let (game, history, node) = (self.game(), self.history(), self.node());
        let mut told = Vec::new();
        if let Some(played) = node.reached_by {
            told.push((the_move(game, history, played, node), Tone::Calm));
            if verdicts && history.is_blunder(history.current()) {
                let winner = game.grammar.owner(played.left).opponent();
                told.push((format!("That throws the win away: now {winner} wins."), Tone::Blunder));
            }
        }
        if let Some(winner) = node.position.outcome(game) {
            told.push((the_end(game, &node.position, winner), Tone::Decided(winner)));
        } else if node.circle.is_some() {
            let circles = "Round in circles: prover wins if the play never ends.";
            told.push((circles.to_owned(), Tone::Decided(Player::Prover)));
        } else if told.is_empty() {
            told.push((rules_of(game), Tone::Calm));
        }
        told
    }
}

fn the_move(game: &Game, history: &History, played: Move, node: &Node) -> String {
    let owner = capitalised(game.grammar.owner(played.left));
    let mut rule = game.spell_rule_briefly(played.left, played.rule);
    if let Some(place) = game.syntax().and(game.place(played.left, Some(played.rule))) {
        rule += &format!(" ({place})");
    }
    let who = match node.chosen_by {
        Some(Controller::User) => format!("You play {rule}"),
        Some(Controller::Random) => format!("{owner} plays {rule} at random"),
        _ => format!("{owner} plays {rule}"),
    };
    let (before, after) = (&history[played.from].position, &node.position);
    let read = after.prefix().len() - before.prefix().len();
    let is_read =
        read > 0 && !before.states().is_empty() && game.goal != Goal::Terminate && !game.is_text();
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
    if let Some(aim) = game.aim() {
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
