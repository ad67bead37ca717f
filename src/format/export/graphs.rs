//! The automaton, the grammar's dependencies and a strategy, as Graphviz.

use indexmap::{IndexMap, IndexSet};

use super::dot::Digraph;
use crate::game::{Game, Player, Symbol, Transition, non_terminals_in};

const LEGEND: &str = "ellipse: refuter chooses    box: prover chooses";

pub(crate) fn automaton(game: &Game) -> String {
    let automaton = &game.automaton;
    let mut graph = Digraph::new("automaton", "rankdir=LR");
    for q in automaton.states() {
        let name = game.spell_state(q);
        let shape = if name.chars().count() > 4 { "ellipse" } else { "circle" };
        let rings = 1 + u8::from(automaton.accepting().contains(q));
        graph.node(q.index(), &name, &format!("shape={shape}, peripheries={rings}"));
    }
    automaton.initial().iter().for_each(|q| graph.entry(q.index()));
    let mut labels = IndexMap::<_, Vec<_>>::new();
    for &Transition { source, label, target } in automaton.transitions() {
        let label = label.map_or("ε".into(), |letter| game.spell(Symbol::Letter(letter)));
        labels.entry((source, target)).or_default().push(label);
    }
    for ((source, target), labels) in labels {
        graph.edge(source.index(), target.index(), &textwrap::fill(&labels.join(", "), 24));
    }
    graph.finish()
}

/// An edge leads from each non-terminal to those in its rules.
pub(crate) fn grammar(game: &Game) -> String {
    let grammar = &game.grammar;
    let mut graph = Digraph::new("grammar", &format!("label=\"{LEGEND}\""));
    for x in grammar.non_terminals() {
        graph.node(x.index(), &game.spell_non_terminal(x), shape(Some(grammar.owner(x))));
    }
    IndexSet::<_>::from_iter(non_terminals_in(&game.start))
        .iter()
        .for_each(|x| graph.entry(x.index()));
    for x in grammar.non_terminals() {
        for y in IndexSet::<_>::from_iter(grammar.dependencies(x)) {
            graph.edge(x.index(), y.index(), "");
        }
    }
    graph.finish()
}

fn shape(owner: Option<Player>) -> &'static str {
    match owner {
        Some(Player::Refuter) => "shape=ellipse",
        Some(Player::Prover) => "shape=box",
        None => "shape=plaintext",
    }
}
