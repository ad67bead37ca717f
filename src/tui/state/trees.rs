//! The trees that unfold: the explanation, the tree of plays, and where a box came from.

use std::sync::Arc;

use super::positions::RegionList;
use crate::analysis::cut::{self, Cut};
use crate::analysis::provenance::{Provenance, Step};
use crate::analysis::{Line, Positions};
use crate::explain::{self, Explanation};
use crate::session::Session;
use crate::tui::outline::{Folding, Outline, Tree};
use crate::tui::views::Pane;

#[derive(Default)]
pub(in crate::tui) struct Trees {
    pub(in crate::tui) why: Option<Outline<Explanation>>,
    pub(in crate::tui) cut: Option<Outline<Cut>>,
    pub(in crate::tui) plays: Option<Outline<Positions>>,
    pub(in crate::tui) region: Option<RegionList>,
    pub(in crate::tui) origin: Option<Outline<Vec<Provenance>>>,
}

impl Tree for Explanation {
    type Node = explain::Node;

    fn roots(&self) -> Vec<Self::Node> {
        self.roots()
    }

    fn children(&self, node: &Self::Node) -> Vec<Self::Node> {
        self.children(node)
    }

    fn is_leaf(&self, node: &Self::Node) -> bool {
        !node.has_children()
    }
}

impl Tree for Cut {
    type Node = cut::Node;

    fn roots(&self) -> Vec<Self::Node> {
        vec![self.root()]
    }

    fn children(&self, node: &Self::Node) -> Vec<Self::Node> {
        self.children(node)
    }

    fn is_leaf(&self, node: &Self::Node) -> bool {
        node.is_leaf()
    }
}

impl Tree for Vec<Provenance> {
    /// A step, and the index of the provenance that it belongs to.
    type Node = (usize, Step);

    fn roots(&self) -> Vec<Self::Node> {
        self.iter().map(|provenance| provenance.steps[0].clone()).enumerate().collect()
    }

    fn children(&self, (index, step): &Self::Node) -> Vec<Self::Node> {
        step.children.iter().map(|&child| (*index, self[*index].steps[child].clone())).collect()
    }

    fn is_leaf(&self, (_, step): &Self::Node) -> bool {
        step.children.is_empty()
    }
}

/// Makes `outline` that of `tree`, and tells whether it was of another.
fn grow<T: Tree>(outline: &mut Option<Outline<T>>, tree: Option<&Arc<T>>, room: usize) -> bool {
    let is_new =
        outline.as_ref().map(|outline| Arc::as_ptr(outline.tree())) != tree.map(Arc::as_ptr);
    if is_new {
        *outline = tree.map(|tree| Outline::new(Arc::clone(tree), room));
    }
    is_new
}

impl Trees {
    /// Takes in the session's latest trees, each unfolded to about `room` nodes. Returns the panes
    /// whose tree is new.
    pub(super) fn grow(&mut self, session: &Session, has_box: bool, room: usize) -> Vec<Pane> {
        let studies = session.studies();
        let origin = studies.origin.get().known().filter(|_| has_box);
        let positions = studies.positions.get().known();
        let has_moved = grow(&mut self.plays, positions, room);
        if has_moved {
            self.region = positions.cloned().map(RegionList::new);
        }
        let grown = [
            (Pane::Plays, has_moved),
            (Pane::Places, has_moved),
            (Pane::FixedPoints, has_moved),
            (Pane::Changed, has_moved),
            (Pane::Why, grow(&mut self.why, studies.explanation.get().known(), room)),
            (Pane::Cut, grow(&mut self.cut, studies.cut.get().known(), room)),
            (Pane::Origin, grow(&mut self.origin, origin, room)),
        ];
        grown.into_iter().filter_map(|(pane, is_new)| is_new.then_some(pane)).collect()
    }

    /// Whether the explanation has a proof that unfolds.
    pub(in crate::tui) fn has_proof(&self) -> bool {
        self.why.as_ref().is_some_and(|outline| outline.len() > 0)
    }

    /// The play that an explanation without a proof shows, if it has a move.
    pub(in crate::tui) fn explained_line(&self) -> Option<&Line> {
        let line = self.why.as_ref().filter(|_| !self.has_proof())?.tree().line.as_ref();
        line.filter(|line| !line.moves.is_empty())
    }

    pub(in crate::tui) fn of(&mut self, pane: Pane) -> Option<&mut dyn Folding> {
        match pane {
            Pane::Why => self.why.as_mut().map(|outline| outline as _),
            Pane::Cut => self.cut.as_mut().map(|outline| outline as _),
            Pane::Plays => self.plays.as_mut().map(|outline| outline as _),
            _ => self.origin.as_mut().map(|outline| outline as _),
        }
    }
}
