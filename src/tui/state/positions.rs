//! The positions near the current one, arranged for Trees and Region.

use std::ops::Range;
use std::sync::Arc;

use crate::analysis::Positions;
use crate::game::Player;
use crate::tui::outline::Tree;

/// A node of the tree of plays.
#[derive(Clone, Copy)]
pub(in crate::tui) struct PlayNode {
    pub(in crate::tui) position: usize,
    /// The position before, and the option taken there.
    pub(in crate::tui) reached_by: Option<(usize, usize)>,
}

impl Tree for Positions {
    type Node = PlayNode;

    fn roots(&self) -> Vec<PlayNode> {
        vec![PlayNode { position: 0, reached_by: None }]
    }

    fn children(&self, node: &PlayNode) -> Vec<PlayNode> {
        let child =
            |(option, &position)| PlayNode { position, reached_by: Some((node.position, option)) };
        self.successors(node.position).iter().enumerate().map(child).collect()
    }

    fn is_leaf(&self, node: &PlayNode) -> bool {
        self.successors(node.position).is_empty()
    }
}

/// The positions that have a choice and a winner: by place, and there the rarer winner's first.
pub(in crate::tui) struct RegionList {
    pub(in crate::tui) positions: Arc<Positions>,
    pub(in crate::tui) items: Arc<[usize]>,
    pub(in crate::tui) places: Vec<ListedPlace>,
}

pub(in crate::tui) struct ListedPlace {
    pub(in crate::tui) name: String,
    pub(in crate::tui) items: Range<usize>,
    /// How many of them refuter wins, and how many prover.
    pub(in crate::tui) counts: [usize; 2],
}

impl RegionList {
    pub(super) fn new(positions: Arc<Positions>) -> Self {
        let (mut items, mut places) = (Vec::new(), Vec::new());
        for (name, place) in positions.by_place() {
            let mut won = [Player::Refuter, Player::Prover].map(|it| &place.won[it as usize]);
            let (counts, first) = (won.map(Vec::len), items.len());
            won.sort_by_key(|won| won.len());
            items.extend(won.into_iter().flatten());
            places.push(ListedPlace { name, items: first..items.len(), counts });
        }
        RegionList { positions, items: items.into(), places }
    }

    /// An index into [`Self::places`].
    pub(in crate::tui) fn place_of(&self, item: usize) -> usize {
        self.places.partition_point(|place| place.items.start <= item).saturating_sub(1)
    }

    /// The first item of the next place, or of the previous one. Both wrap round.
    pub(in crate::tui) fn first_beside(&self, item: usize, is_next: bool) -> usize {
        let (at, count) = (self.place_of(item), self.places.len().max(1));
        let place = (at + if is_next { 1 } else { count - 1 }) % count;
        self.places.get(place).map_or(0, |place| place.items.start)
    }
}
