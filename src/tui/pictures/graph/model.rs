//! What a diagram shows: states, and one edge for each pair of them that has transitions.

use super::super::canvas::{shortened, width_of};
use super::super::ink::Ink;
use crate::game::spelling::elided;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Node {
    /// Its number in the whole automaton.
    pub(super) state: usize,
    pub(super) look: Look,
    /// What its loop reads; empty if it has none.
    pub(super) looping: Label,
    /// It has edges to states that the graph lacks.
    pub(super) leads_on: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Look {
    pub(crate) name: String,
    pub(crate) ink: Ink,
    pub(crate) is_initial: bool,
    pub(crate) is_accepting: bool,
}

/// `source` and `target` are different places in [`Graph::nodes`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Edge {
    pub(super) source: usize,
    pub(super) target: usize,
    pub(super) label: Label,
}

/// The first few things that an edge reads, and how many there are in all.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Label {
    items: Vec<String>,
    count: usize,
}

impl Label {
    /// No diagram has room for more.
    const MOST_ITEMS: usize = 12;

    pub(crate) fn of(items: impl ExactSizeIterator<Item = String>) -> Self {
        Label { count: items.len(), items: items.take(Self::MOST_ITEMS).collect() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The cells that it takes to show the first item whole, unless that is very long.
    pub(super) fn least_room(&self) -> usize {
        const LONGEST_ITEM: usize = 18;
        let more = if self.count > 1 { format!(" +{}", self.count - 1).len() } else { 0 };
        self.items.first().map_or(0, |first| width_of(first).min(LONGEST_ITEM)) + more
    }

    /// `a, b, c`, `a, b +1` or `acq… +2`, whichever is the first to fit in about `room` cells.
    pub(crate) fn within(&self, room: usize) -> String {
        let more = |shown: usize| match self.count - shown {
            0 => String::new(),
            more => format!(" +{more}"),
        };
        let texts = (1..=self.items.len()).rev().map(|it| self.items[..it].join(", ") + &more(it));
        let cut =
            |first: &String| shortened(first, room.saturating_sub(more(1).len()).max(3)) + &more(1);
        let mut texts = texts.filter(|text| width_of(text) <= room);
        texts.next().or_else(|| self.items.first().map(cut)).unwrap_or_default()
    }
}

impl Node {
    /// The name in about `room` cells. Names often differ only at their ends, so both are kept.
    pub(super) fn name(&self, room: usize) -> String {
        let name = shortened(&elided(&self.look.name, room), 2 * room);
        if self.leads_on { name + " ⋯" } else { name }
    }
}

impl Graph {
    /// The first `count` nodes, with the edges among them.
    pub(super) fn first(&self, count: usize) -> Graph {
        let mut part = Graph { nodes: self.nodes[..count].to_vec(), edges: Vec::new() };
        for edge in self.edges.iter().filter(|edge| edge.source < count) {
            match edge.target < count {
                true => part.edges.push(edge.clone()),
                false => part.nodes[edge.source].leads_on = true,
            }
        }
        part
    }

    pub(super) fn has_edge(&self, source: usize, target: usize) -> bool {
        self.edges.iter().any(|edge| (edge.source, edge.target) == (source, target))
    }
}
