//! The winning region as Graphviz.

use super::dot::Digraph;
use crate::analysis::region::Region;
use crate::game::{Game, Player};

const LEGEND: &str = "ellipse: refuter wins    box: prover wins";
const LABEL_WIDTH: usize = 32;

/// Each state bears a shortest form that leads to it, and the shape of the player who wins there.
pub(crate) fn dot(game: &Game, region: &Region) -> String {
    let mut graph = Digraph::new("region", &format!("rankdir=LR, label=\"{LEGEND}\""));
    for state in 0..region.state_count() {
        let look = match region.winner(state) {
            Player::Refuter => "shape=ellipse, style=filled, fillcolor=\"#fde3d0\"",
            Player::Prover => "shape=box, style=filled, fillcolor=\"#d9e8fb\"",
        };
        graph.node(state, &game.spell_form(&region.example(state)), look);
    }
    graph.entry(0);
    for state in 0..region.state_count() {
        let edges = region.edges(state);
        for (&target, symbols) in &edges {
            let names: Vec<_> = symbols.iter().map(|&symbol| game.spell(symbol)).collect();
            let is_everything = edges.len() == 1 && names.len() > 1;
            let label = if is_everything { "any symbol".to_owned() } else { names.join(", ") };
            let whole_names = textwrap::Options::new(LABEL_WIDTH)
                .break_words(false)
                .word_separator(textwrap::WordSeparator::AsciiSpace)
                .word_splitter(textwrap::WordSplitter::NoHyphenation);
            graph.edge(state, target, &textwrap::fill(&label, whole_names), "");
        }
    }
    graph.finish()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;

    #[test]
    fn the_running_example_has_three_states_of_which_one_is_a_trap() {
        let game = Game::bundled("running").unwrap();
        let graph = dot(&game, &Region::new(&game, &Budget::new()).unwrap());
        assert_eq!(graph.matches("style=filled").count(), 3);
        for line in [
            r#"0 [label="ε", shape=box"#,
            r#"n1 -> n1 [label="any symbol"]"#,
            r#"n2 -> n0 [label="Y, b"]"#,
        ] {
            assert!(graph.contains(line), "{graph} lacks {line}");
        }
    }
}
