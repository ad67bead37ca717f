//! An automaton as a diagram in two dimensions: all of it if it fits, and otherwise the states
//! around the current ones.
//!
//! The states go into the cells of a grid (`grid`), the cells get their sizes (`layout`), and each
//! edge looks for its way between them (`routes`). The search is bounded in steps, and its result
//! is kept for the next frames.

mod grid;
mod layout;
mod model;
mod paint;
mod routes;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use indexmap::IndexSet;

use self::layout::Layout;
use self::model::{Edge, Graph, Node};
pub(crate) use self::model::{Label, Look};
use super::ink::Row;

const MOST_STATES: usize = 32;
const MOST_EDGES: usize = 80;
/// The states around the current ones are tried in these numbers.
const PARTS: [usize; 8] = [16, 12, 9, 6, 4, 3, 2, 1];
/// The steps for the whole automaton, and for its parts. Together they take some milliseconds.
const WORK_FOR_ALL: usize = 60_000;
const WORK_FOR_A_STATE_OF_A_PART: usize = 800;
/// Up to this many states, those that lead to the current ones are looked for too.
const MOST_STATES_SEARCHED: usize = 500;
/// More columns and rows would make no diagram clearer.
const MOST_ROOM: (usize, usize) = (200, 64);
const MOST_KEPT: usize = 12;

/// What is drawn. States are numbered from 0.
pub(crate) trait Machine {
    fn state_count(&self) -> usize;
    fn look(&self, state: usize) -> Look;
    /// Each once. Many thousands may be cut short.
    fn targets(&self, state: usize) -> Vec<usize>;
    fn label(&self, source: usize, target: usize) -> Label;
}

pub(crate) struct Diagram {
    pub(crate) rows: Vec<Row>,
    /// How many of the states it shows. One that leads to others is marked `⋯`.
    pub(crate) state_count: usize,
}

/// `None` if not even one state fits. An accepting state has a double border and a current one a
/// `●`. A part is drawn around `centre`, if there is one; the picture of the whole does not depend on that.
pub(crate) fn draw(
    machine: &impl Machine,
    centre: impl Iterator<Item = usize>,
    is_current: impl Fn(usize) -> bool,
    width: usize,
    height: usize,
) -> Option<Diagram> {
    let (count, room) = (machine.state_count(), (width.min(MOST_ROOM.0), height.min(MOST_ROOM.1)));
    let whole = (1..=MOST_STATES).contains(&count).then(|| graph(machine, &(0..count).collect()));
    let whole = whole.filter(|graph| graph.edges.len() <= MOST_EDGES);
    let of_all = |graph: &Graph| Layout::new(graph, room, &mut { WORK_FOR_ALL });
    let of_part = |graph: &Graph| {
        let parts = PARTS.into_iter().map(|most| most.min(graph.nodes.len())).filter(|&it| it > 0);
        let parts = IndexSet::<usize>::from_iter(parts).into_iter().map(|count| graph.first(count));
        let mut parts = parts.filter(|part| part.edges.len() <= 2 * part.nodes.len() + 2);
        parts.find_map(|part| {
            Layout::new(&part, room, &mut (WORK_FOR_A_STATE_OF_A_PART * (2 + part.nodes.len())))
        })
    };
    let layout = match whole.and_then(|graph| kept(graph, false, room, of_all)) {
        Some(layout) => layout,
        None => {
            let part = Some(around(machine, centre)).filter(|part| !part.is_empty())?;
            kept(graph(machine, &part), true, room, of_part)?
        }
    };
    Some(Diagram {
        rows: paint::paint(&layout, is_current, width),
        state_count: layout.boxes.len(),
    })
}

/// The states that matter most: `centre`, where it leads, what leads to it, and so on forwards.
fn around(machine: &impl Machine, centre: impl Iterator<Item = usize>) -> IndexSet<usize> {
    let most = PARTS[0];
    let mut states: IndexSet<_> = centre.take(most).collect();
    let (inner, mut next) = (states.clone(), 0);
    while let Some(&state) = states.get_index(next).filter(|_| states.len() < most) {
        states.extend(machine.targets(state).into_iter().take(most));
        next += 1;
        if next == inner.len() && machine.state_count() <= MOST_STATES_SEARCHED {
            let leads_in =
                |&source: &usize| machine.targets(source).iter().any(|it| inner.contains(it));
            states.extend((0..machine.state_count()).filter(leads_in).take(2));
        }
    }
    states.truncate(most);
    states
}

fn graph(machine: &impl Machine, states: &IndexSet<usize>) -> Graph {
    let mut graph = Graph::default();
    for (source, &state) in states.iter().enumerate() {
        let mut node =
            Node { state, look: machine.look(state), looping: Label::default(), leads_on: false };
        for to in machine.targets(state) {
            match states.get_index_of(&to) {
                Some(target) if target == source => node.looping = machine.label(state, to),
                Some(target) => {
                    graph.edges.push(Edge { source, target, label: machine.label(state, to) })
                }
                None => node.leads_on = true,
            }
        }
        graph.nodes.push(node);
    }
    graph
}

/// A layout that was looked for, or the lack of one.
struct Kept {
    graph: Graph,
    is_part: bool,
    room: (usize, usize),
    layout: Option<Rc<Layout>>,
}

/// The layout of an earlier frame, or else a new one. A pane first asks how high its picture is and
/// is then drawn at that height, so a layout also serves for less room, as long as it fits.
fn kept(
    graph: Graph,
    is_part: bool,
    room: (usize, usize),
    lay_out: impl FnOnce(&Graph) -> Option<Layout>,
) -> Option<Rc<Layout>> {
    thread_local!(static KEPT: RefCell<VecDeque<Kept>> = RefCell::default());
    KEPT.with_borrow_mut(|all| {
        let serves = |it: &Kept| {
            let heights = it.layout.as_ref().map_or(0, |layout| layout.height)..=it.room.1;
            (it.room.0, it.is_part) == (room.0, is_part)
                && heights.contains(&room.1)
                && it.graph == graph
        };
        let known = all.iter().position(serves).and_then(|at| all.remove(at));
        let kept = known.unwrap_or_else(|| Kept {
            layout: lay_out(&graph).map(Rc::new),
            graph,
            is_part,
            room,
        });
        let layout = kept.layout.clone();
        all.truncate(MOST_KEPT - 1);
        all.push_front(kept);
        layout
    })
}
