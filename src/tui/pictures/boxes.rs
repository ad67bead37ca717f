//! A box: as wires between states, as a matrix when those would tangle, or else as a list.

use super::canvas::{Canvas, shortened, width_of};
use super::ink::{Ink, Row};
use super::wires::{Pair, Routes};
use crate::algebra::NamedBox;
use crate::game::{Game, State};

const MOST_WIRED_STATES: usize = 16;
const MOST_TURNING_WIRES: usize = 8;
const MOST_WIRES_WITH_A_DETOUR: usize = 4;
const SHORTEST_WIRE: usize = 5;
const LONGEST_NAME: usize = 16;
const MOST_ROWS_LISTED: usize = 100;

/// `▸` marks a start state and `◉` an accepting one. A pair that joins two such states is lit:
/// it is why the box is not rejecting.
pub(crate) fn draw(game: &Game, named: &NamedBox, width: usize, height: usize) -> Vec<Row> {
    let picture = Picture { game, named, width };
    let canvas =
        picture.wires(height).or_else(|| picture.matrix()).unwrap_or_else(|| picture.list());
    canvas.into_rows()
}

struct Picture<'a> {
    game: &'a Game,
    named: &'a NamedBox,
    width: usize,
}

impl Picture<'_> {
    fn is_start(&self, state: State) -> bool {
        self.game.automaton.start().contains(state)
    }

    fn is_accepting(&self, state: State) -> bool {
        self.game.automaton.accepting().contains(state)
    }

    fn is_lit(&self, source: State, target: State) -> bool {
        self.is_start(source) && self.is_accepting(target)
    }

    /// Every state's name, and the width of the widest.
    fn names(&self) -> (Vec<String>, usize) {
        let name = |state| shortened(&self.game.spell_state(state), LONGEST_NAME);
        let names: Vec<_> = self.game.automaton.states().map(name).collect();
        let widest = names.iter().map(|name| width_of(name)).max().unwrap_or(0);
        (names, widest)
    }

    /// A source's name that ends in front of column `end`, behind its mark.
    fn source(&self, canvas: &mut Canvas, (end, y): (usize, usize), state: State, name: &str) {
        let x = end - width_of(name);
        canvas.text(x, y, name, Ink::Plain);
        if self.is_start(state) {
            canvas.put(x - 1, y, '▸', Ink::Faint);
        }
    }

    fn wires(&self, height: usize) -> Option<Canvas> {
        let count = self.game.automaton.state_count();
        if !(1..=MOST_WIRED_STATES.min(height)).contains(&count) {
            return None;
        }
        let pitch = ((height - 1) / (count - 1).max(1)).clamp(1, 2);
        let pairs: Vec<_> =
            self.named.pairs().map(|(p, q)| (p.index() * pitch, q.index() * pitch)).collect();
        // Between two straight wires, only an arrowhead tells which way a third one goes.
        let needs_head = |&(from, to): &Pair| {
            from != to && pairs.contains(&(from, from)) && pairs.contains(&(to, to))
        };
        let turning = pairs.iter().filter(|(from, to)| from != to).count();
        let routes = (turning <= MOST_TURNING_WIRES).then(|| Routes::new(&pairs, pitch))??;
        let is_tangled = routes.has_detour() && turning > MOST_WIRES_WITH_A_DETOUR;
        if is_tangled || ((pitch == 1 || routes.has_detour()) && pairs.iter().any(needs_head)) {
            return None;
        }
        let (names, name_width) = self.names();
        let left = name_width + 3;
        let length = self.width.checked_sub(2 * left - 1)?.min(routes.width().max(9) + 6);
        if length < SHORTEST_WIRE.max(routes.width()) {
            return None;
        }
        let mut canvas = Canvas::new(self.width);
        for (pair @ (from, to), corners) in routes.corners(left - 1, left + length) {
            let is_lit = self.is_lit(State::new(from / pitch), State::new(to / pitch));
            let ink = if is_lit { Ink::Lit } else { Ink::Plain };
            canvas.line(&corners, ink);
            if needs_head(&pair) {
                let (y, head) = if from < to { (to - 1, '▾') } else { (to + 1, '▴') };
                canvas.put(corners[1].0, y, head, ink);
            }
        }
        canvas.bridge_crossings();
        self.ports(&mut canvas, &names, (left, length), pitch);
        Some(canvas)
    }

    /// The states on both sides of wires that take `length` columns from `left`.
    fn ports(
        &self,
        canvas: &mut Canvas,
        names: &[String],
        (left, length): (usize, usize),
        pitch: usize,
    ) {
        let port_ink = |is_wired| if is_wired { Ink::Plain } else { Ink::Faint };
        for (state, name) in self.game.automaton.states().zip(names) {
            let y = state.index() * pitch;
            self.source(canvas, (left - 2, y), state, name);
            canvas.put(left - 1, y, '●', port_ink(self.named.pairs().any(|pair| pair.0 == state)));
            let port = if self.is_accepting(state) { '◉' } else { '●' };
            canvas.put(
                left + length,
                y,
                port,
                port_ink(self.named.pairs().any(|pair| pair.1 == state)),
            );
            canvas.text(left + length + 2, y, name, Ink::Plain);
        }
    }

    /// Sources down and targets across. Columns bear the states' names if there is room, and
    /// otherwise the last digit of the number that each row then gets.
    fn matrix(&self) -> Option<Canvas> {
        let count = self.game.automaton.state_count();
        if count == 0 || count > self.width {
            return None;
        }
        let (names, name_width) = self.names();
        let is_named = (count + 1) * (name_width + 1) < self.width;
        let digits = if is_named { 0 } else { (count - 1).to_string().len() + 1 };
        let left = name_width + digits + 2;
        let pitch =
            if is_named { name_width + 1 } else { (self.width.checked_sub(left)? / count).min(2) };
        if pitch == 0 {
            return None;
        }
        let column = |state: State| left + state.index() * pitch + (pitch - 1) / 2;
        let mut canvas = Canvas::new(self.width);
        for (state, name) in self.game.automaton.states().zip(&names) {
            let y = state.index() + 1;
            let heading = if is_named { name.clone() } else { (state.index() % 10).to_string() };
            canvas.text_around(
                column(state),
                0,
                &heading,
                if is_named { Ink::Plain } else { Ink::Faint },
            );
            self.source(&mut canvas, (name_width + 1, y), state, name);
            if !is_named {
                canvas.text(name_width + 1, y, &format!("{:digits$}", state.index()), Ink::Faint);
            }
            self.game
                .automaton
                .states()
                .for_each(|target| canvas.put(column(target), y, '·', Ink::Faint));
        }
        for (source, target) in self.named.pairs() {
            let glyph = if self.is_accepting(target) { '◉' } else { '●' };
            let ink = if self.is_lit(source, target) { Ink::Lit } else { Ink::Plain };
            canvas.put(column(target), source.index() + 1, glyph, ink);
        }
        Some(canvas)
    }

    /// A row for each source that has targets.
    fn list(&self) -> Canvas {
        let relation = self.named.relation();
        let mut canvas = Canvas::new(self.width);
        let mut sources = relation.sources().peekable();
        if sources.peek().is_none() {
            canvas.text(0, 0, "no pairs", Ink::Faint);
        }
        for (y, source) in sources.by_ref().take(MOST_ROWS_LISTED).enumerate() {
            canvas.text(0, y, if self.is_start(source) { "▸" } else { "" }, Ink::Faint);
            let name = shortened(&self.game.spell_state(source), self.width / 3);
            let x = canvas.text(1, y, &name, Ink::Plain);
            let mut targets = String::new();
            for target in relation.successors(source).take(self.width / 2) {
                targets.extend([
                    " ",
                    if self.is_accepting(target) { "◉" } else { "" },
                    &self.game.spell_state(target),
                ]);
            }
            let x = canvas.text(x, y, " →", Ink::Faint);
            canvas.text(x, y, &targets, Ink::Plain);
        }
        if sources.peek().is_some() {
            canvas.text(1, MOST_ROWS_LISTED, "… cfgame trace lists the rest", Ink::Faint);
        }
        canvas
    }
}
