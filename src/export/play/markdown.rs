//! A play as a Markdown page, with a section for each position.

use std::fmt::Write;

use super::{Picture, Slide, Transcript, lines};
use crate::export::derivation::Tree;
use crate::export::markdown::escaped;

pub(crate) fn markdown(play: &Transcript) -> String {
    let mut page = format!("# {}\n", escaped(&lines(&play.title).collect::<Vec<_>>().join(" ")));
    page += &paragraph("", &play.introduction);
    page += "\n## The game\n";
    let width = play.rules.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    let row = |(label, text): &(String, String)| {
        format!("{label:>width$}  {text}").trim_end().to_owned() + "\n"
    };
    page += &fenced(&play.rules.iter().map(row).collect::<String>());
    page += &paragraph("", &play.goal.join(" "));
    for Slide { heading, narration, comment, diagram } in &play.slides {
        let _ = writeln!(page, "\n## {heading}");
        page += &paragraph("", &narration.join(" "));
        page += &paragraph("> ", comment);
        page += if diagram.facts.is_empty() { "" } else { "\n" };
        for (name, text) in &diagram.facts {
            let _ = writeln!(page, "- **{}:** {}", escaped(name), prose(text));
        }
        if !diagram.grid.is_empty() {
            page += &fenced(&(diagram.grid.join("\n") + "\n"));
        }
        let mut picture = String::new();
        match &diagram.picture {
            Picture::Derivation(tree) => outline(tree, ["", ""], &mut picture),
            Picture::Source(source, current) => {
                for (number, text) in source {
                    let pointer = if number == current { '▸' } else { ' ' };
                    let _ =
                        writeln!(picture, "{}", format!("{pointer}{number:4}  {text}").trim_end());
                }
            }
        }
        page += &fenced(&picture);
    }
    page
}

/// A code block that none of its own `lines` can close.
fn fenced(lines: &str) -> String {
    let longest_run = lines.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest_run + 1));
    format!("\n{fence}text\n{lines}{fence}\n")
}

fn paragraph(prefix: &str, text: &str) -> String {
    let lines =
        lines(text).map(|line| format!("{prefix}{}", prose(&line)).trim_end().to_owned() + "\n");
    if text.is_empty() { String::new() } else { format!("\n{}", lines.collect::<String>()) }
}

/// Plain text, but for what stands in backticks.
fn prose(line: &str) -> String {
    let parts = Vec::from_iter(line.split('`'));
    let inner = parts.get(1..parts.len() - 1).unwrap_or_default();
    if parts.len().is_multiple_of(2) || inner.contains(&"") {
        return escaped(line);
    }
    let part = |(at, part): (usize, &&str)| match at % 2 {
        0 => escaped(part),
        _ => format!("`{part}`"),
    };
    parts.iter().enumerate().map(part).collect()
}

/// `first` stands in front of the root, and `others` in front of each line below it.
fn outline(tree: &Tree, [first, others]: [&str; 2], text: &mut String) {
    let _ = writeln!(text, "{first}{}{}", tree.label, if tree.is_latest { "  ◂" } else { "" });
    for (at, child) in tree.children.iter().enumerate() {
        let twigs =
            if at + 1 == tree.children.len() { ["└─ ", "   "] } else { ["├─ ", "│  "] };
        let [first, others] = twigs.map(|twig| format!("{others}{twig}"));
        outline(child, [&first, &others], text);
    }
}
