//! A play as a Markdown page, with a section for each position.

use std::fmt::Write;

use super::{Moment, Picture, Transcript, lines};
use crate::export::derivation::Tree;
use crate::export::markdown::escaped;

pub(crate) fn markdown(play: &Transcript) -> String {
    let mut page = format!("# {}\n", escaped(&lines(&play.title).collect::<Vec<_>>().join(" ")));
    page += &paragraph("", &play.introduction);
    for Moment { heading, narration, comment, board } in &play.moments {
        let _ = writeln!(page, "\n## {heading}");
        page += &paragraph("", &narration.join(" "));
        page += &paragraph("> ", comment);
        page += if board.facts.is_empty() { "" } else { "\n" };
        for (name, text) in &board.facts {
            let _ = writeln!(page, "- **{}:** {}", escaped(name), escaped(text));
        }
        let mut picture = String::new();
        match &board.picture {
            Picture::Derivation(tree) => outline(tree, ["", ""], &mut picture),
            Picture::Source(source, current) => {
                for (number, text) in source {
                    let pointer = if number == current { '▸' } else { ' ' };
                    let _ =
                        writeln!(picture, "{}", format!("{pointer}{number:4}  {text}").trim_end());
                }
            }
        }
        // No line of the picture may close its block.
        let longest_run = picture.split(|c| c != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(3.max(longest_run + 1));
        let _ = write!(page, "\n{fence}text\n{picture}{fence}\n");
    }
    page
}

fn paragraph(prefix: &str, text: &str) -> String {
    let lines =
        lines(text).map(|line| format!("{prefix}{}", escaped(&line)).trim_end().to_owned() + "\n");
    if text.is_empty() { String::new() } else { format!("\n{}", lines.collect::<String>()) }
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
