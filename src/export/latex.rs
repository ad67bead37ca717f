//! The approximants and the boxes as LaTeX.
//!
//! Each export is a whole document for `pdflatex`, with a body that can be pasted into a paper.

use std::fmt::Write;

use super::rounds::{
    Notation, box_outline, caption, grid, is_marked, legend, outline, spelled_boxes,
};
use super::tex::{document, name};
use crate::algebra::{Formula, NamedBox};
use crate::game::{Game, State};
use crate::solve::formulas::Approximants;

/// The characters that fit across the page. A wider table has a paragraph for each change instead.
const WIDEST_GRID: usize = 105;
/// A `tabular` does not break across pages.
const TALLEST_GRID: usize = 35;
/// TeX holds a whole paragraph in its memory.
const PICTURES_PER_PARAGRAPH: usize = 20;
/// A box with more states than fit on a page is given as a list of pairs.
const MOST_STATES_DRAWN: usize = 40;

/// The table of approximants.
pub(crate) fn approximants(approximants: &Approximants) -> String {
    let (game, notation) = (approximants.game(), Notation::of(approximants));
    let mut body = format!("{}{}", caption(approximants), explanation(game));
    match grid(approximants, WIDEST_GRID).filter(|rows| rows.len() <= TALLEST_GRID) {
        Some(grid) => {
            let rounds = 0..=approximants.last_round();
            let columns = "l".repeat(rounds.clone().count());
            let heading: String = rounds.map(|round| format!(" & {round}")).collect();
            let _ = write!(
                body,
                "\n\n\\medskip\\renewcommand{{\\arraystretch}}{{1.4}}\n\\begin{{tabular}}{{l{columns}}}\n\\hline\nRound{heading} \\\\\n\\hline\n"
            );
            for (x, formulas) in grid {
                let cells: String = formulas
                    .iter()
                    .map(|formula| format!(" & ${}$", math(game, notation, formula, " ")))
                    .collect();
                let _ = writeln!(body, "${}${cells} \\\\", name(&game.spell_non_terminal(x)));
            }
            body += "\\hline\n\\end{tabular}\n";
        }
        None => {
            body += " All start as false, and only changes are listed.\n\n\\medskip\n";
            for (round, x, formula) in approximants.changes() {
                let (left, right) =
                    (name(&game.spell_non_terminal(x)), math(game, notation, &formula, "\n  "));
                let _ = writeln!(body, "\\hangindent=2em ${left}^{{({round})}} = {right}$\\par");
            }
        }
    }
    document("", &body)
}

/// The boxes of that table, as wires from the states on the left to those on the right.
pub(crate) fn boxes(approximants: &Approximants) -> String {
    let (game, notation) = (approximants.game(), Notation::of(approximants));
    let mut body = format!("The boxes in the table of approximants.{}", explanation(game));
    let is_drawn = game.automaton.state_count() <= MOST_STATES_DRAWN;
    if is_drawn {
        body += " Initial states are filled on the left, and accepting states on the right.";
    }
    body += "\n\n\\medskip\\lineskip=3ex\n";
    for paragraph in spelled_boxes(approximants).chunks(PICTURES_PER_PARAGRAPH) {
        let draw = if is_drawn { picture } else { pairs };
        body.extend(paragraph.iter().map(|named| draw(game, notation, named)));
        body += "\n";
    }
    document("\\usepackage{tikz}\n", &body)
}

fn picture(game: &Game, notation: Notation, named: &NamedBox) -> String {
    let automaton = &game.automaton;
    let bottom = automaton.state_count();
    let mut picture = format!(
        "\\begin{{tikzpicture}}[x=1.3cm, y=-0.45cm, baseline=0, line cap=round]\n  \\draw[gray, rounded corners=2pt] (0,-0.6) rectangle (1,{bottom}-0.4);\n"
    );
    for (source, target) in named.pairs() {
        let _ =
            writeln!(picture, "  \\draw[thick] (0,{}) -- (1,{});", source.index(), target.index());
    }
    for state in automaton.states() {
        let (y, label) = (state.index(), name(&game.spell_state(state)));
        for (x, side, filled) in
            [(0, "left", automaton.start()), (1, "right", automaton.accepting())]
        {
            let fill = if filled.contains(state) { "black" } else { "white" };
            let _ = writeln!(
                picture,
                "  \\filldraw[fill={fill}] ({x},{y}) circle (1.8pt) node[{side}=1pt] {{\\scriptsize ${label}$}};"
            );
        }
    }
    let _ = writeln!(
        picture,
        "  \\node[below] at (0.5,{bottom}-0.3) {{${}$}};",
        label(game, notation, named)
    );
    picture + "\\end{tikzpicture}\\hspace{1.5em}\n"
}

fn pairs(game: &Game, notation: Notation, named: &NamedBox) -> String {
    if let Some(outline) = box_outline(named) {
        return format!("${}$ has {outline}.\\par\n", label(game, notation, named));
    }
    let state = |state: State| name(&game.spell_state(state));
    let pairs: Vec<_> =
        named.pairs().map(|(p, q)| format!("({}, {})", state(p), state(q))).collect();
    format!(
        "\\hangindent=2em ${} = \\{{{}\\}}$\\par\n",
        label(game, notation, named),
        pairs.join(",\\allowbreak\n  ")
    )
}

fn explanation(game: &Game) -> String {
    legend(game.goal)
        .map_or(String::new(), |(_, adjective)| format!(" Underlined boxes are {adjective}."))
}

/// `gap` stands in front of each operator.
fn math(game: &Game, notation: Notation, formula: &Formula, gap: &str) -> String {
    if let Some(outline) = outline(formula) {
        return format!("\\mbox{{{outline}}}");
    }
    let [and, or] = ["wedge", "vee"].map(|operator| format!("{gap}\\{operator} "));
    formula.spell(["\\mathit{false}", &and, &or], |named| label(game, notation, named))
}

fn label(game: &Game, notation: Notation, named: &NamedBox) -> String {
    let word = &named.label()[1..named.label().len() - 1];
    let number = named.number().filter(|_| notation.is_numbered);
    let number = number.map_or_else(String::new, |number| format!("_{{{number}}}"));
    let text = format!("[{}]{number}", name(word));
    if is_marked(named, game.goal) { format!("\\underline{{{text}}}") } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::formulas::by_definition::solved;

    #[test]
    fn the_running_example_has_its_table_and_three_boxes() {
        let rounds = solved(Game::bundled("running").unwrap());
        let row = r"$\textit{X}$ & $\mathit{false}$ & $[\varepsilon]$ & $[\varepsilon]$ & $[\varepsilon] \vee [\textit{a\ b}]$ \\";
        assert!(approximants(&rounds).lines().any(|line| line == row));
        let pictures = boxes(&rounds);
        assert_eq!(pictures.matches(r"\begin{tikzpicture}").count(), 3);
        assert_eq!(pictures.matches(r"\draw[thick]").count(), 4);
    }
}
