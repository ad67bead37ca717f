//! Fitting a graph into a given room: the fullest labels and the grid with which all edges find a way.

use super::super::canvas::width_of;
use super::grid::{self, Cell};
use super::model::{Edge, Graph, Label};
use super::routes::{Frame, Lean, Point, Route, Router};

/// From roomy to tight.
const STYLES: [Style; 7] = [
    Style { name: 26, label: 28, cuts_items: false },
    Style { name: 20, label: 16, cuts_items: false },
    Style { name: 16, label: 10, cuts_items: false },
    Style { name: 12, label: 0, cuts_items: false },
    Style { name: 12, label: 11, cuts_items: true },
    Style { name: 9, label: 8, cuts_items: true },
    Style { name: 7, label: 5, cuts_items: true },
];
/// Letters that are cut short look alike, so a larger graph had better be shown in part.
const MOST_WITH_ITEMS_CUT: usize = 3;
/// A border and a blank on either side of a name.
const BORDERS: usize = 4;
/// Around a label between two boxes: a blank on either side, and an arrowhead.
const ARROW: usize = 3;
pub(super) const INITIAL_MARK: &str = "─▸";
/// With more states than this, a loop is written inside its box, which leaves the top to other edges.
const MOST_WITH_LOOPS_DRAWN: usize = 5;
const MOST_ROUTINGS: usize = 6;
const LOOP: &str = "╭─╮ ";

/// The cells for a state's name and for a label.
#[derive(Clone, Copy)]
struct Style {
    name: usize,
    label: usize,
    /// If not, a label takes more cells rather than cut its first item short.
    cuts_items: bool,
}

impl Style {
    fn fit(self, label: &Label, room: usize) -> String {
        label.within(if self.cuts_items { room } else { room.max(label.least_room()) })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub(super) graph: Graph,
    pub(super) boxes: Vec<StateBox>,
    /// Each with its source.
    pub(super) routes: Vec<(usize, Route)>,
    pub(super) height: usize,
}

#[derive(Clone, Debug)]
pub(super) struct StateBox {
    pub(super) frame: Frame,
    /// The name, and below it the loop if that is written inside.
    pub(super) lines: Vec<String>,
    /// The loop and its label if they are drawn, from one cell right of the box's left corner.
    pub(super) above: Option<String>,
    pub(super) initial_mark: Option<Point>,
}

impl Layout {
    /// `None` if no way to fit it is found before the `work` is used up.
    pub(super) fn new(graph: &Graph, room: Point, work: &mut usize) -> Option<Self> {
        let count = graph.nodes.len();
        let widest = if count <= 4 { count } else { (2 * count).isqrt() + 1 };
        let mut grids: Vec<Option<Vec<Cell>>> = vec![None; widest + 1];
        let styles = STYLES.into_iter().filter(|it| !it.cuts_items || count <= MOST_WITH_ITEMS_CUT);
        let mut tried = rustc_hash::FxHashSet::default();
        let has_loops = graph.nodes.iter().any(|node| !node.looping.is_empty());
        let loops: &[bool] =
            if has_loops && count <= MOST_WITH_LOOPS_DRAWN { &[true, false] } else { &[false] };
        for (style, &draws_loops) in
            styles.flat_map(|style| loops.iter().map(move |it| (style, it)))
        {
            let texts = Texts::new(graph, style, draws_loops);
            let shown = (texts.lines.clone(), texts.labels.clone());
            // Drawn loops have labels of their own.
            if !tried.insert(shown) && !draws_loops {
                continue;
            }
            for columns in (1..=widest).rev() {
                let rows = count.div_ceil(columns);
                if *work == 0 || !texts.may_fit(graph, columns, rows, room) {
                    continue;
                }
                let cells = grids[columns].get_or_insert_with(|| {
                    *work = work.saturating_sub(8 * count * count);
                    grid::place(graph, columns, rows)
                });
                let layout = texts
                    .boxes(graph, cells, room)
                    .and_then(|it| texts.routed(graph, it, room, work));
                if layout.is_some() {
                    return layout;
                }
            }
        }
        None
    }
}

/// Names and labels, cut to one of the [`STYLES`].
struct Texts {
    lines: Vec<Vec<String>>,
    widths: Vec<usize>,
    labels: Vec<String>,
    style: Style,
    draws_loops: bool,
}

impl Texts {
    fn new(graph: &Graph, style: Style, draws_loops: bool) -> Self {
        let lines: Vec<Vec<_>> = (graph.nodes.iter())
            .map(|node| {
                let is_inside = !draws_loops && !node.looping.is_empty();
                let looping =
                    is_inside.then(|| format!("↺ {}", style.fit(&node.looping, style.label)));
                [node.name(style.name)].into_iter().chain(looping).collect()
            })
            .collect();
        let width = |lines: &Vec<String>| lines.iter().map(|it| width_of(it)).fold(1, usize::max);
        let widths = lines.iter().map(|lines| width(lines) + BORDERS).collect();
        let labels = graph.edges.iter().map(|edge| style.fit(&edge.label, style.label)).collect();
        Texts { lines, widths, labels, style, draws_loops }
    }

    /// A quick test, before the states are placed.
    fn may_fit(&self, graph: &Graph, columns: usize, rows: usize, (width, height): Point) -> bool {
        let mean = self.widths.iter().sum::<usize>() / self.widths.len();
        let label =
            self.labels.iter().map(|it| width_of(it)).sum::<usize>() / graph.edges.len().max(1);
        columns * mean + (columns - 1) * (label + ARROW) <= width && 4 * rows <= height + 1
    }

    /// The boxes in their cells, with the spare room shared out between them.
    fn boxes(
        &self,
        graph: &Graph,
        cells: &[Cell],
        (width, height): Point,
    ) -> Option<Vec<StateBox>> {
        let columns = 1 + cells.iter().map(|cell| cell.0).max()?;
        let rows = 1 + cells.iter().map(|cell| cell.1).max()?;
        let has_loop = |node: usize| self.draws_loops && !graph.nodes[node].looping.is_empty();
        // A gap comes before each column and row, and one after the last.
        let (mut widths, mut across) = (vec![0; columns], vec![ARROW; columns + 1]);
        let (mut heights, mut down) = (vec![0; rows], vec![1; rows + 1]);
        (across[0], across[columns], down[0], down[rows]) = (0, 0, 0, 0);
        let is_beside = |from: Cell, to: Cell| from.1 == to.1 && from.0.abs_diff(to.0) == 1;
        // Two boxes side by side get a second row, if an edge goes each way between them.
        let mut inner: Vec<_> = self.lines.iter().map(Vec::len).collect();
        for edge in &graph.edges {
            if is_beside(cells[edge.source], cells[edge.target])
                && graph.has_edge(edge.target, edge.source)
            {
                inner[edge.source] = 2;
            }
        }
        let mut loops = vec![0; rows];
        for (node, &(column, row)) in cells.iter().enumerate() {
            widths[column] = widths[column].max(self.widths[node]);
            heights[row] = heights[row].max(inner[node] + 2);
            loops[row] = loops[row].max(usize::from(has_loop(node)));
            if graph.nodes[node].look.is_initial && column == 0 {
                across[0] = width_of(INITIAL_MARK);
            }
        }
        let mut detours = 0;
        for (edge, label) in graph.edges.iter().zip(&self.labels) {
            let (from, to) = (cells[edge.source], cells[edge.target]);
            if is_beside(from, to) {
                let gap = &mut across[from.0.max(to.0)];
                *gap = (*gap).max(width_of(label) + ARROW);
            }
            detours += usize::from(from.0.abs_diff(to.0) + from.1.abs_diff(to.1) > 1);
        }
        let tracks = detours.div_ceil(rows);
        let mut spare = width.checked_sub(widths.iter().chain(&across).sum())?;
        // The label of a loop in the last column sticks out to the right.
        let overhang = |node: usize| {
            let looping = &graph.nodes[node].looping;
            (1 + width_of(LOOP) + width_of(&looping.within(self.style.label)))
                .saturating_sub(self.widths[node])
        };
        let last = (0..cells.len()).filter(|&node| has_loop(node) && cells[node].0 + 1 == columns);
        spare = spare.saturating_sub(last.map(overhang).max().unwrap_or(0));
        let margin = if rows > 1 { tracks.min(3) } else { 0 };
        share(&mut across, spare, 4 + 2 * tracks, margin);
        let spare = height.checked_sub(heights.iter().chain(&down).chain(&loops).sum())?;
        share(&mut down, spare, 1 + tracks.div_ceil(2), tracks.min(3));

        let start = |sizes: &[usize], gaps: &[usize], at: usize| -> usize {
            sizes[..at].iter().chain(&gaps[..=at]).sum()
        };
        let state_box = |(node, &(column, row)): (usize, &Cell)| {
            let left = start(&widths, &across, column) + (widths[column] - self.widths[node]) / 2;
            let top = start(&heights, &down, row) + loops[..=row].iter().sum::<usize>();
            let (right, bottom) = (left + self.widths[node] - 1, top + inner[node] + 1);
            let end =
                if column + 1 == columns { width } else { start(&widths, &across, column + 1) - 1 };
            let room = end.saturating_sub(left + 1 + width_of(LOOP)).min(2 * self.style.label);
            let above = has_loop(node)
                .then(|| format!("{LOOP}{}", self.style.fit(&graph.nodes[node].looping, room)));
            // Within the grid the mark leaves the side to the edges.
            let mark =
                (left.saturating_sub(width_of(INITIAL_MARK)), top + usize::from(column == 0));
            StateBox {
                frame: Frame { left, top, right, bottom },
                lines: self.lines[node].clone(),
                above,
                initial_mark: graph.nodes[node].look.is_initial.then_some(mark),
            }
        };
        let boxes: Vec<_> = cells.iter().enumerate().map(state_box).collect();
        let end = |it: &StateBox| it.frame.left + 1 + it.above.as_deref().map_or(0, width_of);
        boxes.iter().all(|it| end(it) <= width).then_some(boxes)
    }

    fn routed(
        &self,
        graph: &Graph,
        boxes: Vec<StateBox>,
        room: Point,
        work: &mut usize,
    ) -> Option<Layout> {
        let frames: Vec<_> = boxes.iter().map(|it| it.frame).collect();
        // Short edges first, since they have the fewest good ways, and of two the one to the right.
        let mut edges: Vec<_> = graph.edges.iter().zip(&self.labels).collect();
        edges.sort_by_key(|(edge, _)| {
            let (from, to) = (frames[edge.source], frames[edge.target]);
            let is_straight =
                from.top == to.top || from.left.max(to.left) < from.right.min(to.right);
            let across = (from.left + from.right).abs_diff(to.left + to.right) / 2;
            (
                across + 3 * from.top.abs_diff(to.top) + if is_straight { 0 } else { 8 },
                to.left < from.left,
            )
        });
        // An edge that the others have walled in goes first the next time.
        let routes = (0..MOST_ROUTINGS).find_map(|_| {
            let outcome = self.routes(graph, &boxes, &edges, room, work);
            outcome.map_err(|stuck| edges[..=stuck].rotate_right(1)).ok()
        })?;
        let rows = routes.iter().flat_map(|(_, route)| &route.points).map(|point| point.1);
        let rows = rows.chain(frames.iter().flat_map(|it| [it.top, it.bottom]));
        let rows =
            rows.chain(boxes.iter().filter(|it| it.above.is_some()).map(|it| it.frame.top - 1));
        let height = rows.clone().max()? + 1 - rows.min()?;
        Some(Layout { graph: graph.clone(), boxes, routes, height })
    }

    /// The routes of `edges` with their sources, or else the place of the first that finds no way.
    fn routes(
        &self,
        graph: &Graph,
        boxes: &[StateBox],
        edges: &[(&Edge, &String)],
        room: Point,
        work: &mut usize,
    ) -> Result<Vec<(usize, Route)>, usize> {
        let frames: Vec<_> = boxes.iter().map(|it| it.frame).collect();
        let mut router = Router::new(room, &frames, work);
        for StateBox { frame, above, initial_mark, .. } in boxes {
            if let Some(above) = above {
                router.reserve((frame.left + 1, frame.top - 1), width_of(above) + 1);
                router.reserve((frame.left + 1, frame.top), 3);
            }
            initial_mark.iter().for_each(|&at| router.reserve(at, width_of(INITIAL_MARK)));
        }
        for (at, &(edge, label)) in edges.iter().enumerate() {
            let (from, to) = (frames[edge.source], frames[edge.target]);
            let lean = match graph.has_edge(edge.target, edge.source) && from.top != to.top {
                true if from.top < to.top => Lean::Left,
                true => Lean::Right,
                false => Lean::Middle,
            };
            let labels = [label.clone(), self.style.fit(&edge.label, width_of(label) * 2 / 3)];
            router.add(edge.source, edge.target, lean, &labels).ok_or(at)?;
        }
        Ok(edges.iter().zip(router.routes).map(|(it, (_, route))| (it.0.source, route)).collect())
    }
}

/// Widens the gaps by up to `spare` in all: by up to `inner` each, and the outer two by up to `outer`.
fn share(gaps: &mut [usize], mut spare: usize, inner: usize, outer: usize) {
    let last = gaps.len() - 1;
    for round in 0..inner.max(outer) {
        for at in (1..=last).chain([0]) {
            let is_wanted = round < if at == 0 || at == last { outer } else { inner };
            if is_wanted && spare > 0 {
                (gaps[at], spare) = (gaps[at] + 1, spare - 1);
            }
        }
    }
}
