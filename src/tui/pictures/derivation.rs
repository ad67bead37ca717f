//! The derivation tree of a play. Its leaves, from left to right, are the present form.

use super::canvas::{Canvas, shortened, width_of};
use super::ink::{Ink, Row};
use crate::export::derivation::{self, Derivation, FOLDED, Window};
use crate::game::Player;

const LONGEST_NAME: usize = 20;
const GAP: usize = 2;

/// As much of the tree as fits around the leftmost non-terminal, which stands between `▸` and `◂`.
/// Finished subtrees fold first, then distant siblings, and last the levels above.
pub(crate) fn draw(derivation: &Derivation, width: usize, height: usize) -> Vec<Row> {
    let shrinking =
        |from: usize| std::iter::successors(Some(from), |&n| (n > 1).then(|| n * 2 / 3));
    let (levels, children) = (height.div_ceil(2).max(2) - 1, width / (1 + GAP));
    let folded = shrinking(levels * children / 2).map(|nodes| Window { nodes, levels, children });
    let narrowed = shrinking(children).filter(|&it| it > 2).map(|it| (levels, it));
    let lowered = shrinking(levels).map(|levels| (levels, 3)).chain([(1, 1), (0, 1)]);
    let bare =
        narrowed.chain(lowered).map(|(levels, children)| Window { nodes: 0, levels, children });
    let tree = folded.chain(bare).find_map(|window| {
        let tree = derivation.around_leftmost(window);
        match &tree.children[..] {
            [below] if tree.label == FOLDED => {
                Some(Tree { is_cut_above: true, ..placed(below, width)? })
            }
            _ => placed(&tree, width),
        }
    });
    let mut canvas = Canvas::new(width);
    tree.inspect(|tree| tree.paint(&mut canvas, (width - tree.width) / 2, 0));
    canvas.into_rows()
}

fn placed(tree: &derivation::Tree, room: usize) -> Option<Tree> {
    let (badge, ink) = match tree.owner {
        Some(Player::Refuter) => ("○", Ink::Refuter),
        Some(Player::Prover) => ("□", Ink::Prover),
        None if [FOLDED, "ε"].contains(&&*tree.label) => ("", Ink::Faint),
        None => ("", Ink::Plain),
    };
    let name =
        format!("{badge}{}", shortened(&tree.label, LONGEST_NAME.min(room.saturating_sub(3))));
    match &tree.children[..] {
        _ if tree.is_leftmost => Some(Tree {
            is_on_path: true,
            ..Tree::new((format!("▸{name}◂"), Ink::Lit), Vec::new(), room)?
        }),
        [only] if only.label == FOLDED => Tree::new((name + FOLDED, Ink::Faint), Vec::new(), room),
        all => Tree::new(
            (name, ink),
            all.iter().map(|it| placed(it, room)).collect::<Option<_>>()?,
            room,
        ),
    }
}

/// A subtree with its place worked out. Columns count from its left edge.
struct Tree {
    label: (String, Ink),
    is_cut_above: bool,
    /// Whether it holds the leftmost non-terminal.
    is_on_path: bool,
    children: Vec<(usize, Tree)>,
    stem: usize,
    width: usize,
}

impl Tree {
    /// Centres `label` over `children`; `None` if that is wider than `room`.
    fn new(label: (String, Ink), children: Vec<Tree>, room: usize) -> Option<Tree> {
        let mut placed = Vec::new();
        let mut right = 0;
        for child in children {
            let left = if placed.is_empty() { 0 } else { right + GAP };
            right = left + child.width;
            placed.push((left, child));
        }
        let stems = || placed.iter().map(|(left, child)| left + child.stem);
        let middle =
            stems().next().zip(stems().next_back()).map_or(0, |(first, last)| first.midpoint(last));
        // A stem that would just miss a child's is moved onto it.
        let middle =
            stems().find(|stem| placed.len() > 2 && stem.abs_diff(middle) <= 1).unwrap_or(middle);
        let label_width = width_of(&label.0);
        let shift = (label_width / 2).saturating_sub(middle);
        placed.iter_mut().for_each(|(left, _)| *left += shift);
        let stem = middle + shift;
        let width = (right + shift).max(stem + label_width.div_ceil(2));
        (width <= room).then_some(Tree {
            label,
            is_cut_above: false,
            is_on_path: placed.iter().any(|(_, child)| child.is_on_path),
            children: placed,
            stem,
            width,
        })
    }

    fn paint(&self, canvas: &mut Canvas, left: usize, y: usize) {
        let (stem, (text, ink)) = (left + self.stem, &self.label);
        let end = canvas.text(stem - width_of(text) / 2, y, text, *ink);
        if self.is_cut_above {
            canvas.text(end + GAP, y, "… more above", Ink::Faint);
        }
        for (offset, child) in &self.children {
            let foot = left + offset + child.stem;
            let ink = if child.is_on_path { Ink::Lit } else { Ink::Faint };
            canvas.line(&[(stem, y), (stem, y + 1), (foot, y + 1), (foot, y + 2)], ink);
            child.paint(canvas, left + offset, y + 2);
        }
    }
}
