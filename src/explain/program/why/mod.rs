//! Why a player wins a program, in the terms of its source.

mod holes;
mod prover;
mod refuter;
mod safe_plays;

mod rows;

use self::rows::Rows;
use crate::analysis::program::coach::Coach;
use crate::analysis::program::flips::flips;
use crate::budget::{Budget, Exhausted};
use crate::explain::overview::{Block, Overview, Row, Text, Tone};
use crate::game::{Player, counted};
use crate::program::{Edit, Turn, compiled};

const MOST_EDITS: usize = 6;

#[derive(Clone, Debug)]
pub(crate) struct Why {
    pub(crate) overview: Overview,
    /// If refuter wins, the turns of her win against the best defence, as far as they are shown:
    /// each with the option taken there, and the last with none.
    pub(crate) play: Vec<(Turn, Option<usize>)>,
    /// Prover wins, but no play that she wins ends.
    pub(crate) never_ends: bool,
    /// At the start of the program, the edits that change the winner.
    pub(crate) flips: Vec<Edit>,
}

/// With `is_full`, no table leaves out a row that has been found.
pub(crate) fn why(
    coach: &mut Coach,
    turn: &Turn,
    is_full: bool,
    budget: &Budget,
) -> Result<Why, Exhausted> {
    let (winner, rows) = (coach.winner(turn, budget)?, Rows { is_full });
    let mut why = match winner {
        Player::Refuter => {
            let (sections, play) = refuter::explain(coach, turn, rows, budget)?;
            Why { overview: Overview { sections }, play, never_ends: false, flips: Vec::new() }
        }
        Player::Prover => {
            let (sections, never_ends) = prover::explain(coach, turn, rows, budget)?;
            Why { overview: Overview { sections }, play: Vec::new(), never_ends, flips: Vec::new() }
        }
    };
    if turn.choices_made() == 0 {
        let program = &compiled(coach.game()).program;
        // What a hole must not do has been said.
        let is_news = |edit: &Edit| is_full || !matches!(edit, Edit::Fix(..));
        let found =
            flips(program, program.possible_edits().into_iter().filter(is_news), winner, budget)?;
        let mut section = Vec::new();
        if !found.edits.is_empty() {
            let loser = Text::of(winner.opponent(), Tone::Of(winner.opponent()));
            section.push(Block::Prose(
                Text::from("Any one of these changes lets ").then(loser).plain(" win:"),
            ));
            section.push(rows.table(
                found.edits.iter().map(|it| Row::from([it.describe(program).into()])),
                MOST_EDITS,
            ));
        }
        let untried = format!("Too costly to try: {}.", counted(found.untried, "change"));
        section.extend((found.untried > 0).then(|| Block::Prose(Text::of(untried, Tone::Faint))));
        why.overview.sections.push(section);
        why.flips = found.edits;
    }
    Ok(why)
}

/// What comes of one option of the turn's choice, in sentences.
pub(crate) fn why_not(
    coach: &mut Coach,
    turn: &Turn,
    option: usize,
    budget: &Budget,
) -> Result<Vec<String>, Exhausted> {
    let (label, verdict) =
        (turn.machine().option_label(option), coach.option_verdict(turn, option, budget)?);
    let mut sentences =
        vec![format!("After {label} on line {}, {verdict}.", turn.machine().line())];
    if verdict.winner == Player::Refuter {
        let next = turn.after(coach.game(), option, budget)?;
        sentences.push(refuter::sequel(&refuter::best_play(
            coach,
            next,
            refuter::MOST_CHOICES,
            budget,
        )?));
    }
    Ok(sentences)
}
