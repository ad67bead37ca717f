//! The derivation tree of a play, cut down to what fits a page or a pane.

use std::collections::VecDeque;
use std::ops::Range;

use crate::board::Turn;
use crate::game::{Game, NonTerminal, Player, Symbol};

/// The label of what is left out.
pub(crate) const FOLDED: &str = "…";

/// How much of a tree is kept.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    /// Roughly.
    pub(crate) nodes: usize,
    /// Below the top.
    pub(crate) levels: usize,
    /// Of a longer rule, only the symbols around the node of interest are kept.
    pub(crate) children: usize,
}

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
    leftmost: Option<usize>,
}

/// A tree to draw.
pub(crate) struct Tree {
    pub(crate) label: String,
    /// The owner of a non-terminal.
    pub(crate) owner: Option<Player>,
    /// Whether the latest move replaced it.
    pub(super) is_latest: bool,
    pub(crate) is_leftmost: bool,
    pub(crate) children: Vec<Tree>,
}

impl Tree {
    fn leaf(label: &str) -> Tree {
        Tree {
            label: label.to_owned(),
            owner: None,
            is_latest: false,
            is_leftmost: false,
            children: Vec::new(),
        }
    }
}

impl<'g> Derivation<'g> {
    /// Of the play up to `turn`; `None` for a program, whose moves are no rules.
    pub(crate) fn of(turn: &'g Turn) -> Option<Self> {
        let (start, rules) = turn.derivation()?;
        Some(Self::new(turn.form()?.0, &start, &rules))
    }

    /// `rules` are legal moves from `start`.
    pub(crate) fn new(game: &'g Game, start: &[Symbol], rules: &[usize]) -> Self {
        let root = Node { symbol: None, parent: 0, children: 0..0, is_replaced: false };
        let mut tree = Derivation { game, nodes: vec![root], latest: 0, leftmost: None };
        let mut open = tree.replace(0, start);
        for &rule in rules {
            let (node, x) = open.pop().expect("a move has a non-terminal to replace");
            open.extend(tree.replace(node, &game.grammar.rules(x)[rule]));
        }
        Derivation { leftmost: open.pop().map(|it| it.0), ..tree }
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

    /// The tree in about `most` nodes, around the latest move.
    pub(crate) fn cut_to(&self, most: usize) -> Tree {
        let is_whole =
            self.nodes.len() <= most && self.path_to(self.latest).nth(most / 2).is_none();
        let levels = if is_whole { most } else { 6 };
        let path = self.path_to(self.latest).take(levels).collect();
        self.cut(path, Window { nodes: most, levels: most, children: 16 })
    }

    /// The tree around the leftmost non-terminal, or at the end of a play around the latest move.
    pub(crate) fn around_leftmost(&self, window: Window) -> Tree {
        let path = self.path_to(self.leftmost.unwrap_or(self.latest));
        let length = window.levels + usize::from(self.leftmost.is_some());
        self.cut(path.take(length.max(1)).collect(), window)
    }

    /// `node` and its ancestors. A start of one symbol needs no root above it.
    fn path_to(&self, node: usize) -> impl Iterator<Item = usize> {
        let top = self.top();
        let up = move |&node: &usize| (node > top).then(|| self.nodes[node].parent);
        std::iter::successors(Some(node.max(top)), up)
    }

    fn top(&self) -> usize {
        usize::from(self.nodes[0].children.len() == 1)
    }

    /// `path` is unfolded first, and then the other nodes from its top down.
    fn cut(&self, path: Vec<usize>, window: Window) -> Tree {
        let (mut unfolded, mut room) = (Vec::new(), window.nodes);
        let mut queue: VecDeque<_> = path.iter().rev().copied().zip(0..).collect();
        while let Some((node, level)) = queue.pop_front() {
            let children = self.shown_children(node, &path, window);
            let fits = children.len() < room && level < window.levels;
            if self.nodes[node].is_replaced && (fits || path.contains(&node)) {
                room = room.saturating_sub(children.len().max(1));
                queue.extend(children.filter(|it| !path.contains(it)).map(|it| (it, level + 1)));
                unfolded.push(node);
            }
        }
        let top = path[path.len() - 1];
        let tree = self.tree(top, &path, &unfolded, window);
        if top == self.top() { tree } else { Tree { children: vec![tree], ..Tree::leaf(FOLDED) } }
    }

    fn shown_children(&self, node: usize, path: &[usize], window: Window) -> Range<usize> {
        let (all, most) = (&self.nodes[node].children, window.children);
        let centre = path.iter().copied().find(|child| all.contains(child)).unwrap_or(all.start);
        let first =
            centre.saturating_sub(most / 2).min(all.end.saturating_sub(most)).max(all.start);
        first..all.end.min(first + most)
    }

    fn tree(&self, node: usize, path: &[usize], unfolded: &[usize], window: Window) -> Tree {
        let Node { symbol, children: all, .. } = &self.nodes[node];
        let mut children = Vec::new();
        if unfolded.contains(&node) {
            let shown = self.shown_children(node, path, window);
            children.extend((shown.start > all.start).then(|| Tree::leaf(FOLDED)));
            children.extend(shown.clone().map(|child| self.tree(child, path, unfolded, window)));
            children.extend((shown.end < all.end).then(|| Tree::leaf(FOLDED)));
            children.extend(all.is_empty().then(|| Tree::leaf("ε")));
        } else if self.nodes[node].is_replaced {
            children.push(Tree::leaf(FOLDED));
        }
        Tree {
            label: symbol.map_or("start".into(), |symbol| self.game.spell(symbol).into_owned()),
            owner: symbol.and_then(Symbol::non_terminal).map(|x| self.game.grammar.owner(x)),
            is_latest: node > 0 && node == self.latest,
            is_leftmost: Some(node) == self.leftmost,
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
