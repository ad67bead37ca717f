//! How the formulas grow over the rounds, as a bar chart.

use super::canvas::Canvas;
use super::ink::{Ink, Row};
use crate::solve::formulas::Approximants;

const EIGHTHS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
/// The axis, the numbers of the rounds, and the caption.
const ROWS_BELOW: usize = 3;
const TALLEST_BAR: usize = 16;
const WIDEST_PITCH: usize = 5;

/// A bar is the number of boxes in all formulas of a round. Where rounds outnumber the columns,
/// the bars are evenly spaced samples, and `selected` is one of them.
pub(crate) fn draw(
    approximants: &Approximants,
    selected: u32,
    width: usize,
    height: usize,
) -> Vec<Row> {
    let selected = selected.min(approximants.last_round());
    let largest_of =
        |rounds: &[u32]| rounds.iter().map(|&round| approximants.size(round)).max().unwrap_or(0);
    // The width of the scale and the choice of samples depend on each other, so leave it room.
    let room = width.saturating_sub(
        largest_of(&samples(approximants.last_round(), selected, width)).to_string().len() + 3,
    );
    let rounds = samples(approximants.last_round(), selected, room);
    let (largest, rows) =
        (largest_of(&rounds), height.saturating_sub(ROWS_BELOW).clamp(1, TALLEST_BAR));
    let scale = largest.to_string();
    let (axis, pitch) = (scale.len() + 1, (room / rounds.len()).clamp(1, WIDEST_PITCH));
    let thickness = if pitch == WIDEST_PITCH { 3 } else { (pitch - 1).max(1) };

    let mut canvas = Canvas::new(width);
    canvas.line(&[(axis, 0), (axis, rows), (axis + rounds.len() * pitch, rows)], Ink::Faint);
    canvas.text(0, 0, &scale, Ink::Faint);
    canvas.put(axis, 0, '┤', Ink::Faint);
    let mut free_from = 0;
    for (index, &round) in rounds.iter().enumerate() {
        let left = axis + 1 + index * pitch + (pitch - thickness).min(1);
        let ink = if round == selected { Ink::Lit } else { Ink::Plain };
        let eighths = (approximants.size(round) * 8 * rows).div_ceil(largest.max(1));
        for (row, x) in
            (0..eighths.div_ceil(8)).flat_map(|row| (left..left + thickness).map(move |x| (row, x)))
        {
            canvas.put(x, rows - 1 - row, EIGHTHS[(eighths - 8 * row).min(8) - 1], ink);
        }
        let (centre, number) = (left + (thickness - 1) / 2, round.to_string());
        if round == selected {
            canvas.put(centre, rows, '▴', Ink::Lit);
        }
        if centre >= free_from && centre + number.len() <= width {
            free_from = canvas.text(
                centre,
                rows + 1,
                &number,
                if round == selected { Ink::Lit } else { Ink::Faint },
            ) + 2;
        }
    }
    canvas.text(0, rows + 2, &caption(approximants, selected, width), Ink::Plain);
    canvas.into_rows()
}

/// At most `count` rounds from 0 to `last`, and at least `selected`.
fn samples(last: u32, selected: u32, count: usize) -> Vec<u32> {
    let gaps = (count.saturating_sub(1) as u64).min(last.into());
    let mut rounds: Vec<_> =
        (0..=gaps).map(|index| (index * u64::from(last) / gaps.max(1)) as u32).collect();
    let nearest = rounds.partition_point(|&round| round <= selected) - 1;
    rounds[nearest] = selected;
    rounds
}

fn caption(approximants: &Approximants, round: u32, width: usize) -> String {
    let boxes = match approximants.size(round) {
        1 => "1 box".to_owned(),
        size => format!("{size} boxes"),
    };
    let brief = format!("round {round}: {boxes}");
    let full = format!("{brief} in all formulas");
    if full.len() <= width { full } else { brief }
}
