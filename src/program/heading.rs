//! The comment that a program opens with.

/// A first line that stands apart is the title, and the rest describes the program.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Heading {
    pub(crate) title: Option<String>,
    pub(crate) description: Option<String>,
}

impl Heading {
    pub(crate) fn of(text: &str) -> Self {
        let comments = text.trim_start().lines().map_while(|line| line.trim().strip_prefix("//"));
        let lines: Vec<_> =
            comments.map(|line| line.trim_start_matches(['/', '!']).trim()).collect();
        let (title, rest) = match &lines[..] {
            [title, "", rest @ ..] if !title.is_empty() => (Some((*title).to_owned()), rest),
            all => (None, all),
        };
        let paragraphs = rest.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
        let description = Vec::from_iter(paragraphs.map(|lines| lines.join(" "))).join("\n\n");
        Heading { title, description: (!description.is_empty()).then_some(description) }
    }
}
