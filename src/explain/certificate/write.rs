//! A proof as RON, with each claim also said in words.

use super::VERSION;
use crate::budget::{Exhausted, Meter};
use crate::explain::claims::Symbolic;
use crate::game::{Game, StateSet, Symbol};
use crate::solve::{Claim, ClaimId, Condition, Proof, Reading};

/// The text can be far larger than the proof, which holds its sets as bits, so it is metered too.
pub(crate) fn write(game: &Game, proof: &Proof, meter: &mut Meter) -> Result<String, Exhausted> {
    let mut text = String::new();
    let mut line = |line: String| {
        text.extend([&line, "\n"]);
        meter.spend(4 * line.len())
    };
    let names = |set: &StateSet| list(set.iter().map(|state| quoted(game.automaton.name(state))));
    let Proof { winner, reading, .. } = proof;
    let meaning = match reading {
        Reading::MissesOne => "miss one of",
        Reading::MeetsAll => "meet each of",
        Reading::ContainsOne => "contain one of",
        Reading::ContainsNone => "contain none of",
        Reading::IsOneOf => "are among",
    };

    line(format!("// A proof that {winner} wins. `cfgame verify GAME FILE` checks it."))?;
    line(format!(
        "// `from` and `to` stand for the state sets that {meaning} the sets they list."
    ))?;
    line(format!("Certificate(\n    version: {VERSION},\n    winner: {winner},"))?;
    line(format!("    reading: {reading:?},\n    sets: ["))?;
    for (at, set) in proof.sets.iter().enumerate() {
        line(format!("        {}, // {at}", names(set)))?;
    }
    line("    ],\n    claims: [".to_owned())?;
    for (at, claim) in proof.claims.iter().enumerate() {
        line(format!("        // {}", Symbolic { game, proof }.statement(ClaimId::new(at))))?;
        line(format!("        (id: {}, {}),", at + 1, fields(game, proof, claim)))?;
    }
    line(format!("    ],\n    start: {},\n)", ids(&proof.start)))?;
    Ok(text)
}

fn fields(game: &Game, proof: &Proof, claim: &Claim) -> String {
    let grammar = &game.grammar;
    let symbol = quoted(grammar.name(Symbol::NonTerminal(claim.symbol)));
    let [from, to] =
        [("from", claim.from), ("to", claim.to)].map(|(field, at)| match proof.condition(at) {
            Condition::Always => String::new(),
            Condition::Sets(places) => {
                format!("{field}: {}, ", list(places.iter().map(|place| place.index().to_string())))
            }
        });
    let extends = match &claim.extends[..] {
        [] => String::new(),
        earlier => format!("extends: {}, ", ids(earlier)),
    };
    let rules = claim.rules.iter().map(|(rule, cited)| {
        let names = grammar.names_of(&grammar.rules(claim.symbol)[*rule]);
        format!("({}, {})", list(names.into_iter().map(quoted)), ids(cited))
    });
    format!("symbol: {symbol}, {from}{to}{extends}rules: {}", list(rules))
}

fn ids(cited: &[ClaimId]) -> String {
    list(cited.iter().map(|id| (id.index() + 1).to_string()))
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

/// Rust's escapes are RON's too.
fn quoted(name: &str) -> String {
    format!("{name:?}")
}
