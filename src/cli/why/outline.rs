//! How much of an explanation is printed. Its tree unfolds on demand, and may be infinite.

use crate::budget::{Budget, Exhausted};
use crate::explain::{Node, ProofTree};
use crate::game::Player;

/// Refuter's win is told as a tree of plays if that has at most this many lines.
const MOST_TREE_LINES: usize = 80;
/// Without `--full`, a table in JSON has this many rows, and a row this many rules.
const MOST_ROWS: usize = 250;
const MOST_RULES: usize = 40;

/// A node with as much below it as is printed.
pub(super) struct Outline {
    pub(super) node: Node,
    pub(super) children: Vec<Outline>,
    /// How many more children `--full` would print.
    pub(super) left_out: usize,
}

impl Outline {
    /// Refuter's tree of plays if it is small, and otherwise the table.
    pub(super) fn new(
        proof: &ProofTree,
        is_full: bool,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let prefers_tree = proof.winner() == Player::Refuter || proof.roots().len() == 1;
        let mut lines_left = MOST_TREE_LINES;
        if prefers_tree && let Some(tree) = Self::tree(proof, proof.plays(), &mut lines_left) {
            return Ok(tree);
        }
        Self::table(proof, is_full, budget)
    }

    fn leaf(node: Node) -> Self {
        Outline { node, children: Vec::new(), left_out: 0 }
    }

    fn tree(proof: &ProofTree, node: Node, lines_left: &mut usize) -> Option<Self> {
        *lines_left = lines_left.checked_sub(1)?;
        let children = proof.children(&node).into_iter();
        let children = children.map(|child| Self::tree(proof, child, lines_left));
        Some(Outline { node, children: children.collect::<Option<_>>()?, left_out: 0 })
    }

    fn table(proof: &ProofTree, is_full: bool, budget: &Budget) -> Result<Self, Exhausted> {
        let shown = |count: usize, most: usize| if is_full { count } else { count.min(most) };
        // The first row is the position, which only cites the rows that follow it.
        let mut rows = vec![Self::leaf(proof.row(0))];
        for at in 1..shown(proof.row_count(), MOST_ROWS) {
            budget.check()?;
            let node = proof.row(at);
            let mut rules = proof.children(&node);
            let left_out = rules.split_off(shown(rules.len(), MOST_RULES)).len();
            let children = rules.into_iter().map(Self::leaf).collect();
            rows.push(Outline { node, children, left_out });
        }
        let left_out = proof.row_count() - rows.len();
        Ok(Outline { node: proof.table(), children: rows, left_out })
    }

    /// The lines that are left out here and below.
    pub(super) fn all_left_out(&self) -> usize {
        self.left_out + self.children.iter().map(Self::all_left_out).sum::<usize>()
    }
}
