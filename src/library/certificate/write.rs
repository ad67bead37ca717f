//! A proof as RON, with each claim also said in words.

use rustc_hash::FxHashMap;

use crate::budget::{Exhausted, Meter};
use crate::explain::claims::Symbolic;
use crate::game::{Game, Symbol};
use crate::solve::{Claim, ClaimId, Condition, ConditionId, Proof, Reading};

/// In a longer proof the claims are not also said in words, which would triple its size.
const MOST_CLAIMS_IN_WORDS: usize = 1000;
/// A longer `to` is written once, and later claims refer to it.
const MOST_SETS_REPEATED: usize = 32;

/// A set with more states is written as a change to an earlier one, if that is far shorter.
const MOST_STATES_REPEATED: usize = 64;
/// It is compared with this many of the latest sets that were written out.
const BASES_TRIED: usize = 8;

/// The text can be far larger than the proof, which holds its sets as bits, so it is metered too.
pub(crate) fn write(game: &Game, proof: &Proof, meter: &mut Meter) -> Result<String, Exhausted> {
    let (mut text, bases) = (String::new(), bases(proof, meter)?);
    let mut line = |line: String| {
        text.extend([&line, "\n"]);
        meter.spend(4 * line.len())
    };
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
    let has_changes = bases.iter().any(Option::is_some);
    let is_shortened = has_changes || ends_as.iter().any(Option::is_some);
    let version = if is_shortened || needs_version_2(game, proof) { 2 } else { 1 };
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
    if has_changes {
        line(
            "// `[3, \"a\"]` is set 3 with `a` added, or without `a` if set 3 has it.".to_owned(),
        )?;
    }
    line(format!("Certificate(\n    version: {version},\n    winner: {winner},"))?;
    line(format!("    reading: {reading:?},\n    sets: ["))?;
    for (at, set) in proof.sets.iter().enumerate() {
        let change = bases[at].map(|base| set.toggled(&proof.sets[base]));
        let states = change.as_ref().unwrap_or(set).iter();
        let names = states.map(|state| quoted(game.automaton.name(state)));
        let base = bases[at].map(|base| base.to_string());
        line(format!("        {}, // {at}", list(base.into_iter().chain(names))))?;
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

/// For each set, an earlier one that it hardly differs from. Without that, the proof about a product
/// of many small automata would name nearly every state in every set.
fn bases(proof: &Proof, meter: &mut Meter) -> Result<Vec<Option<usize>>, Exhausted> {
    let (mut bases, mut written_out) = (Vec::new(), Vec::<usize>::new());
    for (at, set) in proof.sets.iter().enumerate() {
        let is_large = set.len() > MOST_STATES_REPEATED;
        let tried = written_out.iter().rev().take(if is_large { BASES_TRIED } else { 0 });
        meter.spend(4 * set.word_count() * tried.len())?;
        let nearest = tried.map(|&base| (set.toggled(&proof.sets[base]).len(), base)).min();
        let base = nearest.filter(|&(changes, _)| 4 * changes < set.len()).map(|(_, base)| base);
        written_out.extend((is_large && base.is_none()).then_some(at));
        bases.push(base);
    }
    Ok(bases)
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
