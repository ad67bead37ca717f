//! The approximants as Markdown.

use super::rounds::{Notation, caption, grid, legend, outline};
use crate::algebra::{Formula, NamedBox};
use crate::solve::formulas::Approximants;

/// A table that is wider has a row for each change instead.
const WIDEST_GRID: usize = 120;

/// A table in GitHub's dialect.
pub(crate) fn approximants(approximants: &Approximants) -> String {
    let (game, notation) = (approximants.game(), Notation::of(approximants));
    let name = |x| escaped(&game.spell_non_terminal(x));
    let mut text = caption(approximants);
    if let Some((mark, adjective)) = legend(game.goal) {
        text += &format!(" Boxes marked {mark} are {adjective}.");
    }
    let rows: Vec<Vec<String>> = match grid(approximants, WIDEST_GRID) {
        Some(grid) => {
            let rounds = (0..=approximants.last_round()).map(|round| round.to_string());
            let heading = ["Round".to_owned()].into_iter().chain(rounds).collect();
            let rows = grid.iter().map(|(x, formulas)| {
                [name(*x)]
                    .into_iter()
                    .chain(formulas.iter().map(|formula| cell(formula, notation)))
                    .collect()
            });
            [heading].into_iter().chain(rows).collect()
        }
        None => {
            text += " All start as false, and only changes are listed.";
            let heading = ["Round", "Non-terminal", "Formula"].map(String::from).into();
            let rows = approximants.changes().map(|(round, x, formula)| {
                vec![round.to_string(), name(x), cell(&formula, notation)]
            });
            [heading].into_iter().chain(rows).collect()
        }
    };
    text += "\n\n";
    for (index, row) in rows.iter().enumerate() {
        text += &format!("| {} |\n", row.join(" | "));
        if index == 0 {
            text += &format!("|{}\n", "---|".repeat(row.len()));
        }
    }
    text
}

fn cell(formula: &Formula, notation: Notation) -> String {
    let name = |named: &NamedBox| escaped(named.label()) + &notation.suffix(named);
    outline(formula).unwrap_or_else(|| formula.spell(["false", " ∧ ", " ∨ "], name))
}

/// `text` with a backslash before whatever could begin markup, a link, a tag, a cell or a list.
pub(super) fn escaped(text: &str) -> String {
    let first = text.find(|c: char| !c.is_ascii_digit());
    let is_markup = |at: usize, c: char| {
        "\\`*_[]<>|&#~$@{}".contains(c)
            || Some(at) == first && "+-=.)".contains(c)
            || c == ':' && text[at..].starts_with("://")
    };
    let escape = |(at, c)| is_markup(at, c).then_some('\\').into_iter().chain([c]);
    text.char_indices().flat_map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Game;
    use crate::solve::formulas::by_definition::solved;

    #[test]
    fn the_running_example_is_a_grid() {
        let expected = r"Approximants; round 3 is the fixed point. Boxes marked ✗ are rejecting.

| Round | 0 | 1 | 2 | 3 |
|---|---|---|---|---|
| X | false | \[ε\] | \[ε\] | \[ε\] ∨ \[a b\] |
| Y | false | false | \[b\]✗ | \[b\]✗ |
";
        assert_eq!(approximants(&solved(Game::bundled("running").unwrap())), expected);
    }

    #[test]
    fn many_rounds_are_a_list_of_changes() {
        let rounds = solved(Game::bundled("doubling").unwrap());
        let rows = approximants(&rounds).lines().filter(|line| line.starts_with("| ")).count();
        assert_eq!(rows, 1 + rounds.game().grammar.non_terminals().len());
    }

    #[test]
    fn names_stay_text() {
        assert_eq!(escaped("<b>|*x*&amp;`$"), r"\<b\>\|\*x\*\&amp;\`\$");
        assert_eq!(["1. A list.", "- a - b"].map(escaped), [r"1\. A list.", r"\- a - b"]);
    }
}
