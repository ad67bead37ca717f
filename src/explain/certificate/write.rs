//! A proof as RON, with each claim also said in words.

use rustc_hash::FxHashMap;

use crate::budget::{Exhausted, Meter};
use crate::explain::claims::Symbolic;
use crate::game::{Game, StateSet, Symbol};
use crate::solve::{Claim, ClaimId, Condition, ConditionId, Proof, Reading};

/// In a longer proof the claims are not also said in words, which would triple its size.
const MOST_CLAIMS_IN_WORDS: usize = 1000;
/// A longer `to` is written once, and later claims refer to it.
const MOST_SETS_REPEATED: usize = 32;

/// The text can be far larger than the proof, which holds its sets as bits, so it is metered too.
pub(crate) fn write(game: &Game, proof: &Proof, meter: &mut Meter) -> Result<String, Exhausted> {
    let mut text = String::new();
    let mut line = |line: String| {
        text.extend([&line, "\n"]);
        meter.spend(4 * line.len())
    };
    let names = |set: &StateSet| list(set.iter().map(|state| quoted(game.automaton.name(state))));
    let Proof { winner, reading, .. } = proof;
    let mut first_with = FxHashMap::default();
    let ends_as: Vec<_> = proof
        .claims
        .iter()
        .enumerate()
        .map(|(at, claim)| {
            let is_long = proof.listed(claim.to).len() > MOST_SETS_REPEATED;
            is_long.then(|| *first_with.entry(claim.to).or_insert(at)).filter(|&first| first < at)
        })
        .collect();
    let version =
        if needs_version_2(game, proof) || ends_as.iter().any(Option::is_some) { 2 } else { 1 };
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
    line(format!("Certificate(\n    version: {version},\n    winner: {winner},"))?;
    line(format!("    reading: {reading:?},\n    sets: ["))?;
    for (at, set) in proof.sets.iter().enumerate() {
        line(format!("        {}, // {at}", names(set)))?;
    }
    line("    ],\n    claims: [".to_owned())?;
    for (at, claim) in proof.claims.iter().enumerate() {
        if proof.claims.len() <= MOST_CLAIMS_IN_WORDS {
            line(format!("        // {}", Symbolic { game, proof }.statement(ClaimId::new(at))))?;
        }
        line(format!("        (id: {}, {}),", at + 1, fields(game, proof, claim, ends_as[at])))?;
    }
    line(format!("    ],\n    start: {},\n)", ids(&proof.start)))?;
    Ok(text)
}

/// Whether the proof has a reading that version 1 lacks, or leaves out a rule of the loser's.
fn needs_version_2(game: &Game, proof: &Proof) -> bool {
    let leaves_out = |claim: &Claim| {
        game.grammar.owner(claim.symbol) != proof.winner
            && claim.extends.is_empty()
            && claim.rules.len() < game.grammar.rules(claim.symbol).len()
    };
    matches!(proof.reading, Reading::ContainsOne | Reading::ContainsNone)
        || proof.sinks.is_some() && proof.claims.iter().any(leaves_out)
}

/// `ends_as` is the index of an earlier claim with the same `to`.
fn fields(game: &Game, proof: &Proof, claim: &Claim, ends_as: Option<usize>) -> String {
    let grammar = &game.grammar;
    let symbol = quoted(grammar.name(Symbol::NonTerminal(claim.symbol)));
    let condition = |field: &str, id: ConditionId| match proof.condition(id) {
        Condition::Always => String::new(),
        Condition::Sets(places) => {
            format!("{field}: {}, ", list(places.iter().map(|place| place.index().to_string())))
        }
    };
    let from = condition("from", claim.from);
    let to = ends_as.map_or_else(|| condition("to", claim.to), |at| format!("to_as: {}, ", at + 1));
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
