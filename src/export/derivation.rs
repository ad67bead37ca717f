//! The derivation tree of a play, cut down to what fits a page.

use std::collections::VecDeque;
use std::ops::Range;

use crate::game::{Game, NonTerminal, Player, Symbol};

/// Where the whole tree does not fit, this many levels above the latest move are kept.
const LEVELS_ABOVE: usize = 5;
/// Of a longer rule, only the symbols around the latest move are kept.
const MOST_CHILDREN: usize = 16;

struct Node {
    /// `None` for the root, whose children are the start.
    symbol: Option<Symbol>,
    parent: usize,
    children: Range<usize>,
    is_replaced: bool,
}

pub(crate) struct Derivation<'g> {
    game: &'g Game,
    nodes: Vec<Node>,
    /// The node that the last move replaced, or the root.
    latest: usize,
}

/// A tree to draw.
pub(crate) struct Tree {
    pub(super) label: String,
    /// The owner of a non-terminal.
    pub(super) owner: Option<Player>,
    /// Whether the latest move replaced it.
    pub(super) is_latest: bool,
    pub(super) children: Vec<Tree>,
}

impl Tree {
    fn leaf(label: &str) -> Tree {
        Tree { label: label.to_owned(), owner: None, is_latest: false, children: Vec::new() }
    }
}

impl<'g> Derivation<'g> {
    /// `rules` are legal moves from `start`.
    pub(crate) fn new(game: &'g Game, start: &[Symbol], rules: &[usize]) -> Self {
        let root = Node { symbol: None, parent: 0, children: 0..0, is_replaced: false };
        let mut tree = Derivation { game, nodes: vec![root], latest: 0 };
        let mut open = tree.replace(0, start);
        for &rule in rules {
            let (node, x) = open.pop().expect("a move has a non-terminal to replace");
            open.extend(tree.replace(node, &game.grammar.rules(x)[rule]));
        }
        tree
    }

    /// Returns the new non-terminals, the leftmost last.
    fn replace(&mut self, parent: usize, form: &[Symbol]) -> Vec<(usize, NonTerminal)> {
        let children = self.nodes.len()..self.nodes.len() + form.len();
        let child =
            |&symbol| Node { symbol: Some(symbol), parent, children: 0..0, is_replaced: false };
        self.nodes.extend(form.iter().map(child));
        self.nodes[parent].children = children.clone();
        self.nodes[parent].is_replaced = true;
        self.latest = parent;
        children.zip(form).rev().filter_map(|(at, it)| Some((at, it.non_terminal()?))).collect()
    }

    /// The tree in about `most` nodes. What is folded ends in `…`.
    pub(crate) fn cut_to(&self, most: usize) -> Tree {
        let up = |&node: &usize| (node > 0).then(|| self.nodes[node].parent);
        let mut path: Vec<_> =
            std::iter::successors(Some(self.latest), up).take(most / 2).collect();
        if self.nodes.len() > most || path.last() != Some(&0) {
            path.truncate(LEVELS_ABOVE + 1);
        }
        // The path is unfolded first, and then the other nodes from the top.
        let (mut unfolded, mut room) = (Vec::new(), most);
        let mut queue: VecDeque<_> = path.iter().rev().copied().collect();
        while let Some(node) = queue.pop_front() {
            let children = self.shown_children(node, &path);
            if self.nodes[node].is_replaced && (children.len() < room || path.contains(&node)) {
                room = room.saturating_sub(children.len().max(1));
                queue.extend(children.filter(|child| !path.contains(child)));
                unfolded.push(node);
            }
        }
        let top = path[path.len() - 1];
        let mut tree = self.tree(top, &path, &unfolded);
        match top {
            0 if self.nodes[0].children.len() == 1 => tree.children.remove(0),
            0 => tree,
            _ if self.nodes[top].parent == 0 && self.nodes[0].children.len() == 1 => tree,
            _ => Tree { children: vec![tree], ..Tree::leaf("…") },
        }
    }

    fn shown_children(&self, node: usize, path: &[usize]) -> Range<usize> {
        let all = &self.nodes[node].children;
        let centre = path.iter().copied().find(|child| all.contains(child)).unwrap_or(all.start);
        let first =
            centre.saturating_sub(MOST_CHILDREN / 2).min(all.end.saturating_sub(MOST_CHILDREN));
        let first = first.max(all.start);
        first..all.end.min(first + MOST_CHILDREN)
    }

    fn tree(&self, node: usize, path: &[usize], unfolded: &[usize]) -> Tree {
        let Node { symbol, children: all, .. } = &self.nodes[node];
        let mut children = Vec::new();
        if unfolded.contains(&node) {
            let shown = self.shown_children(node, path);
            children.extend((shown.start > all.start).then(|| Tree::leaf("…")));
            children.extend(shown.clone().map(|child| self.tree(child, path, unfolded)));
            children.extend((shown.end < all.end).then(|| Tree::leaf("…")));
            children.extend(all.is_empty().then(|| Tree::leaf("ε")));
        } else if self.nodes[node].is_replaced {
            children.push(Tree::leaf("…"));
        }
        Tree {
            label: symbol.map_or("start".into(), |symbol| self.game.spell(symbol).into_owned()),
            owner: symbol.and_then(Symbol::non_terminal).map(|x| self.game.grammar.owner(x)),
            is_latest: node > 0 && node == self.latest,
            children,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bracketed(tree: &Tree) -> String {
        let children: Vec<_> = tree.children.iter().map(bracketed).collect();
        let mark = if tree.is_latest { "!" } else { "" };
        if children.is_empty() {
            tree.label.clone()
        } else {
            format!("{}{mark}({})", tree.label, children.join(" "))
        }
    }

    #[test]
    fn the_tree_grows_with_the_moves() {
        let game = Game::bundled("running").unwrap();
        let after = |moves: usize| Derivation::new(&game, &game.start, &[0, 0, 1][..moves]);
        let trees = [0, 1, 2, 3].map(|moves| bracketed(&after(moves).cut_to(40)));
        assert_eq!(trees, ["X", "X!(a Y)", "X(a Y!(b X))", "X(a Y(b X!(ε)))"]);
    }

    #[test]
    fn a_long_play_is_cut_down_to_its_latest_moves() {
        let game = Game::bundled("running").unwrap();
        let tree = Derivation::new(&game, &game.start, &[0; 100_000]).cut_to(40);
        assert_eq!(bracketed(&tree), "…(X(a Y(b X(a Y(b X(a Y!(b X)))))))");
    }
}
