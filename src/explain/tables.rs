//! The user's filling of the blind holes, in words.

use crate::analysis::tables::Tables;
use crate::game::Player;
use crate::program::{ChoiceId, Program};

/// `low = 0, high = 3`, or `always` if nothing is seen.
pub(crate) fn values_seen(program: &Program, hole: ChoiceId, values: &[i64]) -> String {
    let seen = program.choices[hole.index()].seen().iter().zip(values);
    let seen =
        seen.map(|(it, &raw)| format!("{} = {}", it.text, program.spell(it.declared.kind, raw)));
    if values.is_empty() { "always".to_owned() } else { Vec::from_iter(seen).join(", ") }
}

/// `winner` is that of the start, if prover fills the open entries as well as she can.
pub(crate) fn standing(tables: &Tables, winner: Option<Player>) -> String {
    let among = if tables.is_complete { "" } else { " among the shortest plays" };
    match (&tables.broken_by, tables.open.is_empty(), winner) {
        (Some(_), ..) => "Refuter breaks this filling:".to_owned(),
        (None, true, _) if tables.is_complete => "The filling holds on every input.".to_owned(),
        (None, true, _) => format!("No entry is open{among}, and prover can win."),
        (None, false, None) => format!("No input{among} breaks the entries so far."),
        (None, false, Some(Player::Prover)) => {
            "No input breaks the entries so far, and the rest can be filled to win.".to_owned()
        }
        (None, false, Some(Player::Refuter)) => {
            format!(
                "No input{among} breaks the entries so far, but however the rest is filled, one will."
            )
        }
    }
}
