//! The trace as text: the rounds, the boxes, the attractor levels and the winning rounds.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::algebra::{Formula, NamedBox};
use crate::budget::Budget;
use crate::export::rounds::{Notation, box_outline, caption, grid, legend, outline, spelled_boxes};
use crate::game::spelling::printable;
use crate::game::{Game, Player, Position};
use crate::solve::Attractor;
use crate::solve::formulas::Approximants;

const INDENT: &str = "  ";
const GAP: &str = "   ";

pub(super) fn write(
    out: &mut impl Write,
    approximants: &Approximants,
    width: usize,
    budget: &Budget,
) -> io::Result<()> {
    if let Some(title) = &approximants.game().title {
        writeln!(out, "{}\n", printable(title))?;
    }
    rounds(out, approximants, width)?;
    boxes(out, approximants, width)?;
    levels(out, approximants, width)?;
    let verdict = match approximants.winning_round(&Position::start(approximants.game()), budget) {
        Ok(Some(level)) => format!("Refuter wins from the start, with the winning round {level}."),
        Ok(None) if approximants.is_complete() => "Prover wins from the start.".to_owned(),
        _ => return Ok(()),
    };
    writeln!(out, "\n{verdict}")
}

fn rounds(out: &mut impl Write, approximants: &Approximants, width: usize) -> io::Result<()> {
    let (game, notation) = (approximants.game(), Notation::of(approximants));
    writeln!(out, "{}", caption(approximants))?;
    if let Some(grid) = grid(approximants, width) {
        let heading = [String::new()]
            .into_iter()
            .chain((0..=approximants.last_round()).map(|round| round.to_string()));
        let rows = grid.iter().map(|(x, formulas)| {
            let cells = formulas.iter().map(|formula| notation.formula(formula));
            [game.spell_non_terminal(*x).into_owned()].into_iter().chain(cells).collect()
        });
        writeln!(out)?;
        return table(out, &[heading.collect()].into_iter().chain(rows).collect::<Vec<_>>(), width);
    }
    writeln!(out, "All start as false, and only changes are listed.\n")?;
    let round_width = format!("round {}", approximants.last_round()).len();
    let name_width =
        column_width(game.grammar.non_terminals().map(|x| game.spell_non_terminal(x)), width / 3);
    let mut previous = 0;
    for (round, x, formula) in approximants.changes() {
        let heading = if std::mem::replace(&mut previous, round) == round {
            String::new()
        } else {
            format!("round {round}")
        };
        let left = format!(
            "{INDENT}{heading:round_width$}{GAP}{} =",
            padded(&game.spell_non_terminal(x), name_width)
        );
        wrapped(
            out,
            &left,
            &pieces(&formula, notation, width.saturating_sub(left.width() + 1)),
            width,
        )?;
    }
    Ok(())
}

/// The formula, split between clauses, and within those that are wider than `room`.
fn pieces(formula: &Formula, notation: Notation, room: usize) -> Vec<String> {
    if let Some(outline) = outline(formula) {
        return vec![format!("{outline}; --json has it")];
    }
    let text = formula.spell(["false", "\n∧ ", "\t∨ "], |named| notation.named_box(named));
    let split = |clause: &str| match clause.replace('\t', " ") {
        whole if whole.width() <= room => vec![whole],
        _ => clause.split('\t').map(String::from).collect(),
    };
    text.lines().flat_map(split).collect()
}

fn boxes(out: &mut impl Write, approximants: &Approximants, width: usize) -> io::Result<()> {
    let (game, boxes) = (approximants.game(), spelled_boxes(approximants));
    if boxes.is_empty() {
        return Ok(());
    }
    match legend(game.goal) {
        Some((mark, adjective)) => {
            writeln!(out, "\nBoxes; those marked {mark} are {adjective}.\n")?
        }
        None => writeln!(out, "\nBoxes.\n")?,
    }
    let notation = Notation::of(approximants);
    let label = |named: &NamedBox| notation.named_box(named);
    let label_width = column_width(boxes.iter().map(label), width / 3);
    for named in &boxes {
        let left = format!("{INDENT}{}  ", padded(&label(named), label_width));
        wrapped(out, &left, &pairs(game, named), width)?;
    }
    Ok(())
}

fn pairs(game: &Game, named: &NamedBox) -> Vec<String> {
    if let Some(outline) = box_outline(named) {
        return vec![format!("{outline}; --json has them")];
    }
    let mut pairs: Vec<_> = named
        .pairs()
        .map(|(p, q)| format!("{} → {},", game.spell_state(p), game.spell_state(q)))
        .collect();
    match pairs.last_mut() {
        Some(last) => last.truncate(last.len() - 1),
        None => {
            pairs.push("no pairs: the automaton cannot read these words from any state".to_owned())
        }
    }
    pairs
}

fn levels(out: &mut impl Write, approximants: &Approximants, width: usize) -> io::Result<()> {
    let game = approximants.game();
    let attractor = Attractor::new(&game.grammar);
    let spelled = |level: Option<u32>| level.map_or("∞".to_owned(), |level| level.to_string());
    let mut rows =
        vec![["", "owner", "attractor level", "winning round", "winner"].map(String::from).into()];
    for x in game.grammar.non_terminals() {
        let first_win =
            approximants.history(x).into_iter().find(|(_, formula)| formula.meets_goal());
        let [level, winner] = match first_win {
            Some((round, _)) => [round.to_string(), Player::Refuter.to_string()],
            None if approximants.is_complete() || attractor.level(x).is_none() => {
                ["none".to_owned(), Player::Prover.to_string()]
            }
            None => ["?", "not known"].map(String::from),
        };
        let (name, owner) =
            (game.spell_non_terminal(x).into_owned(), game.grammar.owner(x).to_string());
        rows.push(vec![name, owner, spelled(attractor.level(x)), level, winner]);
    }
    writeln!(out, "\nThe first round that is not false, and the first in which refuter wins.\n")?;
    table(out, &rows, width)
}

/// The widest of the `cells` that are at most `most` wide.
fn column_width(cells: impl Iterator<Item = impl AsRef<str>>, most: usize) -> usize {
    cells.map(|cell| cell.as_ref().width()).filter(|&cell| cell <= most).max().unwrap_or(0)
}

fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// A cell that is wider than `width` sticks out, and does not widen every line.
pub(super) fn table(out: &mut impl Write, rows: &[Vec<String>], width: usize) -> io::Result<()> {
    let widest = |column: usize| column_width(rows.iter().map(|row| &row[column]), width);
    let widths: Vec<_> = (0..rows[0].len()).map(widest).collect();
    for row in rows {
        let cells: Vec<_> =
            row.iter().zip(&widths).map(|(cell, &width)| padded(cell, width)).collect();
        writeln!(out, "{INDENT}{}", cells.join(GAP).trim_end())?;
    }
    Ok(())
}

/// `left`, and then as many of `pieces` on each line as fit, lined up behind it.
fn wrapped(out: &mut impl Write, left: &str, pieces: &[String], width: usize) -> io::Result<()> {
    write!(out, "{left}")?;
    let margin = left.width().min(width / 2);
    let mut column = left.width();
    for (index, piece) in pieces.iter().enumerate() {
        if index > 0 && column + 1 + piece.width() > width {
            write!(out, "\n{:margin$}", "")?;
            column = margin;
        }
        write!(out, " {piece}")?;
        column += 1 + piece.width();
    }
    writeln!(out)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::formulas::by_definition::solved;
    use crate::solve::formulas::{Kleene, Reduction};

    fn running_example(width: usize) -> String {
        let game = Game { title: None, ..Game::bundled("running").unwrap() };
        let mut out = Vec::new();
        write(&mut out, &solved(game), width, &Budget::new()).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn rounds_are_columns_where_they_fit() {
        let expected = "\
Approximants; round 3 is the fixed point.

      0       1       2      3
  X   false   [ε]     [ε]    [ε] ∨ [a b]
  Y   false   false   [b]✗   [b]✗

Boxes; those marked ✗ are rejecting.

  [ε]     q0 → q0, q1 → q1
  [b]✗    q1 → q0
  [a b]   q0 → q0

The first round that is not false, and the first in which refuter wins.

      owner     attractor level   winning round   winner
  X   refuter   1                 none            prover
  Y   prover    2                 2               refuter

Prover wins from the start.
";
        assert_eq!(running_example(80), expected);
    }

    #[test]
    fn a_huge_formula_is_given_by_its_counts() {
        let mut kleene = Kleene::new(Game::bundled("counter").unwrap().into(), Reduction::Exact);
        let is_huge = |kleene: &Kleene| {
            kleene.approximants().changes().any(|change| outline(&change.2).is_some())
        };
        while !is_huge(&kleene) {
            assert_eq!(kleene.step(&Budget::new()), Ok(false));
        }
        let mut out = Vec::new();
        rounds(&mut out, &kleene.approximants(), 100).unwrap();
        assert!(
            String::from_utf8(out).unwrap().contains("boxes, too large to print; --json has it")
        );
    }

    #[test]
    fn otherwise_the_changes_are_listed() {
        let changes = "  round 1   X = [ε]\n  round 2   Y = [b]✗\n  round 3   X = [ε] ∨ [a b]\n";
        assert!(running_example(36).contains(changes));
    }
}
