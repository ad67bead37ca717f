//! The winner's strategy as a graph of situations.

use std::sync::Arc;

use indexmap::IndexSet;

use super::words::states_in;
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, Player, Position, StateSet};
use crate::strategy::{Line, Situations, Strategist};

/// Node 0 is the position. A rule leads to a situation for each of its non-terminals, or, if it
/// has none, to the states in which it ends.
#[derive(Clone, Debug)]
pub(crate) struct StrategyGraph {
    pub(crate) winner: Player,
    pub(crate) nodes: Vec<GraphNode>,
    pub(crate) edges: Vec<GraphEdge>,
}

#[derive(Clone, Debug)]
pub(crate) struct GraphNode {
    pub(crate) label: String,
    /// Who moves; `None` for the position and for ends.
    pub(crate) owner: Option<Player>,
}

#[derive(Clone, Debug)]
pub(crate) struct GraphEdge {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) label: String,
    /// The edge is for a non-terminal other than its rule's first, and so is taken on return.
    pub(crate) is_later: bool,
}

impl StrategyGraph {
    pub(crate) fn new(
        game: Arc<Game>,
        position: &Position,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let plan = Strategist::new(game.clone()).plan(position, budget)?;
        let (game, proof, meter) = (&*game, plan.proof(), &mut budget.meter());
        let mut situations = Situations::new(game, proof, position, meter)?;
        situations.merge(meter)?;
        let start =
            GraphNode { label: format!("start: {}", game.spell_position(position)), owner: None };
        let (mut nodes, mut edges) = (vec![start], Vec::new());
        let mut ends = IndexSet::<StateSet>::new();
        let mut link = |from: usize, line: &Line, label: String| {
            let mut edge =
                |to, is_later| edges.push(GraphEdge { from, to, label: label.clone(), is_later });
            for (at, callees) in line.calls.iter().enumerate() {
                callees.iter().for_each(|callee| edge(1 + callee, at > 0));
            }
            for end in line.exits.keys().filter(|_| line.calls.is_empty()) {
                edge(1 + situations.all.len() + ends.insert_full(end.clone()).0, false);
            }
        };
        link(0, &situations.start, String::new());
        for (at, situation) in situations.all.iter().enumerate() {
            let x = situation.symbol;
            let states = match situation.is_endless {
                true => "(any states)".to_owned(),
                false => game.spell_states_briefly(&situation.states),
            };
            let label = format!("{states} {}", game.spell_non_terminal(x));
            nodes.push(GraphNode { label, owner: Some(game.grammar.owner(x)) });
            for (rule, line) in &situation.lines {
                link(1 + at, line, game.spell_rule_briefly(x, *rule));
            }
        }
        let end = |states| GraphNode {
            label: format!("ends in {}", states_in(game, [states].into_iter())),
            owner: None,
        };
        nodes.extend(ends.iter().map(end));
        Ok(StrategyGraph { winner: proof.winner, nodes, edges })
    }
}
