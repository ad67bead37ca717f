//! Where the states and the arcs of a diagram go.

use super::super::canvas::{shortened, width_of};
use super::graph::{Edge, Graph, label, wrapped_label};
use crate::game::{Game, State};

const LONGEST_NAME: usize = 20;
/// A border and a blank on either side.
const FRAME: usize = 4;
/// Around a label: a line and a blank on either side, and an arrowhead.
const ARROW: usize = 5;
const INITIAL_MARK: usize = 2;
const NARROWEST_GAP: usize = 2;
/// How far spare room may push states apart.
const MOST_AIR: usize = 8;
const MOST_LINES_ON_A_LOOP: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Above,
    Below,
}

pub(super) struct Node {
    pub(super) state: State,
    pub(super) name: String,
    pub(super) left: usize,
    pub(super) width: usize,
    /// The label of the edge to the next state.
    pub(super) onward: Option<String>,
    /// The lines of the loop's label; none if there is no loop.
    pub(super) loop_label: Vec<String>,
}

impl Node {
    pub(super) fn right(&self) -> usize {
        self.left + self.width - 1
    }

    pub(super) fn centre(&self) -> usize {
        self.left + self.width / 2
    }
}

pub(super) struct Arc {
    pub(super) source: usize,
    pub(super) target: usize,
    pub(super) label: String,
    pub(super) side: Side,
    /// Its distance from the states' borders.
    pub(super) track: usize,
    /// Where it leaves and where it arrives.
    pub(super) columns: [usize; 2],
}

impl Arc {
    fn span(&self) -> (usize, usize) {
        (self.source.min(self.target), self.source.max(self.target))
    }
}

pub(super) struct Layout {
    pub(super) nodes: Vec<Node>,
    pub(super) arcs: Vec<Arc>,
    /// The row of the states' names.
    pub(super) middle: usize,
}

impl Layout {
    /// With at most `most` letters in the label of an edge; `None` if that does not fit.
    pub(super) fn new(
        game: &Game,
        graph: &Graph,
        most: usize,
        width: usize,
        height: usize,
    ) -> Option<Self> {
        let loops: Vec<_> = graph.edges.iter().filter(|edge| edge.source == edge.target).collect();
        let arcs = arcs(graph, &loops, most);
        let mut layout = Layout { nodes: nodes(game, graph, &arcs, most), arcs, middle: 0 };
        let mut gaps = layout.least_gaps(game, &loops);
        let spare = width.checked_sub(
            gaps.iter().sum::<usize>() + layout.nodes.iter().map(|node| node.width).sum::<usize>(),
        )?;
        spread(&mut gaps, spare);
        layout.place(&gaps);
        layout.assign_tracks();
        let tracks = |side| {
            layout
                .arcs
                .iter()
                .filter(|arc| arc.side == side)
                .map(|arc| arc.track)
                .max()
                .unwrap_or(0)
        };
        let (mut above, room_above) =
            (tracks(Side::Above), height.checked_sub(3 + tracks(Side::Below))?);
        for edge in loops {
            let lines = room_above.checked_sub(1)?.min(MOST_LINES_ON_A_LOOP);
            let label = wrapped_label(&edge.items, layout.room_over(edge.source, width), lines)?;
            above = above.max(1 + label.len());
            layout.nodes[edge.source].loop_label = label;
        }
        layout.middle = above + 1;
        (above <= room_above).then_some(layout)
    }

    /// The row of a track. Track 0 is the states' border.
    pub(super) fn row(&self, side: Side, track: usize) -> usize {
        match side {
            Side::Above => self.middle - 1 - track,
            Side::Below => self.middle + 1 + track,
        }
    }

    /// The room in front of each state, and behind the last, that marks and labels need.
    fn least_gaps(&self, game: &Game, loops: &[&Edge]) -> Vec<usize> {
        let last = self.nodes.len();
        let mut gaps = vec![0; last + 1];
        for edge in loops {
            let overhang = (width_of(&label(&edge.items, 1)) + 1)
                .saturating_sub(self.nodes[edge.source].width)
                .div_ceil(2);
            // Neighbours share a gap evenly.
            for at in [edge.source, edge.source + 1] {
                gaps[at] =
                    gaps[at].max(if at == 0 || at == last { overhang } else { 2 * overhang + 2 });
            }
        }
        for (at, node) in self.nodes.iter().enumerate() {
            let mark = if game.automaton.initial().contains(node.state) { INITIAL_MARK } else { 0 };
            let previous = at.checked_sub(1).map(|at| self.nodes[at].onward.as_deref());
            let needed = match previous {
                None => mark,
                Some(None) => NARROWEST_GAP + mark,
                Some(Some(label)) => width_of(label) + ARROW,
            };
            gaps[at] = gaps[at].max(needed);
        }
        for arc in &self.arcs {
            let (first, last) = arc.span();
            let between = self.nodes[first + 1..last].iter().map(|node| node.width).sum::<usize>();
            let inside = between + gaps[first + 1..=last].iter().sum::<usize>();
            gaps[last] += (width_of(&arc.label) + 2).saturating_sub(inside);
        }
        gaps
    }

    fn place(&mut self, gaps: &[usize]) {
        let mut x = 0;
        for (node, gap) in self.nodes.iter_mut().zip(gaps) {
            node.left = x + gap;
            x = node.left + node.width;
        }
        for (place, node) in self.nodes.iter().enumerate() {
            for side in [Side::Above, Side::Below] {
                let ports = ports(&self.arcs, place, side);
                let pitch = if 2 * ports.len() < node.width { 2 } else { 1 };
                let first = node.left + (node.width - ports.len().saturating_sub(1) * pitch) / 2;
                for (slot, &(arc, end)) in ports.iter().enumerate() {
                    self.arcs[arc].columns[end] = first + slot * pitch;
                }
            }
        }
    }

    /// Short arcs first, each on the track beyond all that it overlaps, so that nested arcs do not cross.
    fn assign_tracks(&mut self) {
        let extent =
            |arc: &Arc| (arc.columns[0].min(arc.columns[1]), arc.columns[0].max(arc.columns[1]));
        self.arcs.sort_by_key(|arc| arc.columns[0].abs_diff(arc.columns[1]));
        for at in 0..self.arcs.len() {
            let (side, (left, right)) = (self.arcs[at].side, extent(&self.arcs[at]));
            let overlapped = self.arcs[..at]
                .iter()
                .filter(|arc| arc.side == side && extent(arc).0 < right && left < extent(arc).1);
            self.arcs[at].track = 1 + overlapped.map(|arc| arc.track).max().unwrap_or(0);
        }
    }

    /// The widest text that can be centred over a state without reaching what is over a neighbour.
    fn room_over(&self, place: usize, width: usize) -> usize {
        let node = &self.nodes[place];
        let left = place
            .checked_sub(1)
            .map_or(0, |before| self.nodes[before].right().midpoint(node.left) + 1);
        let right =
            self.nodes.get(place + 1).map_or(width, |next| node.right().midpoint(next.left));
        (2 * (node.centre() - left) + 1).min(2 * (right - node.centre()))
    }
}

/// A forward arc goes above the row, unless a loop is in the way or it crosses fewer arcs below.
/// All others go below.
fn arcs(graph: &Graph, loops: &[&Edge], most: usize) -> Vec<Arc> {
    let back = graph.edges.iter().filter(|edge| edge.target < edge.source);
    let forward = graph.edges.iter().filter(|edge| edge.target > edge.source + 1);
    let mut arcs: Vec<Arc> = Vec::new();
    for &Edge { source, target, ref items } in back.chain(forward) {
        let crossings = |side| {
            let spans = arcs.iter().filter(|arc| arc.side == side).map(Arc::span);
            spans
                .filter(|&(left, right)| {
                    [left, source, right, target].is_sorted_by(|a, b| a < b)
                        || [source, left, target, right].is_sorted_by(|a, b| a < b)
                })
                .count()
        };
        let is_clear =
            source < target && !loops.iter().any(|edge| (source..=target).contains(&edge.source));
        let is_above = is_clear && crossings(Side::Above) <= crossings(Side::Below);
        let side = if is_above { Side::Above } else { Side::Below };
        arcs.push(Arc {
            source,
            target,
            label: label(items, most),
            side,
            track: 0,
            columns: [0; 2],
        });
    }
    arcs
}

fn nodes(game: &Game, graph: &Graph, arcs: &[Arc], most: usize) -> Vec<Node> {
    let node = |(place, &state)| {
        let name = shortened(&game.spell_state(state), LONGEST_NAME);
        let ports =
            ports(arcs, place, Side::Above).len().max(ports(arcs, place, Side::Below).len());
        let width = (width_of(&name).max(1) + FRAME).max(ports + 2);
        let onward =
            graph.edges.iter().find(|edge| (edge.source, edge.target) == (place, place + 1));
        Node {
            state,
            name,
            left: 0,
            width,
            onward: onward.map(|edge| label(&edge.items, most)),
            loop_label: Vec::new(),
        }
    };
    graph.states.iter().enumerate().map(node).collect()
}

/// The ends of arcs on one side of a state, from left to right: an arc, and 0 for its tail or 1 for
/// its head. Arcs to the left come first, and in each direction the longest is innermost.
fn ports(arcs: &[Arc], place: usize, side: Side) -> Vec<(usize, usize)> {
    let mut ports = Vec::new();
    for (index, arc) in arcs.iter().enumerate().filter(|(_, arc)| arc.side == side) {
        ports.extend(
            [arc.source, arc.target].iter().position(|&end| end == place).map(|end| (index, end)),
        );
    }
    ports.sort_by_key(|&(index, end)| {
        let other = [arcs[index].target, arcs[index].source][end];
        (other > place, std::cmp::Reverse(other), end)
    });
    ports
}

/// Gives some of `spare` to the gaps between states, and centres the row in the rest.
fn spread(gaps: &mut [usize], spare: usize) {
    let between = gaps.len() - 2;
    let air = (spare / (between + 1)).min(MOST_AIR);
    gaps[1..=between].iter_mut().for_each(|gap| *gap += air);
    gaps[0] += (spare - air * between) / 2;
}
