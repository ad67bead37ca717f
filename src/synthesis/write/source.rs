//! The author's text, and changes to it.
//!
//! New code is written as if it stood at the left margin, and indented when it is put in place.

use crate::program::syntax::{Block, Span, pieces};

pub(in crate::synthesis) const WIDTH: usize = 100;
const DEFAULT_INDENT: &str = "    ";

pub(in crate::synthesis) type Change = (Span, String);

pub(in crate::synthesis) fn span(start: usize, end: usize) -> Span {
    Span { start, end }
}

pub(in crate::synthesis) fn insertion(at: usize, text: String) -> Change {
    (span(at, at), text)
}

pub(in crate::synthesis) struct Source<'a> {
    pub(in crate::synthesis) text: &'a str,
    /// The text with spaces in place of its comments.
    pub(in crate::synthesis) code: String,
    /// One level of the author's indentation.
    pub(in crate::synthesis) unit: &'a str,
}

impl<'a> Source<'a> {
    pub(in crate::synthesis) fn new(text: &'a str) -> Self {
        let mut code = String::with_capacity(text.len());
        for piece in pieces(text) {
            match piece.starts_with("//") {
                true => code.extend(std::iter::repeat_n(' ', piece.len())),
                false => code += piece,
            }
        }
        let body = &text[code.find('{').unwrap_or(0)..];
        let mut indents = body.lines().filter(|line| !line.trim().is_empty()).map(indent_of);
        let unit = indents.find(|indent| !indent.is_empty()).unwrap_or(DEFAULT_INDENT);
        Source { text, code, unit }
    }

    /// Where the last token before `at` ends.
    pub(in crate::synthesis) fn token_end_before(&self, at: usize) -> usize {
        self.code[..at].trim_end().len()
    }

    /// Adds an item to the first list in round brackets after `from`.
    pub(in crate::synthesis) fn appended(&self, from: usize, item: &str) -> Change {
        let mut depth = 0;
        let closes = |&(_, bracket): &(usize, &str)| {
            depth += if bracket == "(" { 1 } else { -1 };
            depth == 0
        };
        let close = self.code[from..].match_indices(['(', ')']).find(closes);
        let at = self.token_end_before(from + close.expect("the program has been parsed").0);
        let before = match self.code.as_bytes()[at - 1] {
            b'(' => "",
            b',' => " ",
            _ => ", ",
        };
        insertion(at, format!("{before}{item}"))
    }

    /// The line that `at` is in, without its end.
    pub(in crate::synthesis) fn line(&self, at: usize) -> Span {
        let start = self.text[..at].rfind('\n').map_or(0, |end| end + 1);
        span(start, self.text[at..].find('\n').map_or(self.text.len(), |end| at + end))
    }

    /// That of the line that `at` is in.
    pub(in crate::synthesis) fn indent(&self, at: usize) -> &'a str {
        indent_of(self.line(at).of(self.text))
    }

    pub(in crate::synthesis) fn starts_line(&self, at: usize) -> bool {
        self.line(at).start + self.indent(at).len() == at
    }

    /// Whether no code follows on the line.
    pub(in crate::synthesis) fn ends_line(&self, at: usize) -> bool {
        self.code[at..self.line(at).end].trim().is_empty()
    }

    pub(in crate::synthesis) fn comments(&self, within: Span) -> impl Iterator<Item = String> {
        pieces(within.of(self.text)).filter(|piece| piece.starts_with("//")).map(str::to_owned)
    }

    /// Puts a line of `code` before a statement.
    pub(in crate::synthesis) fn before(&self, statement: Span, code: &str) -> Change {
        let at = statement.start;
        insertion(
            at,
            if self.starts_line(at) {
                format!("{code}\n{}", self.indent(at))
            } else {
                format!("{code} ")
            },
        )
    }

    /// Puts a line of `code` after a statement.
    pub(in crate::synthesis) fn after(&self, statement: Span, code: &str) -> Change {
        match self.starts_line(statement.start) && self.ends_line(statement.end) {
            true => insertion(
                self.line(statement.end).end,
                format!("\n{}{code}", self.indent(statement.start)),
            ),
            false => insertion(statement.end, format!(" {code}")),
        }
    }

    /// Puts a line of `code` at the start of a block.
    pub(in crate::synthesis) fn at_start(&self, block: &Block, code: &str) -> Change {
        let at = block.span.start + 1;
        match block.statements.first() {
            Some(first) => self.before(first.span, code),
            None if self.text[at..].starts_with(char::is_whitespace) => {
                insertion(at, format!(" {code}"))
            }
            None => insertion(at, format!(" {code} ")),
        }
    }

    /// A stretch of the text, as if its first line stood at the left margin.
    pub(in crate::synthesis) fn piece(&self, piece: Span) -> String {
        piece.of(self.text).replace(&format!("\n{}", self.indent(piece.start)), "\n")
    }

    /// Puts `code` in the place of a statement. If there is none, the statement leaves no gap.
    pub(in crate::synthesis) fn replacement(&self, statement: Span, code: &str) -> Change {
        let Span { start, end } = statement;
        let (indent, line_end) = (self.indent(start), self.line(end).end);
        let after = &self.text[end..line_end];
        if code.is_empty() {
            let gap = match (self.starts_line(start), after.trim().is_empty()) {
                (true, true) => span(self.line(start).start, line_end + 1),
                (false, true) => span(self.text[..start].trim_end().len(), line_end),
                (_, false) => span(start, end + indent_of(after).len()),
            };
            return (gap, String::new());
        }
        let (is_first, is_last) = (self.starts_line(start), self.ends_line(end));
        let is_flat = !code.contains("//") && code.lines().all(|line| indent_of(line).is_empty());
        let width = (self.line(start).start..start).len() + code.len() + after.len();
        if is_flat && (!code.contains('\n') || !(is_first && is_last) && width <= WIDTH) {
            return (statement, code.replace('\n', " "));
        }
        // The new lines get rid of their neighbours.
        let inner = if is_first { indent.to_owned() } else { format!("{indent}{}", self.unit) };
        let (start, mut code) = match is_first {
            true => (self.line(start).start, indented(code, &inner)),
            false => (self.token_end_before(start), format!("\n{}", indented(code, &inner))),
        };
        if is_last {
            return (span(start, end), code);
        }
        code = format!(
            "{code}\n{}",
            if after.trim_start().starts_with('}') { indent } else { &inner }
        );
        (span(start, end + indent_of(after).len()), code)
    }

    /// A stretch of the text after `changes`. Of two at one place, the earlier comes first.
    pub(in crate::synthesis) fn changed(&self, within: Span, mut changes: Vec<Change>) -> String {
        changes.sort_by_key(|(span, _)| span.start);
        let (mut text, mut copied) = (String::new(), within.start);
        for (span, replacement) in changes {
            // Two statements that vanish may both claim the space between them.
            text += &self.text[copied..span.start.max(copied)];
            text += &replacement;
            copied = span.end.max(copied);
        }
        text + &self.text[copied..within.end]
    }
}

fn indent_of(line: &str) -> &str {
    &line[..line.len() - line.trim_start().len()]
}

pub(in crate::synthesis) fn indented(code: &str, indent: &str) -> String {
    let line = |line: &str| if line.is_empty() { String::new() } else { format!("{indent}{line}") };
    Vec::from_iter(code.lines().map(line)).join("\n")
}

/// What stood between two braces, moved to the left margin.
pub(in crate::synthesis) fn unindented(inside: &str) -> String {
    let (first, rest) = inside.split_once('\n').unwrap_or((inside, ""));
    let indents = rest.lines().filter(|line| !line.trim().is_empty()).map(indent_of);
    let least = indents.min_by_key(|indent| indent.len()).unwrap_or_default();
    let rest = rest.lines().map(|line| line.strip_prefix(least).unwrap_or(line.trim_start()));
    Vec::from_iter([first.trim()].into_iter().chain(rest)).join("\n").trim().to_owned()
}
