//! The approximants as Markdown.
