//! Shares an area among panes by what each of them needs.

use ratatui::layout::Constraint::Fill;
use ratatui::layout::{Layout, Rect};
use rustc_hash::FxHashMap;

use super::views::Pane;

pub(super) enum Tile {
    Pane(Pane),
    Stack(Vec<Tile>),
    /// Each with its share of the width.
    Beside(Vec<(u16, Tile)>),
}

/// The height that a pane asks for, its border included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Want {
    /// With less, it gives up its place.
    pub(super) least: u16,
    /// With this, it shows all that it has.
    pub(super) most: u16,
}

type Heights = FxHashMap<Pane, u16>;

impl From<Pane> for Tile {
    fn from(pane: Pane) -> Tile {
        Tile::Pane(pane)
    }
}

impl Tile {
    /// In reading order.
    pub(super) fn panes(&self) -> Vec<Pane> {
        match self {
            Tile::Pane(pane) => vec![*pane],
            Tile::Stack(tiles) => tiles.iter().flat_map(Tile::panes).collect(),
            Tile::Beside(tiles) => tiles.iter().flat_map(|(_, tile)| tile.panes()).collect(),
        }
    }

    /// Places as many of `ranked` as fit, the first ones first. Rows that are left go to each in turn
    /// until it has what it wants, and then to those that can use more.
    pub(super) fn arrange(
        &self,
        area: Rect,
        ranked: &[Pane],
        mut want: impl FnMut(Pane, u16) -> Want,
    ) -> Vec<(Pane, Rect)> {
        let mut widths = Vec::new();
        self.place(area, &ranked.iter().map(|&pane| (pane, 1)).collect(), &mut widths);
        let width = |pane| widths.iter().find(|it| it.0 == pane).map_or(0, |it| it.1.width);
        let (mut heights, mut growing) = (Heights::default(), Vec::new());
        for &pane in ranked {
            let Want { least, most } = want(pane, width(pane));
            heights.insert(pane, if heights.is_empty() { least.min(area.height) } else { least });
            if self.height(&heights) <= area.height {
                growing.push((pane, most));
            } else {
                heights.remove(&pane);
            }
        }
        while !growing.is_empty() {
            growing.retain(|&(pane, most)| {
                let height = heights[&pane];
                heights.insert(pane, height + 1);
                let grows = height < most && self.height(&heights) <= area.height;
                heights.insert(pane, height + u16::from(grows));
                grows
            });
        }
        let mut placed = Vec::new();
        self.place(area, &heights, &mut placed);
        placed
    }

    fn height(&self, heights: &Heights) -> u16 {
        match self {
            Tile::Pane(pane) => heights.get(pane).copied().unwrap_or(0),
            Tile::Stack(tiles) => {
                tiles.iter().map(|tile| tile.height(heights)).fold(0, u16::saturating_add)
            }
            Tile::Beside(tiles) => tiles.iter().map(|it| it.1.height(heights)).max().unwrap_or(0),
        }
    }

    fn place(&self, area: Rect, heights: &Heights, placed: &mut Vec<(Pane, Rect)>) {
        match self {
            Tile::Pane(pane) => placed.push((*pane, area)),
            Tile::Beside(tiles) => {
                let shown: Vec<_> = tiles.iter().filter(|it| it.1.height(heights) > 0).collect();
                let columns = Layout::horizontal(shown.iter().map(|it| Fill(it.0))).split(area);
                for ((_, tile), &column) in shown.into_iter().zip(columns.iter()) {
                    tile.place(column, heights, placed);
                }
            }
            Tile::Stack(tiles) => {
                let shown: Vec<_> = tiles.iter().filter(|tile| tile.height(heights) > 0).collect();
                let can_use_more = |tile: &Tile| {
                    tile.panes().iter().any(|pane| pane.stretches() && heights.contains_key(pane))
                };
                let mut takers = shown.iter().filter(|tile| can_use_more(tile)).count() as u16;
                let (mut spare, mut y) = (area.height.saturating_sub(self.height(heights)), area.y);
                for (at, tile) in shown.iter().enumerate() {
                    let mut extra = if at + 1 == shown.len() { spare } else { 0 };
                    if can_use_more(tile) {
                        (extra, takers) = (spare / takers, takers - 1);
                    }
                    spare -= extra;
                    let height = tile.height(heights) + extra;
                    tile.place(Rect { y, height, ..area }, heights, placed);
                    y += height;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Pane::{History, Moves, Summaries};

    fn heights(height: u16) -> Vec<(Pane, u16)> {
        let tile = Tile::Stack(vec![Summaries.into(), History.into(), Moves.into()]);
        let want = |_, _| Want { least: 4, most: 6 };
        let placed = tile.arrange(Rect::new(0, 0, 9, height), &[Moves, Summaries, History], want);
        placed.into_iter().map(|(pane, area)| (pane, area.height)).collect()
    }

    #[test]
    fn the_last_in_rank_gives_up_its_room_and_only_some_panes_stretch() {
        assert_eq!(heights(3), [(Moves, 3)]);
        assert_eq!(heights(11), [(Summaries, 5), (Moves, 6)]);
        assert_eq!(heights(30), [(Summaries, 6), (History, 18), (Moves, 6)]);
    }
}
