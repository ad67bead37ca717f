//! A saved play for slides and course pages.

mod beamer;
mod markdown;

pub(crate) use beamer::beamer;
pub(crate) use markdown::markdown;

use super::derivation::{Derivation, Tree};
use crate::game::spelling::printable;
use crate::game::{Game, Goal, Position, Symbol, elided};
use crate::program::{Machine, Variable};

/// What fits a slide.
const MOST_NODES: usize = 40;
const LINES_AROUND: usize = 4;
const MOST_FRAMES: usize = 3;
const MOST_EVENTS: usize = 8;
const LONGEST_FACT: usize = 160;

/// A play as it is told.
pub(crate) struct Transcript {
    pub(crate) title: String,
    pub(crate) introduction: String,
    /// The main line, and then the variations.
    pub(crate) moments: Vec<Moment>,
}

/// One position of a play.
pub(crate) struct Moment {
    /// `Move 3`.
    pub(crate) heading: String,
    pub(crate) narration: Vec<String>,
    pub(crate) comment: String,
    pub(crate) board: Board,
}

/// What there is to see in a position.
pub(crate) struct Board {
    /// Such as `("Form", "a Y")`.
    facts: Vec<(String, String)>,
    picture: Picture,
}

enum Picture {
    Derivation(Tree),
    /// Numbered lines of a program, and the number of the current one.
    Source(Vec<(usize, String)>, usize),
}

impl Board {
    /// `rules` lead from `start` to `position`.
    pub(crate) fn of_game(
        game: &Game,
        start: &[Symbol],
        rules: &[usize],
        position: &Position,
    ) -> Board {
        let mut facts = vec![("Form".to_owned(), game.spell_position(position))];
        if game.goal != Goal::Terminate && !game.is_text() {
            facts.push(("States".to_owned(), game.spell_states_briefly(position.states())));
        }
        Board {
            facts,
            picture: Picture::Derivation(Derivation::new(game, start, rules).cut_to(MOST_NODES)),
        }
    }

    pub(crate) fn of_program(machine: &Machine) -> Board {
        let line = machine.end().map_or(machine.line(), |end| end.line);
        let lines = (1..).zip(machine.program().text().lines());
        let near = lines.filter(|(number, _)| line.abs_diff(*number) <= LINES_AROUND);
        let near = near
            .map(|(number, text)| (number, printable(&text.replace('\t', "    ")).into_owned()));
        let frames = machine.frames().take(MOST_FRAMES);
        let frames = frames.map(|it| (format!("In {}", it.function), Variable::list(&it.locals)));
        let earlier = if machine.event_count() > MOST_EVENTS { "… " } else { "" };
        let events = format!("{earlier}{}", machine.events(MOST_EVENTS).join(" "));
        let rest = [("Globals", Variable::list(&machine.globals())), ("Events", events)];
        let facts = frames.chain(rest.map(|(name, text)| (name.to_owned(), text)));
        let facts = facts.filter(|(_, text)| !text.is_empty());
        Board {
            facts: facts
                .map(|(name, text)| (name, elided(&text, LONGEST_FACT).into_owned()))
                .collect(),
            picture: Picture::Source(near.collect(), line),
        }
    }
}

/// The lines of a user's text, safe to print.
fn lines(text: &str) -> impl Iterator<Item = String> {
    text.lines().map(|line| printable(line.trim()).into_owned())
}
