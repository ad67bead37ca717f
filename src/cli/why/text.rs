//! The findings as text.

use std::io::{self, Write};

use super::{Findings, Outline};
use crate::cli::print::text_output;
use crate::explain::overview::{Block, Line, Overview};
use crate::explain::reasons;
use crate::game::spelling::printable;
use crate::game::{Game, Goal, Player, elided};
use crate::session::Description;

/// What the text keeps within, unless more is asked for.
pub(super) const COLUMNS: usize = 120;
pub(super) const MOST_LINES: usize = 50;

pub(super) fn print(game: &Game, found: &Findings, is_full: bool) -> io::Result<()> {
    let out = &mut io::BufWriter::new(text_output());
    let explained = found.explanation.as_ref().map(|explanation| explanation.overview());
    let mut overview = overview(found.winner, explained, &found.answer);
    let Some(winner) = found.winner else { return lines(out, &overview.lines(COLUMNS)) };
    if game.syntax().is_some() && game.goal == Goal::Terminate {
        let hint =
            "No question was asked. --never, --always and --avoid say what must not be produced.";
        overview.sections.insert(1, vec![Block::prose(hint)]);
    }
    overview.sections.extend(found.flips.as_ref().map(|it| reasons::edits(game, it, winner)));
    overview
        .sections
        .extend(found.needed.as_ref().map(|it| reasons::needed_rules(game, it, winner)));
    overview.sections.push(about(game));
    if is_full {
        lines(out, &overview.lines(COLUMNS))?;
    } else {
        lines(out, &overview.lines_within(COLUMNS, MOST_LINES - 2 + found.answer.len()))?;
        writeln!(out, "\n--full prints the whole proof and every edit.")?;
    }
    if let Some(proof) = &found.outline {
        writeln!(out)?;
        outline(out, proof, "")?;
    }
    out.flush()
}

/// As much as was found, with the `answer` to `--not` right after the verdict.
pub(super) fn overview(
    winner: Option<Player>,
    found: Option<&Overview>,
    answer: &[String],
) -> Overview {
    let verdict =
        winner.map_or("Who wins is not known.".to_owned(), |winner| format!("{winner} wins."));
    let mut overview =
        found.cloned().unwrap_or(Overview { sections: vec![vec![Block::prose(verdict)]] });
    overview.sections.insert(1, answer.iter().map(Block::prose).collect());
    overview
}

/// What the author says of her game, which gives its letters and states a meaning.
pub(super) fn about(game: &Game) -> Vec<Block> {
    const LONGEST: usize = 4 * COLUMNS;
    let first = Description::new(game.description().unwrap_or_default())
        .introduction
        .split("\n\n")
        .next()
        .unwrap_or_default();
    let text = Vec::from_iter(first.split_whitespace()).join(" ");
    // The comment at the top of a grammar file is seldom about the question.
    let is_told = !text.is_empty() && !game.is_question();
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
