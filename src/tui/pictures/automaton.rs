//! A small automaton as a diagram.
//!
//! The states stand in a row. An edge to the next state is straight, a loop sits on top of its
//! state, and every other edge is an arc on a track of its own above or below the row.

mod graph;
mod layout;

use self::graph::Graph;
use self::layout::{Arc, Layout, Node, Side};
use super::canvas::{Canvas, width_of};
use super::{Ink, Row};
use crate::game::{Game, StateSet};

/// Labels list every letter if they can, and otherwise this many and a count.
const LETTERS_PER_LABEL: [usize; 4] = [usize::MAX, 3, 2, 1];

/// `None` if the diagram does not fit. An accepting state has a double border and a current one a
/// `●`, and the edges out of current states are lit. The layout does not depend on `current`.
pub(crate) fn draw(
    game: &Game,
    current: &StateSet,
    width: usize,
    height: usize,
) -> Option<Vec<Row>> {
    let graph = Graph::of(game)?;
    let layout = LETTERS_PER_LABEL
        .iter()
        .find_map(|&most| Layout::new(game, &graph, most, width, height))?;
    let mut painter = Painter { game, current, layout: &layout, canvas: Canvas::new(width) };
    layout.arcs.iter().for_each(|arc| painter.arc(arc));
    painter.canvas.bridge_crossings();
    layout.nodes.iter().enumerate().for_each(|(place, node)| painter.edges_at(place, node));
    layout.nodes.iter().for_each(|node| painter.state(node));
    layout.arcs.iter().for_each(|arc| painter.ends_and_label(arc));
    Some(painter.canvas.into_rows())
}

struct Painter<'a> {
    game: &'a Game,
    current: &'a StateSet,
    layout: &'a Layout,
    canvas: Canvas,
}

impl Painter<'_> {
    /// The ink of a state's border and of the lines out of it, and that of their labels.
    fn inks(&self, node: &Node) -> (Ink, Ink) {
        if self.current.contains(node.state) {
            (Ink::Lit, Ink::Lit)
        } else {
            (Ink::Faint, Ink::Plain)
        }
    }

    fn is_accepting(&self, node: &Node) -> bool {
        self.game.automaton.accepting().contains(node.state)
    }

    fn state(&mut self, node: &Node) {
        let (middle, (border, ink)) = (self.layout.middle, self.inks(node));
        let [top, side, bottom] = if self.is_accepting(node) {
            ["╔═╗", "║ ║", "╚═╝"]
        } else {
            ["╭─╮", "│ │", "╰─╯"]
        };
        for (y, glyphs) in [(middle - 1, top), (middle, side), (middle + 1, bottom)] {
            let glyphs: Vec<_> = glyphs.chars().collect();
            for x in node.left..=node.right() {
                let part = usize::from(x > node.left) + usize::from(x == node.right());
                self.canvas.put(x, y, glyphs[part], border);
            }
        }
        let x = node.left + (node.width - width_of(&node.name)) / 2;
        self.canvas.text(x, middle, &node.name, ink);
        if self.current.contains(node.state) {
            self.canvas.put(x - 1, middle, '●', ink);
        }
        if node.onward.is_some() {
            self.canvas.put(
                node.right(),
                middle,
                if self.is_accepting(node) { '╟' } else { '├' },
                border,
            );
        }
        if !node.loop_label.is_empty() {
            self.ends(node, [node.centre() - 1, node.centre() + 1], Side::Above);
        }
    }

    /// The mark of an initial state, the straight edge onwards, and the loop.
    fn edges_at(&mut self, place: usize, node: &Node) {
        let (middle, (line, ink)) = (self.layout.middle, self.inks(node));
        if self.game.automaton.initial().contains(node.state) {
            // Where a straight edge comes in, the mark moves up to the corner.
            let is_taken = place > 0 && self.layout.nodes[place - 1].onward.is_some();
            self.canvas.text(node.left - 2, middle - usize::from(is_taken), "─▸", Ink::Plain);
        }
        if let Some(label) = &node.onward {
            let head = self.layout.nodes[place + 1].left - 1;
            self.canvas.line(&[(node.right(), middle), (head, middle)], line);
            self.canvas.put(head, middle, '▸', line);
            self.canvas.text_around(
                (node.right() + head).div_ceil(2),
                middle,
                &format!(" {label} "),
                ink,
            );
        }
        if !node.loop_label.is_empty() {
            self.canvas.text(node.centre() - 1, middle - 2, "╭─╮", line);
            for (above, text) in node.loop_label.iter().rev().enumerate() {
                self.canvas.text_around(node.centre(), middle - 3 - above, text, ink);
            }
        }
    }

    fn arc(&mut self, arc: &Arc) {
        let [from, to] = arc.columns;
        let (border, track) = (self.layout.row(arc.side, 0), self.layout.row(arc.side, arc.track));
        let ink = self.inks(&self.layout.nodes[arc.source]).0;
        self.canvas.line(&[(from, border), (from, track), (to, track), (to, border)], ink);
    }

    fn ends(&mut self, source: &Node, [from, to]: [usize; 2], side: Side) {
        let (tail, head) = match (side, self.is_accepting(source)) {
            (Side::Above, true) => ('╧', '▾'),
            (Side::Above, false) => ('┴', '▾'),
            (Side::Below, true) => ('╤', '▴'),
            (Side::Below, false) => ('┬', '▴'),
        };
        let (y, ink) = (self.layout.row(side, 0), self.inks(source).0);
        self.canvas.put(from, y, tail, ink);
        self.canvas.put(to, y, head, ink);
    }

    /// The label goes where it hides the fewest crossings, and among such places nearest the middle.
    fn ends_and_label(&mut self, arc: &Arc) {
        let nodes = &self.layout.nodes;
        self.ends(&nodes[arc.source], arc.columns, arc.side);
        let (left, right) =
            (arc.columns[0].min(arc.columns[1]), arc.columns[0].max(arc.columns[1]));
        let (y, text) = (self.layout.row(arc.side, arc.track), format!(" {} ", arc.label));
        let width = width_of(&text);
        let cost = |&x: &usize| {
            let hidden = (x..x + width).filter(|&x| !self.canvas.is_plain_line(x, y)).count();
            (hidden, (2 * x + width).abs_diff(left + right + 1))
        };
        let x = (left + 1..=right - width)
            .min_by_key(cost)
            .expect("the layout leaves room for the label");
        self.canvas.text(x, y, &text, self.inks(&nodes[arc.source]).1);
    }
}
