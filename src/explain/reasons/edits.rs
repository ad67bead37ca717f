//! The edits that change the winner, and the rules that she needs, as sections of an overview.

use indexmap::IndexSet;

use crate::analysis::witness::Culprits;
use crate::analysis::{Flips, Needed};
use crate::board::Board;
use crate::explain::overview::{Block, Row, Table, Text, Tone};
use crate::game::edit::Edit;
use crate::game::{Game, Goal, NonTerminal, Player, Symbol, listed};

/// The smallest part of the rules that refuter's win depends on.
pub(super) fn culprits(game: &Game, culprits: &Culprits) -> Vec<Block> {
    let effect = if game.is_question() { "stop it" } else { "make prover win" };
    let (Culprits::AnyOf(rules) | Culprits::AllOf(rules)) = culprits;
    let row = |rules: &[(NonTerminal, usize)]| {
        let [(x, first), ..] = *rules else { unreachable!("a chunk is not empty") };
        let mut row = row(game, Edit::DropRule(x, first));
        if rules.len() > 1 {
            let part = |&(_, rule): &(_, usize)| match &game.grammar.rules(x)[rule][..] {
                [once @ .., last] if game.is_helper(x) && *last == Symbol::NonTerminal(x) => {
                    game.spell_form(once)
                }
                _ => game.spell_right_side(x, rule).into_owned(),
            };
            let parts = rules.iter().map(part);
            let parts = listed(IndexSet::<_>::from_iter(parts).into_iter(), 8, "and", "more");
            row.cells[0] = format!("take {parts} out of {}", game.spell_non_terminal(x)).into();
        }
        row
    };
    let mut rows = Vec::from_iter(rules.chunk_by(|a, b| a.0 == b.0).map(row));
    rows.dedup_by(|a, b| a.cells == b.cells);
    let heading = match (culprits, rows.len()) {
        (_, 1) => format!("The smallest change that would {effect}:"),
        (Culprits::AnyOf(_), _) => format!("Either of these small changes would {effect}:"),
        (Culprits::AllOf(_), _) => {
            format!("It has several sources. Together these would {effect}:")
        }
    };
    vec![Block::prose(heading), Block::Table(Table { rows, left_out: 0 })]
}

/// Every single edit that changes the winner.
pub(crate) fn edits(board: &dyn Board, flips: &Flips, winner: Player) -> Vec<Block> {
    let is_question = board.rules().is_some_and(|game| game.is_question());
    let is_unasked = board.rules().is_some_and(|game| game.goal == Goal::Terminate);
    let heading = match (flips.edits.len(), flips.undecided) {
        (0, _) if is_question && (is_unasked || winner == Player::Prover) => {
            return Vec::new();
        }
        (0, 0) if is_question => "Switching off one alternative is not enough to stop it.".into(),
        (0, 0) => "No single edit changes the winner.".into(),
        (0, _) => "No single edit was found that changes the answer.".into(),
        _ if is_question => "Any one of these edits stops it:".into(),
        _ => format!("Any one of these edits makes {} win:", winner.opponent()),
    };
    let rows = flips.edits.iter().map(|edit| match board.rules().zip(edit.of_rules()) {
        Some((game, edit)) => row(game, edit),
        None => Row::from([board.describe_edit(edit).into()]),
    });
    let mut blocks = vec![Block::prose(heading), Block::Table(Table::first(rows, usize::MAX))];
    if flips.undecided > 0 {
        let undecided = format!("The search budget left {} more undecided.", flips.undecided);
        blocks.push(Block::prose(undecided));
    }
    blocks
}

fn row(game: &Game, edit: Edit) -> Row {
    let place = match edit {
        Edit::DropRule(x, rule) => game.place(x, Some(rule)),
        Edit::SwapOwner(x) => game.place(x, None),
        Edit::DropTransition(_) | Edit::ToggleAccepting(_) => None,
    };
    let text = match edit {
        // A table has no room for a very long rule.
        Edit::DropRule(x, rule) if !game.is_helper(x) => {
            format!("switch off {}", game.spell_rule_briefly(x, rule))
        }
        _ => edit.describe(game),
    };
    Row::from([text.into(), Text::of(place.unwrap_or_default(), Tone::Faint)])
}

pub(crate) fn needed_rules(game: &Game, needed: &Needed, winner: Player) -> Vec<Block> {
    let caveat = if needed.is_minimal { "" } else { ", and perhaps fewer" };
    let heading = match game.is_question() {
        _ if needed.rules.is_empty() => return Vec::new(),
        true if winner == Player::Prover => return Vec::new(),
        true => format!("It takes only these rules{caveat}:"),
        false => format!("Of her own rules, {winner} needs only these{caveat}:"),
    };
    let row = |&(x, rule): &(_, _)| {
        let place = Text::of(game.place(x, Some(rule)).unwrap_or_default(), Tone::Faint);
        Row::from([place, game.spell_rule(x, rule).into()])
    };
    vec![
        Block::prose(heading),
        Block::Table(Table::first(needed.rules.iter().map(row), usize::MAX)),
    ]
}
