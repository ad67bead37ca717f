//! A screen as SVG. Every character is placed by itself and borders are drawn as
//! lines, so the picture does not depend on the reader's fonts.

use std::collections::BTreeMap;
use std::fmt::Write;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

use crate::tui::theme::Look;

const WIDTH: u32 = 9;
const HEIGHT: u32 = 19;
const BASELINE: u32 = 14;
const MARGIN: u32 = 12;
const FONTS: &str = "'DejaVu Sans Mono', Menlo, Consolas, monospace";

pub(super) fn svg(screen: &Buffer, look: Look) -> String {
    let light = look == Look::Light;
    let (ink, ground) = if light { ("#24292f", "#ffffff") } else { ("#dadde2", "#16181d") };
    let (rows, columns) = (screen.area.height, screen.area.width);
    let (mut grounds, mut lines) = (BTreeMap::<_, String>::new(), BTreeMap::<_, String>::new());
    let mut texts = String::new();
    for row in 0..rows {
        let y = MARGIN + u32::from(row) * HEIGHT;
        let mut runs = BTreeMap::<String, String>::new();
        for (column, cell) in
            (0..columns).filter_map(|column| Some((column, screen.cell((column, row))?)))
        {
            let x = MARGIN + u32::from(column) * WIDTH;
            let (mut front, mut back) = (colour(cell.fg, ink), colour(cell.bg, ground));
            if cell.modifier.contains(Modifier::REVERSED) {
                (front, back) = (back, front);
            }
            if back != ground {
                let _ =
                    write!(grounds.entry(back).or_default(), "M{x} {y}h{WIDTH}v{HEIGHT}h-{WIDTH}z");
            }
            for (style, level) in [(Modifier::UNDERLINED, 17.5), (Modifier::CROSSED_OUT, 9.5)] {
                if cell.modifier.contains(style) {
                    let _ = write!(lines.entry(front.clone()).or_default(), "M{x} {y}m0 {level}h9");
                }
            }
            if let Some(path) = border(cell.symbol()) {
                let _ = write!(lines.entry(front).or_default(), "M{x} {y}{path}");
            } else if !cell.symbol().trim().is_empty() {
                let text = cell.symbol().replace('&', "&amp;").replace('<', "&lt;");
                // XML has no way to write these two.
                let text = text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
                let _ = write!(
                    runs.entry(attributes(cell, &front)).or_default(),
                    r#"<tspan x="{x}">{text}</tspan>"#
                );
            }
        }
        for (attributes, spans) in runs {
            let _ = writeln!(texts, r#"<text y="{}" {attributes}>{spans}</text>"#, y + BASELINE);
        }
    }
    let (width, height) =
        (u32::from(columns) * WIDTH + 2 * MARGIN, u32::from(rows) * HEIGHT + 2 * MARGIN);
    let grounds =
        grounds.iter().map(|(fill, path)| format!("<path fill=\"{fill}\" d=\"{path}\"/>\n"));
    let lines = lines
        .iter()
        .map(|(stroke, path)| format!("<path fill=\"none\" stroke=\"{stroke}\" d=\"{path}\"/>\n"));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" \
         font-family=\"{FONTS}\" font-size=\"15\">\n\
         <rect width=\"{width}\" height=\"{height}\" rx=\"8\" fill=\"{ground}\"/>\n{}{texts}</svg>\n",
        grounds.chain(lines).collect::<String>()
    )
}

fn attributes(cell: &Cell, fill: &str) -> String {
    let bold = if cell.modifier.contains(Modifier::BOLD) { r#" font-weight="bold""# } else { "" };
    format!(r#"fill="{fill}"{bold}"#)
}

/// The path of a box-drawing character, from the top left corner of its cell.
fn border(character: &str) -> Option<&'static str> {
    Some(match character {
        "─" => "m0 9.5h9",
        "┃" => "m3.5 0v19m1 0v-19m1 0v19",
        "│" => "m4.5 0v19",
        "╭" => "m9 9.5q-4.5 0-4.5 4.5v5",
        "╮" => "m0 9.5q4.5 0 4.5 4.5v5",
        "╰" => "m9 9.5q-4.5 0-4.5-4.5v-5",
        "╯" => "m0 9.5q4.5 0 4.5-4.5v-5",
        "┌" => "m9 9.5h-4.5v9.5",
        "┐" => "m0 9.5h4.5v9.5",
        "└" => "m9 9.5h-4.5v-9.5",
        "┘" => "m0 9.5h4.5v-9.5",
        "├" => "m4.5 0v19m0-9.5h4.5",
        "┤" => "m4.5 0v19m0-9.5h-4.5",
        "┬" => "m0 9.5h9m-4.5 0v9.5",
        "┴" => "m0 9.5h9m-4.5 0v-9.5",
        "┼" => "m0 9.5h9m-4.5-9.5v19",
        _ => return None,
    })
}

/// The explorer uses xterm's colour cube and its greys.
fn colour(colour: Color, default: &str) -> String {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    let [red, green, blue] = match colour {
        Color::Indexed(index @ 232..) => [8 + 10 * (index - 232); 3],
        Color::Indexed(index @ 16..) => {
            [(index - 16) / 36, (index - 16) / 6 % 6, (index - 16) % 6].map(level)
        }
        Color::Rgb(red, green, blue) => [red, green, blue],
        _ => return default.to_owned(),
    };
    format!("#{red:02x}{green:02x}{blue:02x}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text_and_borders_are_lines() {
        let picture = svg(&Buffer::with_lines(["╭<a&]]>"]), Look::Dark);
        let document = roxmltree::Document::parse(&picture).unwrap();
        let spans = document.descendants().filter(|node| node.has_tag_name("tspan"));
        assert_eq!(spans.filter_map(|span| span.text()).collect::<String>(), "<a&]]>");
        assert!(picture.contains(border("╭").unwrap()));
    }
}
