//! The automaton, the grammar's dependencies and a strategy, as Graphviz.

use indexmap::{IndexMap, IndexSet};
use textwrap::{Options, WordSeparator, WordSplitter};

use super::dot::{Digraph, quoted};
use crate::explain::StrategyGraph;
use crate::game::{Game, Player, Transition, non_terminals_in};

const LABEL_WIDTH: usize = 44;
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
        let label = game.spell_label(label);
        labels.entry((source, target)).or_default().push(label);
    }
    for ((source, target), labels) in labels {
        graph.edge(source.index(), target.index(), &wrapped(&labels.join(", ")), "");
    }
    graph.finish()
}

/// An edge leads from each non-terminal to those in its rules.
pub(crate) fn grammar(game: &Game) -> String {
    let grammar = &game.grammar;
    let mut graph = Digraph::new("grammar", &format!("label={}", quoted(LEGEND)));
    for x in grammar.non_terminals() {
        graph.node(x.index(), &game.spell_non_terminal(x), shape(Some(grammar.owner(x))));
    }
    IndexSet::<_>::from_iter(non_terminals_in(&game.start))
        .iter()
        .for_each(|x| graph.entry(x.index()));
    for x in grammar.non_terminals() {
        for y in IndexSet::<_>::from_iter(grammar.dependencies(x)) {
            graph.edge(x.index(), y.index(), "", "");
        }
    }
    graph.finish()
}

/// Rules that lead from one situation to the same other one share an edge.
pub(crate) fn strategy(strategy: &StrategyGraph) -> String {
    let StrategyGraph { winner, nodes, edges } = strategy;
    let legend = format!(
        "\n{winner}'s winning strategy: each node has the states so far and the next non-terminal\n\
         {LEGEND}    bold: the strategy's move    dashed: reached later in the rule"
    );
    let mut graph = Digraph::new("strategy", &format!("nodesep=0.5, label={}", quoted(&legend)));
    for (index, node) in nodes.iter().enumerate() {
        graph.node(index, &wrapped(&node.label), shape(node.owner));
    }
    let mut labels = IndexMap::<_, IndexSet<_>>::new();
    for edge in edges {
        labels.entry((edge.from, edge.to, edge.is_later)).or_default().insert(wrapped(&edge.label));
    }
    for ((from, to, is_later), labels) in labels {
        let style = match (is_later, nodes[from].owner == Some(*winner)) {
            (false, false) => "",
            (false, true) => "style=bold",
            (true, false) => "style=dashed",
            (true, true) => "style=\"dashed,bold\"",
        };
        // Graphviz sets a label right against its edge.
        let lines: Vec<_> = labels.iter().map(|label| format!("  {label}  ")).collect();
        graph.edge(from, to, &lines.join("\n"), style);
    }
    graph.finish()
}

/// Breaks lines between names, and not at a hyphen inside one.
fn wrapped(label: &str) -> String {
    let options = Options::new(LABEL_WIDTH).word_separator(WordSeparator::AsciiSpace);
    textwrap::fill(label, options.word_splitter(WordSplitter::NoHyphenation))
}

pub(super) fn shape(owner: Option<Player>) -> &'static str {
    match owner {
        Some(Player::Refuter) => "shape=ellipse",
        Some(Player::Prover) => "shape=box",
        None => "shape=plaintext",
    }
}
