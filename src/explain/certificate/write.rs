//! A proof as RON, with each claim also said in words.

use std::fmt::Write;

use super::VERSION;
use crate::explain::claims::Symbolic;
use crate::game::{Game, StateSet};
use crate::solve::{ClaimId, Proof};

pub(crate) fn write(game: &Game, proof: &Proof) -> String {
    let mut text = String::new();
    write_to(&mut text, game, proof).expect("a string takes any text");
    text
}

fn write_to(out: &mut String, game: &Game, proof: &Proof) -> std::fmt::Result {
    let names = |set: &StateSet| list(set.iter().map(|state| quoted(game.automaton.name(state))));
    let numbers =
        |set: &StateSet| list(set.iter().map(|number| format!("\"#{}\"", number.index())));
    let cite = |cited: &[ClaimId]| list(cited.iter().map(|id| (id.index() + 1).to_string()));
    let condition = |at: usize| list(proof.conditions[at].iter().map(u32::to_string));
    let reading = if proof.must_miss { "miss one of" } else { "meet each of" };

    writeln!(out, "// A proof that {} wins. `cfgame verify GAME FILE` checks it.", proof.winner)?;
    writeln!(
        out,
        "// `from` and `to` stand for the state sets that {reading} the obstacles they list."
    )?;
    writeln!(out, "Certificate(\n    version: {VERSION},\n    winner: {},", proof.winner)?;
    if let Some(subsets) = &proof.subsets {
        writeln!(out, "    subsets: [")?;
        for (at, set) in subsets.sets().enumerate() {
            writeln!(out, "        {}, // #{at}", names(set))?;
        }
        writeln!(out, "    ],")?;
    }
    writeln!(out, "    obstacles: [")?;
    for (at, set) in proof.obstacles.iter().enumerate() {
        writeln!(
            out,
            "        {}, // {at}",
            if proof.subsets.is_some() { numbers(set) } else { names(set) }
        )?;
    }
    writeln!(out, "    ],\n    claims: [")?;
    for (at, claim) in proof.claims.iter().enumerate() {
        let symbol = quoted(game.grammar.name(crate::game::Symbol::NonTerminal(claim.symbol)));
        writeln!(out, "        // {}", Symbolic { game, proof }.statement(ClaimId::new(at)))?;
        write!(out, "        (id: {}, symbol: {symbol}, ", at + 1)?;
        write!(out, "from: {}, to: {}, ", condition(claim.from), condition(claim.to))?;
        if !claim.extends.is_empty() {
            write!(out, "extends: {}, ", cite(&claim.extends))?;
        }
        let rules = claim.rules.iter().map(|(rule, cited)| {
            let symbols = game.grammar.rules(claim.symbol)[*rule].iter();
            format!(
                "({}, {})",
                list(symbols.map(|&symbol| quoted(game.grammar.name(symbol)))),
                cite(cited)
            )
        });
        writeln!(out, "rules: {}),", list(rules))?;
    }
    writeln!(out, "    ],\n    start: {},\n)", cite(&proof.start))
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

/// Rust's escapes are RON's too.
fn quoted(name: &str) -> String {
    format!("{name:?}")
}
