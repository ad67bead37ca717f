//! What the Graphviz exports share.

use crate::game::spelling::printable;

/// Graphviz reads a string in one piece of at most 16,384 bytes, and an escape takes five.
const CHARACTERS_PER_PIECE: usize = 2000;

/// `text` as a quoted label that Graphviz shows as it is. Only `\n` keeps its meaning.
pub(super) fn quoted(text: &str) -> String {
    let lines: Vec<_> = text.split('\n').map(printable).collect();
    let mut label = String::from('"');
    for (index, c) in lines.join("\n").chars().enumerate() {
        if index > 0 && index % CHARACTERS_PER_PIECE == 0 {
            label += "\" + \"";
        }
        match c {
            '\n' => label += "\\n",
            '&' => label += "&amp;",
            '"' | '\\' => label.extend(['\\', c]),
            _ => label.push(c),
        }
    }
    label + "\""
}

/// A directed graph in the making, whose nodes are numbers.
pub(super) struct Digraph {
    lines: Vec<String>,
}

impl Digraph {
    /// `name` and all `attributes` are Graphviz source; labels are plain text.
    pub(super) fn new(name: &str, attributes: &str) -> Self {
        Digraph {
            lines: vec![
                format!("digraph {name} {{"),
                format!("graph [{attributes}];"),
                "edge [fontsize=11];".to_owned(),
            ],
        }
    }

    pub(super) fn node(&mut self, node: usize, label: &str, attributes: &str) {
        self.lines.push(format!("n{node} [label={}, {attributes}];", quoted(label)));
    }

    /// An arrow from nowhere.
    pub(super) fn entry(&mut self, node: usize) {
        self.lines.push(format!("entry{node} [shape=point, style=invis]; entry{node} -> n{node};"));
    }

    pub(super) fn edge(&mut self, from: usize, to: usize, label: &str, attributes: &str) {
        let label =
            if label.is_empty() { String::new() } else { format!("label={}", quoted(label)) };
        let parts: Vec<_> =
            [&label, attributes].into_iter().filter(|part| !part.is_empty()).collect();
        let list =
            if parts.is_empty() { String::new() } else { format!(" [{}]", parts.join(", ")) };
        self.lines.push(format!("n{from} -> n{to}{list};"));
    }

    pub(super) fn finish(self) -> String {
        self.lines.join("\n    ") + "\n}\n"
    }
}
