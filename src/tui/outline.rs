//! A tree that unfolds on demand, kept as the list of its visible nodes.

use std::sync::Arc;

use super::command::Fold;
use super::row::Row;
use super::theme::{Ink, Theme};

/// Deeper nodes are indented no further, so that their text keeps its room.
const DEEPEST_INDENT: usize = 12;

/// Where an outline's nodes come from.
pub(super) trait Tree {
    type Node;

    fn roots(&self) -> Vec<Self::Node>;
    fn children(&self, node: &Self::Node) -> Vec<Self::Node>;
    fn is_leaf(&self, node: &Self::Node) -> bool;
}

/// What keys do to an outline, whatever its tree. Nodes are given by their place in the list.
pub(super) trait Folding {
    fn len(&self) -> usize;
    fn parent(&self, index: usize) -> Option<usize>;
    /// Tells whether there was anything to unfold.
    fn unfold(&mut self, index: usize) -> bool;
    /// Tells whether there was anything to fold.
    fn fold(&mut self, index: usize) -> bool;

    /// Returns the node that is selected afterwards.
    fn apply(&mut self, change: Fold, at: usize) -> usize {
        match change {
            Fold::Close if !self.fold(at) => self.parent(at).unwrap_or(at),
            Fold::Open if !self.unfold(at) => (at + 1).min(self.len() - 1),
            Fold::Toggle if !self.unfold(at) => {
                self.fold(at);
                at
            }
            _ => at,
        }
    }
}

pub(super) struct Outline<T: Tree> {
    tree: Arc<T>,
    entries: Vec<Entry<T::Node>>,
}

struct Entry<N> {
    node: N,
    depth: usize,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Leaf,
    Folded,
    Unfolded,
}

impl<T: Tree> Outline<T> {
    /// Unfolds the first root, and goes on level by level for as long as at most `room` nodes show.
    pub(super) fn new(tree: Arc<T>, room: usize) -> Self {
        let mut outline = Outline { entries: Self::entries(&tree, tree.roots(), 0), tree };
        for depth in 0..room {
            let mut index = 0;
            while let Some(entry) = outline.entries.get(index) {
                if entry.depth == depth
                    && outline.unfold(index)
                    && outline.len() > room
                    && index > 0
                {
                    outline.fold(index);
                    return outline;
                }
                index += 1;
            }
        }
        outline
    }

    fn entries(tree: &T, nodes: Vec<T::Node>, depth: usize) -> Vec<Entry<T::Node>> {
        let entry = |node| {
            let state = if tree.is_leaf(&node) { State::Leaf } else { State::Folded };
            Entry { node, depth, state }
        };
        nodes.into_iter().map(entry).collect()
    }

    pub(super) fn tree(&self) -> &Arc<T> {
        &self.tree
    }

    /// The node at `index`, and then those above it on the screen, upwards.
    pub(super) fn back_from(&self, index: usize) -> impl Iterator<Item = &T::Node> {
        self.entries.get(..=index).unwrap_or_default().iter().rev().map(|entry| &entry.node)
    }

    /// The node at `index`, indented and wrapped.
    pub(super) fn rows(
        &self,
        index: usize,
        theme: Theme,
        width: usize,
        text: impl Fn(&T::Node) -> Row,
    ) -> Vec<Row> {
        let Entry { node, depth, state } = &self.entries[index];
        let guides = "│ ".repeat((*depth).min(DEEPEST_INDENT).min(width / 6));
        let guides = theme.row().with(guides, Ink::Border);
        let mut mark = match state {
            State::Leaf => "· ",
            State::Folded => "▸ ",
            State::Unfolded => "▾ ",
        };
        let rows = text(node).wrap(width.saturating_sub(guides.width() + 2), 0).into_iter();
        rows.map(|row| guides.clone().faint(std::mem::replace(&mut mark, "  ")).then(row)).collect()
    }

    /// The depth of the node at `index`, if it was in the state `from`.
    fn turn(&mut self, index: usize, from: State, to: State) -> Option<usize> {
        let entry = self.entries.get_mut(index).filter(|entry| entry.state == from)?;
        entry.state = to;
        Some(entry.depth)
    }
}

impl<T: Tree> Folding for Outline<T> {
    fn len(&self) -> usize {
        self.entries.len()
    }

    fn parent(&self, index: usize) -> Option<usize> {
        let depth = self.entries.get(index)?.depth;
        self.entries[..index].iter().rposition(|entry| entry.depth < depth)
    }

    fn unfold(&mut self, index: usize) -> bool {
        let Some(depth) = self.turn(index, State::Folded, State::Unfolded) else { return false };
        let children = self.tree.children(&self.entries[index].node);
        self.entries.splice(index + 1..index + 1, Self::entries(&self.tree, children, depth + 1));
        true
    }

    fn fold(&mut self, index: usize) -> bool {
        let Some(depth) = self.turn(index, State::Unfolded, State::Folded) else { return false };
        let below =
            self.entries[index + 1..].iter().take_while(|entry| entry.depth > depth).count();
        self.entries.drain(index + 1..index + 1 + below);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The infinite binary tree, numbered as a heap.
    struct Heap;

    impl Tree for Heap {
        type Node = u32;

        fn roots(&self) -> Vec<u32> {
            vec![1]
        }

        fn children(&self, node: &u32) -> Vec<u32> {
            vec![2 * node, 2 * node + 1]
        }

        fn is_leaf(&self, _: &u32) -> bool {
            false
        }
    }

    fn nodes(outline: &Outline<Heap>) -> Vec<u32> {
        outline.entries.iter().map(|entry| entry.node).collect()
    }

    #[test]
    fn an_infinite_tree_opens_as_far_as_there_is_room_and_folds_again() {
        let mut outline = Outline::new(Arc::new(Heap), 6);
        assert_eq!(nodes(&outline), [1, 2, 4, 5, 3]);
        assert_eq!(outline.parent(3), Some(1));
        assert!(!outline.fold(3) && outline.fold(1) && outline.unfold(2));
        assert_eq!(nodes(&outline), [1, 2, 3, 6, 7]);
    }
}
