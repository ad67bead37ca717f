//! A saved play for slides and course pages.

mod beamer;
mod markdown;

pub(crate) use beamer::beamer;
pub(crate) use markdown::markdown;

use super::derivation::{Derivation, Tree};
use crate::board::{Board, Turn};
use crate::budget::{Budget, Exhausted};
use crate::explain::{self, Grid, goal::goal};
use crate::game::spelling::printable;
use crate::game::{Game, elided};
use crate::program::Program;

/// What fits a slide.
const MOST_NODES: usize = 40;
const LINES_AROUND: usize = 4;
const MOST_RULES: usize = 72;
const LONGEST_RULE: usize = 110;
const LONGEST_FACT: usize = 160;

/// A play as it is told.
pub(crate) struct Transcript {
    title: String,
    introduction: String,
    /// What each player is after, in sentences.
    goal: Vec<String>,
    /// The game's rules beside their owners, or a program's lines beside their numbers.
    rules: Vec<(String, String)>,
    /// The main line, and then the variations.
    slides: Vec<Slide>,
}

impl Transcript {
    pub(crate) fn new(
        board: &dyn Board,
        title: &str,
        introduction: &str,
        slides: Vec<Slide>,
    ) -> Self {
        let mut rules = match board.program() {
            Some(program) => {
                let is_heading = |line: &str| line.trim().is_empty() || line.starts_with("//");
                let code = source_lines(program).skip_while(|(_, line)| is_heading(line));
                code.map(|(number, line)| (number.to_string(), line)).collect()
            }
            None => board.rules().map(|game| owned_rules(game)).unwrap_or_default(),
        };
        if rules.len() > MOST_RULES {
            let more = format!("… and {} more lines", rules.len() - MOST_RULES + 1);
            rules.splice(MOST_RULES - 1.., [(String::new(), more)]);
        }
        let (title, introduction) = (title.to_owned(), introduction.to_owned());
        Transcript { title, introduction, goal: goal(board), rules, slides }
    }
}

/// `X → a Y | ε` for each of the author's non-terminals.
fn owned_rules(game: &Game) -> Vec<(String, String)> {
    let definition = |x| {
        let rules = (0..game.grammar.rules(x).len()).map(|rule| game.spell_right_side(x, rule));
        let text =
            format!("{} → {}", game.spell_non_terminal(x), Vec::from_iter(rules).join(" | "));
        let owner = (!game.is_question()).then(|| game.grammar.owner(x).to_string());
        (owner.unwrap_or_default(), elided(&text, LONGEST_RULE).into_owned())
    };
    game.grammar.non_terminals().filter(|&x| !game.is_helper(x)).map(definition).collect()
}

fn source_lines(program: &Program) -> impl Iterator<Item = (usize, String)> {
    let shown = |line: &str| printable(&line.replace('\t', "    ")).into_owned();
    (1..).zip(program.text().lines().map(shown))
}

/// One position of a play.
pub(crate) struct Slide {
    /// `Move 3`.
    pub(crate) heading: String,
    pub(crate) narration: Vec<String>,
    pub(crate) comment: String,
    pub(crate) diagram: Diagram,
}

/// What there is to see in a position.
pub(crate) struct Diagram {
    /// Such as `("Form", "a Y")`.
    facts: Vec<(String, String)>,
    picture: Picture,
    /// The name and the rows of a program's board; empty if it has none.
    grid: Vec<String>,
}

enum Picture {
    Derivation(Tree),
    /// Numbered lines of a program, and the number of the current one.
    Source(Vec<(usize, String)>, usize),
}

impl Diagram {
    pub(crate) fn of(
        board: &dyn Board,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<Diagram, Exhausted> {
        let drawn = turn.machine().and_then(|it| Grid::all(it.program()).next());
        let mut facts = explain::facts(board, turn, drawn.map(|it| it.global), budget)?;
        facts.iter_mut().for_each(|(_, text)| *text = elided(text, LONGEST_FACT).into_owned());
        let Some(machine) = turn.machine() else {
            let derivation = Derivation::of(turn).expect("a turn without a machine has a form");
            let picture = Picture::Derivation(derivation.cut_to(MOST_NODES));
            return Ok(Diagram { facts, picture, grid: Vec::new() });
        };
        let line = machine.end().map_or(machine.line(), |end| end.line);
        let near = source_lines(machine.program()).take(line + LINES_AROUND);
        let near = near.filter(|(number, _)| line.abs_diff(*number) <= LINES_AROUND);
        let grid = drawn.into_iter().flat_map(|grid| grid.drawn(machine));
        let grid = grid.map(|row| row.to_string()).collect();
        Ok(Diagram { facts, picture: Picture::Source(near.collect(), line), grid })
    }
}

/// The lines of a user's text, safe to print.
fn lines(text: &str) -> impl Iterator<Item = String> {
    text.lines().map(|line| printable(line.trim()).into_owned())
}
