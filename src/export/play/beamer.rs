//! A play as Beamer slides, with a frame for each position.

use std::fmt::{Display, Write};

use super::{Picture, Slide, Transcript, lines};
use crate::export::tex::{code, fitted, prose};
use crate::export::tikz;

/// The characters that fit beside the picture, and those that fit a frame of their own.
const LONGEST_BESIDE: usize = 300;
const LONGEST_ALONE: usize = 900;
const RULES_IN_FRAME: usize = 18;

/// A whole document for `pdflatex`. Its frames can be pasted into a talk that loads TikZ.
pub(crate) fn beamer(play: &Transcript) -> String {
    let mut frames = format!(
        "\\documentclass[aspectratio=169]{{beamer}}\n{}\\setbeamertemplate{{navigation symbols}}{{}}\n\
         \\begin{{document}}\n",
        tikz::PACKAGES
    );
    frames += &text_frames(&paragraphs(&play.title), &play.introduction);
    frames += &rule_frames(play);
    for Slide { heading, narration, comment, diagram } in &play.slides {
        let (title, is_beside) = (prose(heading), comment.chars().count() <= LONGEST_BESIDE);
        let mut told = paragraphs(&narration.join(" ")) + "\n\\medskip\n\n";
        for (name, text) in &diagram.facts {
            let _ = writeln!(told, "\\structure{{{}:}} {}\\par", prose(name), prose(text));
        }
        if is_beside && !comment.is_empty() {
            let _ = writeln!(told, "\\medskip{{\\itshape {}\\par}}", paragraphs(comment));
        }
        let body = match &diagram.picture {
            Picture::Derivation(tree) => format!(
                "\\begin{{columns}}[T, onlytextwidth]\n\\column{{0.38\\textwidth}}\\small\\raggedright\n{told}\
                 \\column{{0.59\\textwidth}}\\centering\n{}\\end{{columns}}\n",
                fitted(&tikz::tree(tree, true), "\\linewidth", "0.8\\textheight")
            ),
            Picture::Source(source, current) => {
                let rows = source.iter().map(|(number, text)| (number, text, number == current));
                let listing = fitted(&listing(rows), "\\linewidth", "0.42\\textheight");
                format!(
                    "{listing}\\par\\medskip\\footnotesize\n{}",
                    beside_grid(told, &diagram.grid)
                )
            }
        };
        let _ = write!(frames, "\n\\begin{{frame}}[t]{{{title}}}\n{body}\\end{{frame}}\n");
        if !is_beside {
            frames += &text_frames(&title, comment);
        }
    }
    frames + "\n\\end{document}\n"
}

/// `told` with a board to its right, if `grid` has the name and the rows of one.
fn beside_grid(told: String, grid: &[String]) -> String {
    let [_name, rows @ ..] = grid else { return told };
    let row = |row: &String| {
        Vec::from_iter(row.split_whitespace().map(code)).join(" & ") + " \\\\ \\hline\n"
    };
    let columns = rows.iter().map(|row| row.split_whitespace().count()).max().unwrap_or(1);
    let table = format!(
        "{{\\Large\\begin{{tabular}}{{|{}}}\\hline\n{}\\end{{tabular}}}}",
        "c|".repeat(columns),
        String::from_iter(rows.iter().map(row))
    );
    format!(
        "\\begin{{columns}}[c, onlytextwidth]\n\\column{{0.62\\textwidth}}\\raggedright\n{told}\
         \\column{{0.35\\textwidth}}\\centering\n{}\\end{{columns}}\n",
        fitted(&table, "\\linewidth", "0.36\\textheight")
    )
}

/// As many frames as `text` needs, and at least one.
fn text_frames(title: &str, text: &str) -> String {
    let options =
        textwrap::Options::new(LONGEST_ALONE).word_splitter(textwrap::WordSplitter::NoHyphenation);
    let pieces: Vec<_> = textwrap::wrap(text, options).iter().map(|it| paragraphs(it)).collect();
    let body = pieces.join("\\par\\smallskip\n");
    // Beamer numbers the titles of a frame that may break, even if it does not.
    let option =
        if text.len() > LONGEST_ALONE || pieces.len() > 12 { "[allowframebreaks]" } else { "" };
    format!("\n\\begin{{frame}}{option}{{{title}}}\n\\relax{body}\n\\end{{frame}}\n")
}

fn paragraphs(text: &str) -> String {
    lines(text).map(|line| prose(&line)).collect::<Vec<_>>().join("\n")
}

/// The goal, and the rules on as many frames as they need.
fn rule_frames(play: &Transcript) -> String {
    let (mut frames, count) = (String::new(), play.rules.len().div_ceil(RULES_IN_FRAME).max(1));
    for (at, rules) in play.rules.chunks(play.rules.len().div_ceil(count).max(1)).enumerate() {
        let rows = listing(rules.iter().map(|(label, text)| (label, text, false)));
        let (title, goal) = match at {
            0 => ("The game", format!("\\par\\medskip\\small {}\n", prose(&play.goal.join(" ")))),
            _ => ("The game, continued", String::new()),
        };
        let rules = fitted(&rows, "\\linewidth", "0.66\\textheight");
        let _ = write!(frames, "\n\\begin{{frame}}[t]{{{title}}}\n{rules}{goal}\\end{{frame}}\n");
    }
    frames
}

/// Each row has a label, a text, and whether it is the current one.
fn listing<'t>(rows: impl Iterator<Item = (impl Display, &'t String, bool)>) -> String {
    let mut table = String::new();
    for (label, text, is_current) in rows {
        let text = if is_current { format!("\\alert{{{}}}", code(text)) } else { code(text) };
        let pointer = if is_current { "$\\triangleright$\\ " } else { "" };
        let _ = writeln!(table, "{pointer}\\textcolor{{gray}}{{{label}}} & {text} \\\\");
    }
    format!(
        "{{\\footnotesize\\ttfamily\\begin{{tabular}}{{@{{}}rl@{{}}}}\n{table}\\end{{tabular}}}}"
    )
}
