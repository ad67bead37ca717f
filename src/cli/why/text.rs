//! The findings as text.

use std::io::{self, Write};

use super::findings::Findings;
use super::outline::Outline;
use crate::board::Board;
use crate::cli::print::text_output;
use crate::explain::overview::{Block, Line, Overview};
use crate::explain::reasons;
use crate::game::spelling::printable;
use crate::game::{Goal, elided};
use crate::session::Description;

/// What the text keeps within, unless more is asked for.
const COLUMNS: usize = 120;
const MOST_LINES: usize = 50;

pub(super) fn print(board: &dyn Board, found: &Findings, is_full: bool) -> io::Result<()> {
    let out = &mut io::BufWriter::new(text_output());
    let Some(winner) = found.winner else {
        return writeln!(out, "Who wins is not known.").and_then(|()| out.flush());
    };
    let verdict = || Overview { sections: vec![vec![Block::prose(format!("{winner} wins."))]] };
    let mut overview = found.explanation.as_ref().map_or_else(verdict, |it| it.overview().clone());
    let sections = &mut overview.sections;
    sections.insert(1, found.answer.iter().map(Block::prose).collect());
    let game = board.rules().filter(|game| game.ensure.is_none());
    if game.is_some_and(|game| game.syntax().is_some() && game.goal == Goal::Terminate) {
        let hint =
            "No question was asked. --never, --always and --avoid say what must not be produced.";
        sections.insert(1, vec![Block::prose(hint)]);
    }
    sections.extend(found.flips.as_ref().map(|it| reasons::edits(board, it, winner)));
    let needed = game.zip(found.needed.as_ref());
    sections.extend(needed.map(|(game, it)| reasons::needed_rules(game, it, winner)));
    sections.push(about(board));
    if is_full {
        lines(out, &overview.lines(COLUMNS))?;
    } else {
        lines(out, &overview.lines_within(COLUMNS, MOST_LINES - 2 + found.answer.len()))?;
        let more = if game.is_some() { "the whole proof" } else { "whole tables" };
        writeln!(out, "\n--full prints {more} and every edit.")?;
    }
    if let Some(proof) = &found.outline {
        writeln!(out)?;
        outline(out, proof, "")?;
    }
    out.flush()
}

/// What the author says of her game, which gives its letters and states a meaning.
fn about(board: &dyn Board) -> Vec<Block> {
    const LONGEST: usize = 4 * COLUMNS;
    let introduction = Description::of(board).introduction;
    let first = introduction.split("\n\n").next().unwrap_or_default();
    let text = Vec::from_iter(first.split_whitespace()).join(" ");
    // The comment at the top of a grammar file is seldom about the question.
    let is_told = !text.is_empty() && !board.rules().is_some_and(|game| game.is_question());
    Vec::from_iter(
        is_told.then(|| Block::prose(format!("About: {}", printable(&elided(&text, LONGEST))))),
    )
}

fn lines(out: &mut impl Write, lines: &[Line]) -> io::Result<()> {
    lines.iter().try_for_each(|line| writeln!(out, "{}", line.text))
}

fn outline(out: &mut impl Write, tree: &Outline, indent: &str) -> io::Result<()> {
    writeln!(out, "{indent}{}", tree.node.text)?;
    let deeper = format!("{indent}  ");
    tree.children.iter().try_for_each(|child| outline(out, child, &deeper))
}
