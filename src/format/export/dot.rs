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
