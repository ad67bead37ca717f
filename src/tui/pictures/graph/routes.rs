//! Finding each edge a way between the boxes, and a place on it for its label.
//!
//! Lines cross at right angles and never run over each other. An edge may end on another that has
//! the same target, behind that one's label, so every line leads to exactly one arrowhead.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::super::canvas::width_of;

/// The costs of a way. A row is about as high as two columns are wide.
const ACROSS: u32 = 2;
const DOWN: u32 = 4;
const BEND: u32 = 7;
const CROSSING: u32 = 12;
const JOIN: u32 = 6;
const BESIDE_A_BOX: u32 = 2;

const NOWHERE: u32 = u32::MAX;

/// A column and a row.
pub(super) type Point = (usize, usize);

/// The cells of a box, its border included.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub(super) left: usize,
    pub(super) top: usize,
    pub(super) right: usize,
    pub(super) bottom: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Route {
    /// Every cell from the border of its source to that of its target.
    pub(super) points: Vec<Point>,
    pub(super) label: String,
    pub(super) label_at: Point,
}

/// Where along the top or bottom of a box an edge prefers to be. Opposite edges keep apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lean {
    Left,
    Middle,
    Right,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Cell {
    Free,
    Taken,
    /// On the border of this box, where no edge starts or ends yet.
    Port(usize),
    /// A straight piece of a line. Edges to the same target may join this route here.
    Line {
        is_across: bool,
        joinable: Option<usize>,
    },
}

/// Right, down, left and up, so that opposite directions differ by two.
const STEPS: [(isize, isize); 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];

pub(super) struct Router<'a> {
    width: usize,
    height: usize,
    frames: &'a [Frame],
    cells: Vec<Cell>,
    is_beside_box: Vec<bool>,
    /// For each cell and direction: the last search that got there, at what cost, and from where.
    reached: Vec<[u32; 3]>,
    searches: u32,
    /// With its target.
    pub(super) routes: Vec<(usize, Route)>,
    /// How many more steps the searches may take.
    work: &'a mut usize,
}

impl<'a> Router<'a> {
    pub(super) fn new((width, height): Point, frames: &'a [Frame], work: &'a mut usize) -> Self {
        *work = work.saturating_sub(width * height / 32);
        let (cells, is_beside_box) =
            (vec![Cell::Free; width * height], vec![false; width * height]);
        let mut router = Router {
            width,
            height,
            frames,
            cells,
            is_beside_box,
            reached: vec![[0; 3]; 4 * width * height],
            searches: 0,
            routes: Vec::new(),
            work,
        };
        for (node, &Frame { left, top, right, bottom }) in frames.iter().enumerate() {
            for y in top.saturating_sub(1)..(bottom + 2).min(height) {
                for x in left.saturating_sub(1)..(right + 2).min(width) {
                    router.is_beside_box[y * width + x] = true;
                    if (left..=right).contains(&x) && (top..=bottom).contains(&y) {
                        let is_port = (x == left || x == right) != (y == top || y == bottom);
                        router.set((x, y), if is_port { Cell::Port(node) } else { Cell::Taken });
                    }
                }
            }
        }
        router
    }

    fn get(&self, (x, y): Point) -> Cell {
        self.cells[y * self.width + x]
    }

    fn set(&mut self, (x, y): Point, cell: Cell) {
        self.cells[y * self.width + x] = cell;
    }

    /// Keeps lines out of `count` cells from `(x, y)` on.
    pub(super) fn reserve(&mut self, (x, y): Point, count: usize) {
        (x..(x + count).min(self.width)).for_each(|x| self.set((x, y), Cell::Taken));
    }

    fn step(&self, (x, y): Point, direction: usize) -> Option<Point> {
        let (across, down) = STEPS[direction];
        let next = (x.checked_add_signed(across)?, y.checked_add_signed(down)?);
        (next.0 < self.width && next.1 < self.height).then_some(next)
    }

    /// Adds an edge with the first of `labels` that there is room for; `None` if it finds no way.
    pub(super) fn add(
        &mut self,
        source: usize,
        target: usize,
        lean: Lean,
        labels: &[String],
    ) -> Option<()> {
        let (mut points, joined, (label, label_at, past)) =
            [true, false].into_iter().find_map(|may_join| {
                let (points, joined) = self.search(source, target, lean, may_join)?;
                let label = labels.iter().find_map(|text| self.place(&points, text, lean))?;
                Some((points, joined, label))
            })?;
        let (last, is_across) =
            (points.len() - 1, points[points.len() - 1].1 == points[points.len() - 2].1);
        for (at, &point) in points.iter().enumerate() {
            let is_arrowhead = at + 1 == last && is_across && joined.is_none();
            let is_tail = at == 1 && point.1 == points[0].1;
            let cell = match self.is_straight(&points, at).filter(|_| !is_arrowhead && !is_tail) {
                Some(is_across) => {
                    Cell::Line { is_across, joinable: (at > past).then_some(self.routes.len()) }
                }
                None => Cell::Taken,
            };
            self.set(point, cell);
        }
        // A line right beside a label would seem to be its own.
        let (x, y) = label_at;
        for side in [x.saturating_sub(1), (x + width_of(&label)).min(self.width - 1)] {
            if self.get((side, y)) == Cell::Free {
                self.set((side, y), Cell::Taken);
            }
        }
        self.reserve(label_at, width_of(&label));
        if let Some(route) = joined {
            let end = points[last];
            points.extend(self.routes[route].1.points.iter().skip_while(|&&it| it != end).skip(1));
        }
        self.routes.push((target, Route { points, label, label_at }));
        Some(())
    }

    /// Whether the way goes across or down at `at`, if it goes straight and over nothing there.
    fn is_straight(&self, points: &[Point], at: usize) -> Option<bool> {
        let (before, after) = (points.get(at.checked_sub(1)?)?, points.get(at + 1)?);
        let is_straight = before.0 == after.0 || before.1 == after.1;
        (is_straight && self.get(points[at]) == Cell::Free).then_some(before.1 == after.1)
    }

    /// A* over cells and directions. Also gives the route on which the way ends, if it joins one.
    fn search(
        &mut self,
        source: usize,
        target: usize,
        lean: Lean,
        may_join: bool,
    ) -> Option<(Vec<Point>, Option<usize>)> {
        let (from, to, width) = (self.frames[source], self.frames[target], self.width);
        let index = |(x, y): Point, direction: usize| 4 * (y * width + x) + direction;
        let point_of = |index: usize| (index / 4 % width, index / 4 / width);
        let least_left = |(x, y): Point| {
            ACROSS * x.abs_diff(x.clamp(to.left, to.right)) as u32
                + DOWN * y.abs_diff(y.clamp(to.top, to.bottom)) as u32
        };
        self.searches += 1;
        let (search, mut open) = (self.searches, BinaryHeap::new());
        for y in from.top..=from.bottom {
            for x in from.left..=from.right {
                if self.get((x, y)) != Cell::Port(source) {
                    continue;
                }
                let sides = [x == from.right, y == from.bottom, x == from.left, y == from.top];
                let direction = sides.iter().position(|&it| it)?;
                let cost = off_centre(from, (x, y), lean);
                self.reached[index((x, y), direction)] = [search, cost, NOWHERE];
                open.push(Reverse((cost + least_left((x, y)), cost, index((x, y), direction))));
            }
        }
        while let Some(Reverse((_, cost, at))) = open.pop() {
            let (point, direction) = (point_of(at), at % 4);
            if self.reached[at][1] < cost {
                continue;
            }
            *self.work = self.work.checked_sub(1)?;
            let joins = |cell: Cell| match cell {
                Cell::Line { joinable: Some(route), .. }
                    if may_join && self.routes[route].0 == target =>
                {
                    Some(route)
                }
                _ => None,
            };
            let here = self.get(point);
            if here == Cell::Port(target) || joins(here).is_some() {
                let way = std::iter::successors(Some(at), |&at| {
                    Some(self.reached[at][2]).filter(|&it| it != NOWHERE).map(|it| it as usize)
                })
                .map(point_of);
                return Some((Vec::from_iter(way).into_iter().rev().collect(), joins(here)));
            }
            let turns: &[usize] = if here == Cell::Free { &[0, 1, 3] } else { &[0] };
            for turn in turns {
                let onward = (direction + turn) % 4;
                let (Some(next), is_across) = (self.step(point, onward), onward % 2 == 0) else {
                    continue;
                };
                let extra = match self.get(next) {
                    Cell::Free if self.is_beside_box[next.1 * width + next.0] => BESIDE_A_BOX,
                    Cell::Free => 0,
                    // An arrowhead from the side needs a cell of its own.
                    Cell::Port(node)
                        if node == target && (!is_across || (*turn == 0 && here == Cell::Free)) =>
                    {
                        off_centre(to, next, lean)
                    }
                    cell @ Cell::Line { is_across: other, .. } if other != is_across => {
                        if joins(cell).is_some() { JOIN } else { CROSSING }
                    }
                    _ => continue,
                };
                let length = if is_across { ACROSS } else { DOWN };
                let cost = cost + length + extra + if *turn == 0 { 0 } else { BEND };
                let [last, least, _] = self.reached[index(next, onward)];
                if last != search || cost < least {
                    self.reached[index(next, onward)] = [search, cost, at as u32];
                    open.push(Reverse((cost + least_left(next), cost, index(next, onward))));
                }
            }
        }
        None
    }

    /// The label with its margins, where it starts, and the last of `points` that it covers. It
    /// stands in a stretch that goes across, or else astride one that goes down.
    fn place(&self, points: &[Point], text: &str, lean: Lean) -> Option<(String, Point, usize)> {
        let straight: Vec<_> = (0..points.len()).map(|at| self.is_straight(points, at)).collect();
        let in_line = |label: String| {
            let width = width_of(&label);
            let mut start = 0;
            for run in straight.chunk_by(|a, b| a == b) {
                // The last cell before the target is the arrowhead's.
                let usable = run.len() - usize::from(start + run.len() + 1 == points.len());
                if run[0] == Some(true) && usable >= width {
                    let first = start + ((usable - width).div_ceil(2)).min(4);
                    let (x, y) = points[first].min(points[first + width - 1]);
                    return Some((label, (x, y), first + width - 1));
                }
                start += run.len();
            }
            None
        };
        let width = width_of(text);
        let astride = |at: usize| {
            let (x, y) = points[at];
            let best = match lean {
                Lean::Left => width - 1,
                Lean::Middle => (width - 1) / 2,
                Lean::Right => 0,
            };
            let is_clear = |&before: &usize| {
                let mut cells =
                    (x - before).saturating_sub(1)..(x - before + width + 1).min(self.width);
                x - before + width <= self.width
                    && cells.all(|it| {
                        it == x || (self.get((it, y)) == Cell::Free && !points.contains(&(it, y)))
                    })
            };
            let before =
                (0..width.min(x + 1)).filter(is_clear).min_by_key(|it| it.abs_diff(best))?;
            Some((text.to_owned(), (x - before, y), at))
        };
        in_line(format!(" {text} "))
            .or_else(|| {
                (0..points.len()).filter(|&at| straight[at] == Some(false)).find_map(astride)
            })
            .or_else(|| in_line(text.to_owned()))
    }
}

/// The cost of starting or ending at `point` on the border of `frame`.
fn off_centre(frame: Frame, (x, y): Point, lean: Lean) -> u32 {
    let best = match lean {
        _ if y != frame.top && y != frame.bottom => return (y - frame.top - 1) as u32,
        Lean::Left => frame.left + 1,
        Lean::Middle => frame.left.midpoint(frame.right),
        Lean::Right => frame.right - 1,
    };
    3 * x.abs_diff(best) as u32
}
