//! What each player is after.

use crate::game::ensure::{Notation, Requirement};
use crate::game::spelling::printable;
use crate::game::{Game, Goal, Pattern, elided, listed};

/// A longer pattern would bury the sentence that quotes it.
const LONGEST_PATTERN_QUOTED: usize = 72;
const LONGEST_FORMULA: usize = 160;
const MOST_QUOTED: usize = 4;

/// How the game is won, in sentences.
pub(crate) fn goal(game: &Game) -> Vec<String> {
    let finite = match (game.program(), game.aim.as_deref(), game.goal) {
        (Some(program), ..) if program.language().is_some() => {
            "Refuter wins if she gets the program to fail, or to emit what it must not.".to_owned()
        }
        (Some(_), ..) => "Refuter wins if she gets the program to fail.".to_owned(),
        (None, None, Goal::Terminate) => "Refuter wins by ending the play.".to_owned(),
        (None, ..) => format!("Refuter wins by ending the play in {}.", refuters_word(game)),
    };
    let Some(ensure) = &game.ensure else {
        return vec![finite, "Prover wins every other play, also one that never ends.".to_owned()];
    };
    let owed = listed(ensure.requirements.iter().map(requirement), MOST_QUOTED, "and", "more");
    vec![format!("Every play, endless or not, must meet {owed}, or refuter wins.")]
}

/// A formula in backticks, or the kind of automaton.
pub(crate) fn requirement(requirement: &Requirement) -> String {
    match requirement.notation {
        Notation::Ltl => format!("`{}`", elided(&printable(&requirement.text), LONGEST_FORMULA)),
        Notation::Hoa => "the HOA automaton".to_owned(),
        Notation::Parity => "the parity automaton".to_owned(),
        Notation::Buchi => "the Büchi automaton".to_owned(),
    }
}

/// What refuter wins with, as in `a word that the automaton rejects`.
pub(super) fn refuters_word(game: &Game) -> String {
    match (game.aim.as_deref(), game.goal) {
        (Some(aim), _) => aim.to_owned(),
        (None, Goal::Terminate) if game.is_text() => "a text".to_owned(),
        (None, Goal::Terminate) => "a word".to_owned(),
        (None, goal) => word_that(game, goal == Goal::Accept),
    }
}

/// The words that the automaton accepts, or the others, by the pattern if it can be quoted.
pub(super) fn word_that(game: &Game, is_accepted: bool) -> String {
    let pattern = game.pattern.as_ref().map(|pattern| match pattern {
        Pattern::Regex(text) => (is_accepted, text),
        Pattern::Avoid(text) => (!is_accepted, text),
    });
    let pattern = pattern
        .map(|(matches, text)| (matches, Vec::from_iter(text.split_whitespace()).join(" ")))
        .filter(|(_, text)| (1..=LONGEST_PATTERN_QUOTED).contains(&text.chars().count()));
    match (pattern, is_accepted) {
        (Some((true, text)), _) => format!("a word that matches `{}`", printable(&text)),
        (Some((false, text)), _) => format!("a word that does not match `{}`", printable(&text)),
        (None, true) => "a word that the automaton accepts".to_owned(),
        (None, false) => "a word that the automaton rejects".to_owned(),
    }
}
