//! A play as Beamer slides, with a frame for each position.

use std::fmt::Write;

use super::{Moment, Picture, Transcript, lines};
use crate::export::tex::{code, fitted, prose};
use crate::export::tikz;

/// The characters that fit beside the picture, and those that fit a frame of their own.
const LONGEST_BESIDE: usize = 300;
const LONGEST_ALONE: usize = 900;

/// A whole document for `pdflatex`. Its frames can be pasted into a talk that loads TikZ.
pub(crate) fn beamer(play: &Transcript) -> String {
    let mut slides = format!(
        "\\documentclass[aspectratio=169]{{beamer}}\n{}\\setbeamertemplate{{navigation symbols}}{{}}\n\
         \\begin{{document}}\n",
        tikz::PACKAGES
    );
    slides += &text_frames(&paragraphs(&play.title), &play.introduction);
    for Moment { heading, narration, comment, board } in &play.moments {
        let (title, is_beside) = (prose(heading), comment.chars().count() <= LONGEST_BESIDE);
        let mut told = paragraphs(&narration.join(" ")) + "\n\\medskip\n\n";
        for (name, text) in &board.facts {
            let _ = writeln!(told, "\\structure{{{}:}} {}\\par", prose(name), prose(text));
        }
        if is_beside && !comment.is_empty() {
            let _ = writeln!(told, "\\medskip{{\\itshape {}\\par}}", paragraphs(comment));
        }
        let body = match &board.picture {
            Picture::Derivation(tree) => format!(
                "\\begin{{columns}}[T, onlytextwidth]\n\\column{{0.38\\textwidth}}\\small\\raggedright\n{told}\
                 \\column{{0.59\\textwidth}}\\centering\n{}\\end{{columns}}\n",
                fitted(&tikz::tree(tree, true), "\\linewidth", "0.8\\textheight")
            ),
            Picture::Source(source, current) => {
                let listing = fitted(&listing(source, *current), "\\linewidth", "0.42\\textheight");
                format!("{listing}\\par\\medskip\\footnotesize\n{told}")
            }
        };
        let _ = write!(slides, "\n\\begin{{frame}}[t]{{{title}}}\n{body}\\end{{frame}}\n");
        if !is_beside {
            slides += &text_frames(&title, comment);
        }
    }
    slides + "\n\\end{document}\n"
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

fn listing(source: &[(usize, String)], current: usize) -> String {
    let row = |(number, text): &(usize, String)| {
        let text =
            if *number == current { format!("\\alert{{{}}}", code(text)) } else { code(text) };
        let pointer = if *number == current { "$\\triangleright$\\ " } else { "" };
        format!("{pointer}\\textcolor{{gray}}{{{number}}} & {text} \\\\\n")
    };
    let rows: String = source.iter().map(row).collect();
    format!(
        "{{\\footnotesize\\ttfamily\\begin{{tabular}}{{@{{}}rl@{{}}}}\n{rows}\\end{{tabular}}}}"
    )
}
