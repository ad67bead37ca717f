//! The rules that a counterexample's offence comes from, where the order of moves is beside the point.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Wording;
use super::word::{Mark, shown};
use crate::analysis::witness::{Counterexample, Move};
use crate::explain::overview::{Block, Row, Table, Text, Tone};
use crate::game::spelling::elided;

const MOST_ROWS: usize = 14;
/// Of a long chain of rules around the offence, so many of the outermost and innermost are shown.
const OUTERMOST: usize = 3;
const INNERMOST: usize = 7;
const YIELD_ROOM: usize = 36;
const LONGEST_RULE: usize = 400;

/// Names the author's rule that writes the offence.
pub(super) fn blame(wording: &Wording, play: &Counterexample) -> Vec<Block> {
    let (game, marked) = (wording.game, &play.offence.letters);
    // A match from the first letter on has mostly context in it, and its last letter is the news.
    let (letters, deed) = match (marked.start, marked.len(), &play.offence.sealed) {
        (_, 0, _) => (0..play.word.len(), format!("The {} comes from ", wording.word())),
        (0, 2.., Some(_)) => {
            (marked.end - 1..marked.end, "The marked part is completed by ".into())
        }
        _ => (marked.clone(), "The marked part comes from ".into()),
    };
    // A rule that the notation itself supplies has no line, and is not the author's to change.
    let mut around = play.around(letters).rev().map(|at| &play.moves[at]);
    let Some(&Move { symbol, rule, .. }) =
        around.find(|it| game.line(it.symbol, Some(it.rule)).is_some())
    else {
        return Vec::new();
    };
    let Some(place) = game.place_in_grammar(symbol, rule) else { return Vec::new() };
    let mut lead = Text::from(deed);
    if game.is_helper(symbol) && !marked.is_empty() {
        lead = lead.with(game.spell_non_terminal(symbol), Tone::Strong).plain(" in ");
    }
    let lead = lead.plain("the rule at ").with(place, Tone::Strong).plain(":");
    let host = game.spell_host(symbol, rule);
    vec![Block::prose(lead), Block::Word(elided(&host, LONGEST_RULE).into())]
}

/// The chain of rules from the start down to the offence, and then those inside it.
pub(super) fn outline(wording: &Wording, play: &Counterexample) -> Vec<Block> {
    let marked = &play.offence.letters;
    let focus = if marked.is_empty() { 0..play.word.len() } else { marked.clone() };
    let is_authors = |&at: &usize| !wording.game.is_helper(play.moves[at].symbol);
    let chain: Vec<_> = play.around(focus.clone()).filter(is_authors).collect();
    let row = |at: usize, indent: usize| row(wording, play, at, indent);

    let mut rows: Vec<_> = chain.iter().map(|&at| (at, 0)).collect();
    let skipped = chain.len().saturating_sub(OUTERMOST + INNERMOST);
    let skipped = if skipped < 2 { 0 } else { skipped };
    rows.drain(OUTERMOST.min(rows.len())..(OUTERMOST + skipped).min(rows.len()));

    let first_inner = chain.last().map_or(0, |last| last + 1);
    let mut seen = FxHashSet::default();
    let mut inner: Vec<_> = (first_inner..play.moves.len())
        .filter(is_authors)
        .filter(|&at| play.word.is_empty() || !shared(&play.moves[at].letters, &focus).is_empty())
        .filter(|&at| seen.insert((play.moves[at].symbol, play.moves[at].rule)))
        .collect();
    inner.sort_by_key(|&at| play.moves[at].depth);
    let left_out = inner.split_off(inner.len().min(MOST_ROWS - rows.len())).len();
    inner.sort_unstable();
    // A row is set in by the rows around it, and not by the repeated rules that are left out.
    let mut around: Vec<&Move> = chain.last().map(|&at| &play.moves[at]).into_iter().collect();
    for at in inner {
        let own = &play.moves[at];
        around.retain(|it| it.depth < own.depth && own.letters.end <= it.letters.end);
        rows.push((at, around.len()));
        around.push(own);
    }

    let mut rows: Vec<_> = rows.into_iter().map(|(at, indent)| row(at, indent)).collect();
    if skipped > 0 {
        let gap = Text::of(format!("… through {skipped} more rules"), Tone::Faint);
        rows.insert(OUTERMOST, Row::from([Text::default(), gap]));
    }
    let heading = match focus.len() == play.word.len() {
        _ if rows.len() < 2 && !marked.is_empty() && wording.game.is_question() => {
            return Vec::new();
        }
        _ if rows.is_empty() => return Vec::new(),
        true => "The rules that produce it, each with its share:".to_owned(),
        false => {
            format!(
                "The way from {} to the marked part, and what each rule becomes:",
                wording.form()
            )
        }
    };
    vec![Block::prose(heading), Block::Table(Table { rows, left_out })]
}

fn row(wording: &Wording, play: &Counterexample, at: usize, indent: usize) -> Row {
    let Move { symbol, rule, ref after, ref letters, .. } = play.moves[at];
    let marked = shared(letters, &play.offence.letters);
    let marked = marked.start - letters.start..marked.end - letters.start;
    let share = shown(wording.game, &play.word[letters.clone()], marked, Mark::Tone, YIELD_ROOM);
    let played = Text::from("  ".repeat(indent.min(6))).then(wording.rule(symbol, rule));
    Row { cells: vec![wording.place(symbol, rule), played, share], position: Some(after.clone()) }
}

/// The part of `own` that is also in `other`.
fn shared(own: &Range<usize>, other: &Range<usize>) -> Range<usize> {
    other.start.clamp(own.start, own.end)..other.end.clamp(own.start, own.end)
}
