//! The edits that change the winner, and the rules that she needs, as sections of an overview.

use crate::analysis::{Flips, Needed, Scope};
use crate::explain::overview::{Block, Row, Table, Text, Tone};
use crate::game::edit::Edit;
use crate::game::{Game, Goal, Player};

pub(crate) fn edits(game: &Game, flips: &Flips, winner: Player, shown: Scope) -> Vec<Block> {
    let is_question = game.is_question();
    let count = match shown {
        Scope::All => flips.edits.len(),
        Scope::FirstFew => flips.telling.min(Scope::FEW),
    };
    let heading = match (count, flips.undecided, winner) {
        (0, ..) if !flips.edits.is_empty() => return Vec::new(),
        (0, ..) if is_question && game.goal == Goal::Terminate => return Vec::new(),
        (0, _, Player::Prover) if shown == Scope::FirstFew || is_question => return Vec::new(),
        (0, 0, _) if is_question => {
            "Switching off one alternative is not enough to stop it.".into()
        }
        (0, 0, _) if shown == Scope::All => "No single edit changes the winner.".into(),
        (0, 0, _) => "No single edit of a rule or an owner changes the winner.".into(),
        (0, ..) => "No single edit was found that changes the answer.".into(),
        (1, ..) if is_question => "This edit stops it:".into(),
        _ if is_question => "Any one of these edits stops it, the likeliest repair first:".into(),
        (1, ..) => format!("This edit makes {} win:", winner.opponent()),
        (.., Player::Prover) => "Any one of these edits makes refuter win:".into(),
        _ => "Any one of these edits makes prover win, the likeliest culprit first:".into(),
    };
    let row = |&edit: &Edit| {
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
    };
    let table = Table { rows: flips.edits[..count].iter().map(row).collect(), left_out: 0 };
    let mut blocks = vec![Block::prose(heading), Block::Table(table)];
    if shown == Scope::All && flips.undecided > 0 {
        let undecided = format!("The search budget left {} more undecided.", flips.undecided);
        blocks.push(Block::prose(undecided));
    }
    blocks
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
