//! The trees that unfold: the explanation, the tree of plays, and where a box came from.

use std::sync::Arc;

use super::Explorer;
use crate::analysis::cut::{self, Cut};
use crate::analysis::provenance::{Provenance, Step};
use crate::explain::overview::Line;
use crate::explain::{self, Explanation};
use crate::game::Position;
use crate::tui::notice::Notice;
use crate::tui::outline::{Folding, Outline, Tree};
use crate::tui::panes::{examples, why};
use crate::tui::views::Pane;

const NOT_READY: &str = "Nothing is selected here.";

#[derive(Default)]
pub(in crate::tui) struct Trees {
    pub(in crate::tui) why: Option<Outline<Explanation>>,
    pub(in crate::tui) cut: Option<Outline<Cut>>,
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

impl Explorer {
    pub(super) fn grow_trees(&mut self) {
        let (studies, has_box) =
            (self.session.studies(), self.selection().is_some_and(|it| it.atom().is_some()));
        // Nodes wrap, and the pane has a heading too.
        let room = usize::from(self.area.height) * 2 / 3;
        let grown = [
            (Pane::Why, grow(&mut self.trees.why, studies.explanation.get().known(), room)),
            (Pane::Cut, grow(&mut self.trees.cut, studies.cut.get().known(), room)),
            (
                Pane::Origin,
                grow(
                    &mut self.trees.origin,
                    studies.origin.get().known().filter(|_| has_box),
                    room,
                ),
            ),
        ];
        for (pane, _) in grown.into_iter().filter(|&(_, is_new)| is_new) {
            self.cursors.remove(&pane);
        }
    }

    /// The items of the focused pane that stand before its tree's.
    fn preamble(&self) -> Vec<Line> {
        if self.focus == Pane::Why { why::preamble(self.scene()) } else { Vec::new() }
    }

    /// Runs `change` on the focused tree at its selection, and selects what that returns.
    fn refold(&mut self, change: impl FnOnce(&mut dyn Folding, usize) -> usize) {
        let before = self.preamble().len();
        let Some(selected) = self.selected(self.focus).checked_sub(before) else {
            return self.select(self.focus, before);
        };
        let outline: Option<&mut dyn Folding> = match self.focus {
            Pane::Why => self.trees.why.as_mut().map(|outline| outline as _),
            Pane::Cut => self.trees.cut.as_mut().map(|outline| outline as _),
            _ => self.trees.origin.as_mut().map(|outline| outline as _),
        };
        let selected = outline.map_or(selected, |outline| change(outline, selected));
        self.select(self.focus, before + selected);
    }

    pub(super) fn fold(&mut self) {
        self.refold(
            |outline, at| if outline.fold(at) { at } else { outline.parent(at).unwrap_or(at) },
        );
    }

    /// Unfolds the selected node, or else goes down.
    pub(super) fn unfold(&mut self) {
        self.refold(
            |outline, at| if outline.unfold(at) { at } else { (at + 1).min(outline.len() - 1) },
        );
    }

    pub(super) fn toggle_fold(&mut self) {
        self.refold(|outline, at| {
            let _ = outline.unfold(at) || outline.fold(at);
            at
        });
    }

    /// Goes to what the selected item is about.
    pub(super) fn visit(&mut self) -> Result<(), Notice> {
        let (preamble, at) = (self.preamble(), self.selected(self.focus));
        let selected = at.saturating_sub(preamble.len());
        let mut positions: Box<dyn Iterator<Item = Option<&Position>>> =
            match (self.focus, &self.trees) {
                _ if at < preamble.len() => {
                    Box::new(preamble[..=at].iter().rev().map(|line| line.position.as_ref()))
                }
                (Pane::Why, Trees { why: Some(tree), .. }) => {
                    Box::new(tree.back_from(selected).map(|node| node.position.as_ref()))
                }
                (Pane::Cut, Trees { cut: Some(tree), .. }) => {
                    Box::new(tree.back_from(selected).map(|node| Some(&node.position)))
                }
                _ => return Err(Notice::hint(NOT_READY)),
            };
        let target = positions.next().flatten();
        let target =
            target.ok_or(Notice::hint("This is not about one position. `→` unfolds it."))?;
        self.session.visit(target, positions.flatten());
        Ok(())
    }

    pub(super) fn visit_origin(&mut self) -> Result<(), Notice> {
        let step = self
            .trees
            .origin
            .as_ref()
            .and_then(|tree| tree.back_from(self.selected(Pane::Origin)).next());
        let &(_, Step { round, non_terminal, .. }) = step.ok_or(Notice::hint(NOT_READY))?;
        self.select(Pane::Approximants, self.session.nearby().row_of(non_terminal));
        self.select_round(round);
        self.focus = Pane::Approximants;
        Ok(())
    }

    /// Starts from the selected form of the winning region.
    pub(super) fn visit_form(&mut self) -> Result<(), Notice> {
        let selected = self.selected(self.focus);
        let form =
            self.session.studies().region.get().known().and_then(|region| match self.focus {
                Pane::Examples => {
                    examples::listed(region).get(selected).map(|(_, form)| form.to_vec())
                }
                _ => (selected < region.state_count()).then(|| region.example(selected)),
            });
        let form = form.ok_or(Notice::hint(NOT_READY))?;
        self.session.start_from(Position::new(self.session.game(), &form));
        Ok(())
    }
}
