//! Which state goes in which cell of a grid, so that edges are short and straight.

use super::model::Graph;

/// Swaps that are tried for each pair of states.
const SWAPS_PER_PAIR: usize = 24;
const FIRST_TOLERANCE: usize = 14;

/// A column and a row.
pub(super) type Cell = (usize, usize);

/// The cell of each node. It starts from a snake through the grid, and then swaps cells as long as
/// that costs no more than a tolerance which falls to nothing.
pub(super) fn place(graph: &Graph, columns: usize, rows: usize) -> Vec<Cell> {
    let count = graph.nodes.len();
    let snake = |at: usize| match (at / columns, at % columns) {
        (row, column) if row % 2 == 0 => (column, row),
        (row, column) => (columns - 1 - column, row),
    };
    // The cells after the nodes' own are the empty ones.
    let mut cells: Vec<_> = (0..columns * rows).map(snake).collect();
    for (at, node) in depth_first(graph).into_iter().enumerate() {
        cells[node] = snake(at);
    }
    let mut touching = vec![Vec::new(); cells.len()];
    for edge in &graph.edges {
        touching[edge.source].push((edge.source, edge.target));
        touching[edge.target].push((edge.source, edge.target));
    }
    // Without the edges to `counted`, which are in its own cost.
    let cost_at = |cells: &[Cell], node: usize, counted: usize| -> usize {
        let is_initial = graph.nodes.get(node).is_some_and(|it| it.look.is_initial);
        let edges = touching[node].iter().filter(|&&(from, to)| from != counted && to != counted);
        let edges = edges.map(|&(from, to)| cost(cells[from], cells[to]));
        edges.sum::<usize>() + if is_initial { 6 * cells[node].0 + 2 * cells[node].1 } else { 0 }
    };

    let (mut rng, swaps) = (fastrand::Rng::with_seed(0), SWAPS_PER_PAIR * count * count);
    let (mut best, mut least, mut change) = (cells.clone(), 0, 0);
    for left in (0..swaps).rev() {
        let [one, other] = [rng.usize(..count), rng.usize(..cells.len())];
        let both = |cells: &[Cell]| {
            (cost_at(cells, one, usize::MAX) + cost_at(cells, other, one)) as isize
        };
        let before = both(&cells);
        cells.swap(one, other);
        match both(&cells) - before {
            rise if rise > (FIRST_TOLERANCE * left / swaps) as isize => cells.swap(one, other),
            rise => change += rise,
        }
        if change < least {
            least = change;
            best.clone_from(&cells);
        }
    }
    best.truncate(count);
    best
}

/// A step to the right is best. Anything but a step needs a bend or a way round a state.
fn cost(from: Cell, to: Cell) -> usize {
    let (across, down) = (from.0.abs_diff(to.0), from.1.abs_diff(to.1));
    let detour = if across + down > 1 { 3 } else { 0 };
    4 * across + 5 * down + detour + usize::from(to.0 < from.0)
}

fn depth_first(graph: &Graph) -> Vec<usize> {
    let mut open: Vec<_> = (0..graph.nodes.len()).rev().collect();
    open.sort_by_key(|&node| graph.nodes[node].look.is_initial);
    let mut order = Vec::new();
    while let Some(node) = open.pop() {
        if !order.contains(&node) {
            order.push(node);
            let out = graph.edges.iter().filter(|edge| edge.source == node);
            open.extend(out.map(|edge| edge.target).rev());
        }
    }
    order
}
