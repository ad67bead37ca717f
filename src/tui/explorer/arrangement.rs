//! Which panes are on the screen, and how large.
//!
//! A pane grows with what it has to show and does not shrink again, so that little jumps in a play.

use ratatui::layout::Rect;
use rustc_hash::FxHashMap;

use super::Explorer;
use crate::game::Game;
use crate::tui::layout::{self, Shape};
use crate::tui::panes::Scene;
use crate::tui::sheet::Room;
use crate::tui::tiling::{Tile, Want};
use crate::tui::views::Pane;

#[derive(Default)]
pub(super) struct Arrangement {
    placed: Vec<(Pane, Rect)>,
    /// The most that each pane has asked for, by its width and the screen's height.
    wants: FxHashMap<(Pane, u16, u16), Want>,
    rule_width: u16,
}

impl Arrangement {
    pub(super) fn of(game: &Game) -> Arrangement {
        const SAMPLE: usize = 200;
        if game.program().is_some() {
            return Arrangement::default();
        }
        let rules_of = |x| (0..game.grammar.rules(x).len()).map(move |rule| (x, rule));
        let rules = game.grammar.non_terminals().flat_map(rules_of).take(SAMPLE);
        let mut widths: Vec<_> =
            rules.map(|(x, rule)| game.spell_right_side(x, rule).chars().count()).collect();
        widths.sort_unstable();
        let usual = widths.get(widths.len() * 3 / 4).map_or(0, |&width| width.min(1000) as u16);
        // The form of a grammar file has long names, even if its rules are short.
        let rule_width = if game.syntax().is_some() { usual.max(40) } else { usual };
        Arrangement { rule_width, ..Arrangement::default() }
    }
}

impl Explorer {
    fn tile(&self) -> Tile {
        let (area, rule_width) = (self.area, self.arrangement.rule_width);
        layout::tile(
            self.view,
            Shape {
                area,
                rule_width,
                is_lesson: self.lesson_panes().is_some(),
                is_program: self.is_program(),
            },
        )
    }

    fn lesson_panes(&self) -> Option<&'static [Pane]> {
        self.tour.as_ref()?.panes(self.view)
    }

    /// The panes of the view that have something to show, whether or not there is room for them.
    pub(super) fn offered_panes(&self) -> Vec<Pane> {
        let mut panes = self.tile().panes();
        match self.lesson_panes() {
            Some(taught) => panes.retain(|pane| taught.contains(pane)),
            None => panes.retain(|pane| pane.is_useful(self)),
        }
        panes
    }

    pub(in crate::tui) fn arrange(&mut self) {
        let mut ranked = self.offered_panes();
        if !ranked.contains(&self.focus) {
            let main = Some(self.main_pane()).filter(|main| ranked.contains(main));
            self.focus = main.or(ranked.first().copied()).unwrap_or(self.focus);
        }
        if self.zoomed {
            return self.arrangement.placed = vec![(self.focus, self.area)];
        }
        ranked.sort_by_key(|&pane| (pane != self.focus, pane != self.main_pane(), pane.rank(self)));
        let mut wants = std::mem::take(&mut self.arrangement.wants);
        let want = |pane: Pane, width| {
            let key = (pane, width, self.area.height);
            let known = wants.get(&key).copied();
            let scene = Scene::new(self, Room::inside(Rect { width, ..self.area }));
            let now = known.filter(|_| pane.keeps_its_size()).unwrap_or_else(|| pane.want(scene));
            let Want { least, most } = known.unwrap_or_default();
            let want = Want { least: least.max(now.least), most: most.max(now.most) };
            wants.insert(key, want);
            want
        };
        self.arrangement.placed = self.tile().arrange(self.area, &ranked, want);
        self.arrangement.wants = wants;
    }

    /// The panes that are on the screen.
    pub(in crate::tui) fn panes(&self) -> &[(Pane, Rect)] {
        &self.arrangement.placed
    }
}
