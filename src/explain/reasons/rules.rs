//! Prover's strategy as a table: each rule with the plainest condition under which she plays it.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;

use super::Wording;
use crate::analysis::witness::Choice;
use crate::budget::{Budget, Exhausted};
use crate::explain::overview::{Block, Row, Table, Text, Tone};
use crate::explain::words::{listed, states_in};
use crate::game::{Game, NonTerminal, Player, State, StateSet};
use crate::solve::Proof;

/// A condition names at most this many states.
const MOST_STATES: usize = 4;

/// `choices` is `None` if there are too many to find.
pub(super) fn section(
    wording: &Wording,
    proof: &Proof,
    choices: Option<&[Choice]>,
    budget: &Budget,
) -> Result<Vec<Block>, Exhausted> {
    let Some(choices) = choices else { return Ok(without_conditions(wording, proof)) };
    let mut rows = Vec::new();
    let mut by_symbol = grouped(choices, |it| it.symbol);
    by_symbol.sort_unstable_keys();
    for (x, choices) in by_symbol {
        budget.check()?;
        rows.extend(conditions(wording.game, &choices).into_iter().map(|(choice, when)| Row {
            cells: vec![wording.place(x, choice.rule), wording.rule(x, choice.rule), when.into()],
            position: choice.position.clone(),
        }));
    }
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    let table = Table::first(rows.into_iter(), wording.most_rows);
    Ok(vec![Block::prose("She plays:"), Block::Table(table)])
}

fn without_conditions(wording: &Wording, proof: &Proof) -> Vec<Block> {
    let grammar = &wording.game.grammar;
    let mut played = BTreeMap::<NonTerminal, BTreeSet<usize>>::new();
    for claim in &proof.claims {
        if grammar.owner(claim.symbol) == Player::Prover && grammar.rules(claim.symbol).len() > 1 {
            played.entry(claim.symbol).or_default().extend(claim.rules.iter().map(|it| it.0));
        }
    }
    let mut rows = Vec::new();
    for (&x, rules) in &played {
        let when = if rules.len() == 1 { "always" } else { "in some states, too many to describe" };
        let row =
            |&rule| [wording.place(x, rule), wording.rule(x, rule), Text::of(when, Tone::Plain)];
        rows.extend(rules.iter().map(row).map(Row::from));
    }
    vec![
        Block::prose("She plays:"),
        Block::Table(Table::first(rows.into_iter(), wording.most_rows)),
    ]
}

/// In the order of first mention.
fn grouped<'c, K: std::hash::Hash + Eq>(
    choices: impl IntoIterator<Item = &'c Choice>,
    key: impl Fn(&'c Choice) -> K,
) -> IndexMap<K, Vec<&'c Choice>> {
    let mut groups = IndexMap::<K, Vec<_>>::new();
    choices.into_iter().for_each(|choice| groups.entry(key(choice)).or_default().push(choice));
    groups
}

/// For the choices at one non-terminal: one of each rule, and when she plays that.
fn conditions<'c>(game: &Game, choices: &[&'c Choice]) -> Vec<(&'c Choice, String)> {
    let by_states = grouped(choices.iter().copied(), |it| &it.states);
    if by_states.values().all(|same| same.iter().all(|it| it.rule == same[0].rule)) {
        let told = by_the_states(game, choices).into_iter();
        return told.map(|(it, when)| (it, when.unwrap_or_else(|| "always".to_owned()))).collect();
    }
    let mut told = Vec::new();
    for (ends, choices) in grouped(choices.iter().copied(), |it| &it.ends) {
        // Of two rules that lead from the same states to the same ends, one is enough.
        let firsts = grouped(choices, |it| &it.states).into_values().map(|same| same[0]);
        let need = match ends.is_empty() {
            true => "if it must never end".to_owned(),
            false => format!("if it has to end in {}", states_in(game, ends.iter())),
        };
        for (choice, when) in by_the_states(game, &Vec::from_iter(firsts)) {
            let example = choice.position.as_ref().map(|it| match it.rest().iter().nth(1) {
                Some(&next) => format!(", as when {} follows", game.spell(next)),
                None => ", as when nothing follows".to_owned(),
            });
            let when = when.map(|when| format!("{when}, ")).unwrap_or_default();
            told.push((choice, format!("{when}{need}{}", example.unwrap_or_default())));
        }
    }
    told
}

/// For choices that the states decide. A rule that is the only one has no condition.
fn by_the_states<'c>(game: &Game, choices: &[&'c Choice]) -> Vec<(&'c Choice, Option<String>)> {
    let by_rule = grouped(choices.iter().copied(), |it| it.rule);
    if by_rule.len() == 1 {
        return vec![(choices[0], None)];
    }
    let mut told = Vec::new();
    for (&rule, mine) in &by_rule {
        let sets = |is_mine: bool| -> BTreeSet<_> {
            choices.iter().filter(|it| (it.rule == rule) == is_mine).map(|it| &it.states).collect()
        };
        let own = sets(true);
        told.push((mine[0], telling_states(game, &own, &sets(false)), own));
    }
    // The rule that is hardest to describe comes last, where it needs no description.
    told.sort_by_key(|(choice, when, own)| (when.is_none().then_some(own.len()), choice.rule));
    let last = told.len() - 1;
    let told = told.into_iter().enumerate().map(|(at, (choice, when, own))| match when {
        None if at == last => (choice, Some("otherwise".to_owned())),
        None => (choice, Some(format!("in {}", states_in(game, own.into_iter())))),
        when => (choice, when),
    });
    told.collect()
}

/// A few states by which each of `mine` differs from all `others`, if there are such.
fn telling_states(
    game: &Game,
    mine: &BTreeSet<&StateSet>,
    others: &BTreeSet<&StateSet>,
) -> Option<String> {
    let names = |states: Vec<State>| states.into_iter().map(|q| game.spell_state(q).into_owned());
    let theirs: BTreeSet<_> = others.iter().flat_map(|set| set.iter()).collect();
    let only_mine = mine.iter().flat_map(|set| set.iter()).filter(|q| !theirs.contains(q));
    let present = cover(mine, only_mine.collect(), StateSet::contains);
    let in_all = theirs.iter().copied().filter(|&q| others.iter().all(|set| set.contains(q)));
    let absent = cover(mine, in_all.collect(), |set, q| !set.contains(q));
    let is_sure = mine.iter().chain(others).all(|set| set.len() <= 1);
    match (present, absent) {
        (Some(present), absent) if absent.as_ref().is_none_or(|it| it.len() >= present.len()) => {
            let is = if is_sure { "is" } else { "can be" };
            Some(format!("when the automaton {is} in {}", listed(names(present), "others")))
        }
        (_, Some(absent)) => {
            let places: Vec<_> = names(absent).collect();
            Some(format!("when the automaton cannot be in {}", places.join(", or cannot be in ")))
        }
        _ => None,
    }
}

/// Greedily, a few of `candidates` such that each of `sets` passes the test with one.
fn cover(
    sets: &BTreeSet<&StateSet>,
    candidates: BTreeSet<State>,
    passes: impl Fn(&StateSet, State) -> bool,
) -> Option<Vec<State>> {
    let (mut left, mut picked) = (Vec::from_iter(sets), Vec::new());
    while !left.is_empty() && picked.len() < MOST_STATES {
        let gain = |&q: &State| left.iter().filter(|set| passes(set, q)).count();
        let best = candidates.iter().copied().rev().max_by_key(gain)?;
        left.retain(|set| !passes(set, best));
        picked.push(best);
    }
    picked.sort_unstable();
    left.is_empty().then_some(picked)
}
