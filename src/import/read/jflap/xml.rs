//! XML, with the places of its elements.

use roxmltree::Node;

use crate::format::diagnostic::{Problem, first_character};
use crate::format::limits::NESTING;
use crate::format::ron_text::offset;
use crate::import::tree::Span;

pub(super) fn parse(text: &str) -> Result<roxmltree::Document<'_>, Problem<'_>> {
    check_nesting(text)?;
    roxmltree::Document::parse(text).map_err(|error| {
        let at = offset(text, error.pos().row as usize, error.pos().col as usize);
        let cause = error.to_string().replace(&format!(" at {}", error.pos()), "");
        let cause: String = cause.chars().take(200).collect();
        Problem::new(format!("this is not well-formed XML: {cause}"))
            .at(first_character(&text[at..]))
    })
}

/// The XML parser recurses, so the depth is bounded first. Anything that may open an element
/// counts, and only a plain end tag takes it back.
fn check_nesting(text: &str) -> Result<(), Problem<'_>> {
    let (mut depth, mut rest) = (0_usize, text);
    while let Some(at) = rest.find('<') {
        rest = &rest[at..];
        let skipped = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((open, close)) = skipped.iter().find(|(open, _)| rest.starts_with(open)) {
            rest = rest[open.len()..].split_once(close).map_or("", |(_, after)| after);
            continue;
        }
        let tag = tag(rest);
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag.ends_with("/>") {
            depth += 1;
        }
        NESTING
            .check(depth)
            .map_err(|excess| Problem::new(format!("the XML has {excess}")).at(tag))?;
        rest = &rest[tag.len()..];
    }
    Ok(())
}

/// The tag that opens `text`. A `>` in an attribute's value does not end it.
fn tag(text: &str) -> &str {
    let mut quote = None;
    let end = text.find(|c| {
        match quote {
            None if c == '"' || c == '\'' => quote = Some(c),
            Some(open) if c == open => quote = None,
            _ => {}
        }
        c == '>' && quote.is_none()
    });
    end.map_or(text, |end| &text[..=end])
}

pub(super) fn place<'a>(node: Node<'_, 'a>) -> &'a str {
    &node.document().input_text()[node.range()]
}

pub(super) fn child<'x, 'a>(node: Node<'x, 'a>, name: &str) -> Option<Node<'x, 'a>> {
    node.children().find(|child| child.has_tag_name(name))
}

pub(super) fn required<'x, 'a>(
    node: Node<'x, 'a>,
    name: &str,
) -> Result<Node<'x, 'a>, Problem<'a>> {
    let message = || format!("this <{}> has no <{name}>", node.tag_name().name());
    child(node, name).ok_or_else(|| Problem::new(message()).at(place(node)))
}

/// An element's text. A space is a letter to JFLAP, but a line break comes from a formatter.
pub(super) fn content(node: Node) -> String {
    let text: String =
        node.children().filter(Node::is_text).filter_map(|part| part.text()).collect();
    if text.contains(['\n', '\r']) { text.trim().to_owned() } else { text }
}

/// Where an element lies in the file's `text`.
pub(super) fn span(text: &str, node: Node) -> Span {
    Span::of(text, place(node))
}
