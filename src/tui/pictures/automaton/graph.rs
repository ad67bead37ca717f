//! The states in the order in which they are drawn, and one edge for each pair that has transitions.

use std::collections::BTreeMap;

use super::super::canvas::{shortened, width_of};
use crate::game::{Game, Label, State, Symbol};

const MOST_STATES: usize = 16;
const MOST_EDGES: usize = 48;
const MOST_TRANSITIONS: usize = 600;
const LONGEST_LETTER: usize = 20;

pub(super) struct Graph {
    pub(super) states: Vec<State>,
    pub(super) edges: Vec<Edge>,
}

/// `source` and `target` are places in the row.
pub(super) struct Edge {
    pub(super) source: usize,
    pub(super) target: usize,
    /// What its label lists.
    pub(super) items: Vec<String>,
}

impl Graph {
    /// `None` if no diagram of it could be read.
    pub(super) fn of(game: &Game) -> Option<Self> {
        let automaton = &game.automaton;
        if !(1..=MOST_STATES).contains(&automaton.state_count())
            || automaton.transitions().len() > MOST_TRANSITIONS
        {
            return None;
        }
        let mut labels: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for transition in automaton.transitions() {
            labels
                .entry((transition.source, transition.target))
                .or_default()
                .push(transition.label);
        }
        if labels.len() > MOST_EDGES {
            return None;
        }
        let states = order(game, &labels.keys().copied().collect::<Vec<_>>());
        let places = places(&states);
        let edges = labels.into_iter().map(|((source, target), labels)| Edge {
            source: places[source.index()],
            target: places[target.index()],
            items: items(game, labels),
        });
        Some(Graph { states, edges: edges.collect() })
    }
}

fn places(order: &[State]) -> [usize; MOST_STATES] {
    let mut places = [0; MOST_STATES];
    order.iter().enumerate().for_each(|(place, state)| places[state.index()] = place);
    places
}

/// An initial state first, and then each state moved to where the edges are shortest.
fn order(game: &Game, edges: &[(State, State)]) -> Vec<State> {
    let cost = |order: &[State]| -> usize {
        let places = places(order);
        let lengths = edges.iter().map(|(source, target)| {
            match (places[source.index()], places[target.index()]) {
                (from, to) if to == from || to == from + 1 => 0,
                (from, to) => 2 + from.abs_diff(to),
            }
        });
        lengths.sum()
    };
    let mut order: Vec<_> = game.automaton.states().collect();
    order.sort_by_key(|&state| !game.automaton.initial().contains(state));
    let mut least = cost(&order);
    for _pass in 0..2 {
        for (from, to) in (1..order.len())
            .flat_map(|from| (1..game.automaton.state_count()).map(move |to| (from, to)))
        {
            let mut moved = order.clone();
            let state = moved.remove(from);
            moved.insert(to, state);
            if cost(&moved) < least {
                (least, order) = (cost(&moved), moved);
            }
        }
    }
    order
}

/// The letters of an edge, or the missing ones if those are far fewer.
fn items(game: &Game, mut labels: Vec<Label>) -> Vec<String> {
    labels.sort_unstable();
    labels.dedup();
    let name = |letter| shortened(&game.spell(Symbol::Letter(letter)), LONGEST_LETTER);
    let present: Vec<_> = labels.iter().filter_map(|label| label.letter()).collect();
    let missing = || game.grammar.letters().filter(|letter| present.binary_search(letter).is_err());
    let mut items = match game.grammar.letters().len() - present.len() {
        0 if present.len() > 2 => vec!["any letter".to_owned()],
        1 if present.len() > 2 => {
            missing().map(|letter| format!("all but {}", name(letter))).collect()
        }
        _ => present.iter().copied().map(name).collect(),
    };
    items.extend(labels.contains(&Label::Others).then(|| "other letters".to_owned()));
    items.extend(labels.contains(&Label::Empty).then(|| "ε".to_owned()));
    items
}

/// `a, b`, or with more than `most` items `a, b +3`.
pub(super) fn label(items: &[String], most: usize) -> String {
    match items.split_at_checked(most) {
        Some((shown, rest)) if !rest.is_empty() => format!("{} +{}", shown.join(", "), rest.len()),
        _ => items.join(", "),
    }
}

/// The label in at most `height` lines of at most `width` cells, with as many items as fit.
pub(super) fn wrapped_label(items: &[String], width: usize, height: usize) -> Option<Vec<String>> {
    let fits = |text: &str| width_of(text) <= width;
    let mut lines = Vec::new();
    let mut rest = items;
    while !rest.is_empty() {
        let is_last = lines.len() + 1 >= height;
        let line = |count: usize| match count == rest.len() || is_last {
            true => label(rest, count),
            false => format!("{},", rest[..count].join(", ")),
        };
        let count = (1..=rest.len().min(width / 3 + 1)).rev().find(|&count| fits(&line(count)))?;
        lines.push(line(count));
        rest = if is_last { &[] } else { &rest[count..] };
    }
    (lines.len() <= height).then_some(lines)
}
