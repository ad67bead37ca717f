//! Which panes are on the screen, and how large.
//!
//! A pane grows with what it has to show and does not shrink again, so that little jumps in a play.

use ratatui::layout::Rect;
use rustc_hash::FxHashMap;

use super::layout::{self, Shape};
use super::panes::{Scene, has_picture};
use super::sheet::Room;
use super::state::ViewState;
use super::theme::Theme;
use super::tiling::{Tile, Want};
use super::views::Pane;
use crate::game::Game;
use crate::session::Session;

pub(super) struct Arrangement {
    /// Where the panes were last drawn.
    pub(super) area: Rect,
    /// How they were last drawn, which decides how their text wraps.
    pub(super) theme: Theme,
    pub(super) placed: Vec<(Pane, Rect)>,
    /// The most that each pane has asked for, by its width and the screen's height.
    wants: FxHashMap<(Pane, u16, u16), Want>,
    rule_width: u16,
    has_picture: bool,
}

impl Arrangement {
    pub(super) fn new(session: &Session) -> Self {
        let (area, rule_width) =
            (Rect::new(0, 0, 80, 20), usual_rule_width(session.what_if().original()));
        let has_picture = session.machine().is_some_and(has_picture);
        let (theme, placed, wants) = Default::default();
        Arrangement { area, theme, placed, wants, rule_width, has_picture }
    }

    pub(super) fn take_in_game(&mut self, session: &Session) {
        *self = Arrangement { area: self.area, theme: self.theme, ..Arrangement::new(session) };
    }

    pub(super) fn room(&self, pane: Pane) -> Room {
        Room::inside(self.placed.iter().find(|it| it.0 == pane).map_or(self.area, |it| it.1))
    }

    fn tile(&self, session: &Session, state: &ViewState) -> Tile {
        let Arrangement { area, rule_width, has_picture, .. } = *self;
        let has_loop =
            session.node().closed_loop.is_some() || Pane::Goal.applies_to(&**session.board());
        layout::tile(
            state.view,
            Shape { area, rule_width, main: state.main_pane(), has_picture, has_loop },
        )
    }

    /// The panes of the view that have something to show, whether or not there is room for them.
    pub(super) fn offered(&self, session: &Session, state: &ViewState) -> Vec<Pane> {
        let mut panes = self.tile(session, state).panes();
        panes.retain(|pane| pane.is_useful(session, state));
        panes
    }

    /// The focus moves if its pane has gone.
    pub(super) fn arrange(&mut self, session: &Session, state: &mut ViewState) {
        let (mut ranked, main) = (self.offered(session, state), state.main_pane());
        if !ranked.contains(&state.focus) {
            let main = Some(main).filter(|main| ranked.contains(main));
            state.focus = main.or(ranked.first().copied()).unwrap_or(state.focus);
        }
        if state.is_zoomed {
            return self.placed = vec![(state.focus, self.area)];
        }
        ranked.sort_by_key(|&pane| {
            let is_aside = state.is_taught(pane) == Some(false);
            (pane != state.focus, pane != main, is_aside, pane.rank(session, state))
        });
        let tile = self.tile(session, state);
        let want = |pane: Pane, width| {
            let key = (pane, width, self.area.height);
            let known = self.wants.get(&key).copied();
            let room = Room::inside(Rect { width, ..self.area });
            let now = match known {
                Some(known) if pane.keeps_its_size() => known,
                _ => pane.want(Scene::new(session, state, self.theme, room)),
            };
            let most = known.unwrap_or_default().most.max(now.most);
            self.wants.insert(key, Want { most, ..now });
            Want { most, ..now }
        };
        self.placed = tile.arrange(self.area, &ranked, want);
    }
}

fn usual_rule_width(game: &Game) -> u16 {
    const SAMPLE: usize = 200;
    let rules_of = |x| (0..game.grammar.rules(x).len()).map(move |rule| (x, rule));
    let rules = game.grammar.non_terminals().flat_map(rules_of).take(SAMPLE);
    let mut widths: Vec<_> =
        rules.map(|(x, rule)| game.spell_right_side(x, rule).chars().count()).collect();
    widths.sort_unstable();
    let usual = widths.get(widths.len() * 3 / 4).map_or(0, |&width| width.min(1000) as u16);
    // The form of a grammar file has long names, even if its rules are short.
    if game.syntax().is_some() { usual.max(40) } else { usual }
}
