//! Drawing a layout, with the current states and the edges out of them lit.

use super::super::canvas::{Canvas, width_of};
use super::super::ink::{Ink, Row};
use super::layout::{INITIAL_MARK, Layout, StateBox};
use super::model::Node;
use super::routes::{Frame, Route};

pub(super) fn paint(layout: &Layout, is_current: impl Fn(usize) -> bool, width: usize) -> Vec<Row> {
    let (mut canvas, nodes) = (Canvas::new(width), &layout.graph.nodes);
    // The ink of a state's border and of the lines out of it, and that of their labels.
    let inks = |node: &Node| match is_current(node.state) {
        true => (Ink::Lit, Ink::Lit),
        false => (Ink::Faint, Ink::Plain),
    };
    for (source, route) in &layout.routes {
        canvas.line(&route.points, inks(&nodes[*source]).0);
    }
    canvas.bridge_crossings();
    for (node, state_box) in nodes.iter().zip(&layout.boxes) {
        state(&mut canvas, node, state_box, inks(node));
    }
    // Edges that have joined share an arrowhead, which is lit if one of them is.
    let mut routes: Vec<_> = layout.routes.iter().collect();
    routes.sort_by_key(|(source, _)| is_current(nodes[*source].state));
    for (source, route) in routes {
        ends_and_label(&mut canvas, &nodes[*source], route, inks(&nodes[*source]));
    }
    canvas.into_rows().into_iter().skip_while(Vec::is_empty).collect()
}

fn state(canvas: &mut Canvas, node: &Node, state_box: &StateBox, (border, ink): (Ink, Ink)) {
    let Frame { left, top, right, bottom } = state_box.frame;
    let glyphs = match node.look.is_accepting {
        true => [['╔', '═', '╗'], ['║', ' ', '║'], ['╚', '═', '╝']],
        false => [['╭', '─', '╮'], ['│', ' ', '│'], ['╰', '─', '╯']],
    };
    let part =
        |at: usize, first: usize, last: usize| usize::from(at > first) + usize::from(at == last);
    for y in top..=bottom {
        for x in left..=right {
            canvas.put(x, y, glyphs[part(y, top, bottom)][part(x, left, right)], border);
        }
    }
    for (at, line) in state_box.lines.iter().enumerate() {
        let x = left + (right + 1 - left - width_of(line)) / 2;
        let is_name = at == 0;
        canvas.text(
            x,
            top + 1 + at,
            line,
            if is_name && ink != Ink::Lit { node.look.ink } else { ink },
        );
        if is_name && ink == Ink::Lit {
            canvas.put(x - 1, top + 1, '●', ink);
        }
    }
    if let Some((x, y)) = state_box.initial_mark {
        canvas.text(x, y, INITIAL_MARK, Ink::Plain);
    }
    if let Some((arc, label)) = state_box.above.as_ref().and_then(|above| above.split_once(' ')) {
        let x = canvas.text(left + 1, top - 1, arc, border);
        canvas.text(x + 1, top - 1, label, ink);
        canvas.put(left + 1, top, if node.look.is_accepting { '╧' } else { '┴' }, border);
        canvas.put(left + 3, top, '▾', border);
    }
}

fn ends_and_label(canvas: &mut Canvas, source: &Node, route: &Route, (line, ink): (Ink, Ink)) {
    let (&[start, second, ..], &[.., before, end]) = (&route.points[..], &route.points[..]) else {
        return;
    };
    // Right, left, down and up.
    let direction = |from: (usize, usize), to: (usize, usize)| {
        2 * usize::from(from.0 == to.0) + usize::from(to < from)
    };
    let tails = if source.look.is_accepting {
        ['╟', '╢', '╤', '╧']
    } else {
        ['├', '┤', '┬', '┴']
    };
    canvas.put(start.0, start.1, tails[direction(start, second)], line);
    let (x, y) = if before.1 == end.1 { before } else { end };
    canvas.put(x, y, ['▸', '◂', '▾', '▴'][direction(before, end)], line);
    canvas.text(route.label_at.0, route.label_at.1, &route.label, ink);
}
