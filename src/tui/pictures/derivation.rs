//! The derivation tree of a play. Its leaves, from left to right, are the present form.
//!
//! A large tree is seen through a window around the leftmost non-terminal: finished subtrees fold
//! first, then distant siblings, and last the levels above.

use super::canvas::{Canvas, shortened, width_of};
use super::{Ink, Row};
use crate::game::{Game, NonTerminal, Player, Symbol};

const LONGEST_NAME: usize = 20;
const MOST_LEVELS: usize = 100;
const GAP: usize = 2;

/// `rules` are the moves played from `start`. The leftmost non-terminal stands between `▸` and `◂`.
pub(crate) fn draw(
    game: &Game,
    start: &[Symbol],
    rules: &[usize],
    width: usize,
    height: usize,
) -> Vec<Row> {
    let derivation = Derivation::new(game, start, rules);
    let tree = windows(height.div_ceil(2).clamp(2, MOST_LEVELS) - 1, width)
        .find_map(|window| derivation.tree(&window, width));
    let mut canvas = Canvas::new(width);
    match (tree, derivation.leftmost()) {
        (Some(tree), _) => tree.paint(&mut canvas, (width - tree.width) / 2, 0),
        (None, Some(x)) => {
            canvas.text(0, 0, &format!("▸{}◂", game.spell_non_terminal(x)), Ink::Lit);
        }
        (None, None) => {}
    }
    canvas.into_rows()
}

/// How much of a tree is shown.
#[derive(Clone, Copy)]
struct Window {
    /// Levels below the top.
    levels: usize,
    /// Levels of a finished subtree.
    detail: usize,
    /// Children on either side of the one that leads on.
    reach: usize,
}

/// From the most to the least that could be shown.
fn windows(levels: usize, width: usize) -> impl Iterator<Item = Window> {
    let halving = |from: usize| {
        std::iter::successors(Some(from), |&n| (n > 0).then(|| if n > 4 { n / 2 } else { n - 1 }))
    };
    let reach = width / (1 + GAP);
    let folded = halving(levels).map(move |detail| Window { levels, detail, reach });
    let narrowed = halving(reach).filter(|&reach| reach > 2).map(move |reach| Window {
        levels,
        detail: 0,
        reach,
    });
    let lowered = halving(levels).filter(|&levels| levels > 0).map(|levels| Window {
        levels,
        detail: 0,
        reach: 2,
    });
    folded.chain(narrowed).chain(lowered).chain([1, 0].map(|reach| Window {
        levels: 1,
        detail: 0,
        reach,
    }))
}

/// A right-hand side, or the start form, whose derivation has begun.
#[derive(Clone, Copy)]
struct Frame<'a> {
    left: Option<NonTerminal>,
    symbols: &'a [Symbol],
    /// The symbol that is being derived.
    at: usize,
    /// The move that derives its first non-terminal.
    first_move: usize,
}

struct Derivation<'a> {
    game: &'a Game,
    rules: &'a [usize],
    /// For each move whose subtree is finished, the move after that subtree.
    ends: Vec<u32>,
    /// From the start form down to the leftmost non-terminal.
    path: Vec<Frame<'a>>,
}

impl<'a> Derivation<'a> {
    fn new(game: &'a Game, start: &'a [Symbol], rules: &'a [usize]) -> Self {
        let mut ends = vec![0; rules.len()];
        let mut path = vec![Frame { left: None, symbols: start, at: 0, first_move: 0 }];
        let mut played = 0;
        while let Some(frame) = path.last_mut() {
            match (frame.symbols.get(frame.at), rules.get(played)) {
                (Some(Symbol::Letter(_)), _) => frame.at += 1,
                (Some(&Symbol::NonTerminal(x)), Some(&rule)) => {
                    played += 1;
                    path.push(Frame {
                        left: Some(x),
                        symbols: &game.grammar.rules(x)[rule],
                        at: 0,
                        first_move: played,
                    });
                }
                (None, _) if frame.left.is_some() => {
                    ends[frame.first_move - 1] = played as u32;
                    path.pop();
                    path.last_mut().into_iter().for_each(|parent| parent.at += 1);
                }
                _ => break,
            }
        }
        Derivation { game, rules, ends, path }
    }

    fn leftmost(&self) -> Option<NonTerminal> {
        self.path.last().and_then(|frame| frame.symbols.get(frame.at)?.non_terminal())
    }

    /// The tree through `window`, if it is no wider than `room`.
    fn tree(&self, window: &Window, room: usize) -> Option<Tree> {
        // A start form of one non-terminal needs no node above it.
        let is_rooted = matches!(self.path[0].symbols, [Symbol::NonTerminal(_)]);
        let top = self.path.len().saturating_sub(
            window.levels + usize::from(is_rooted && self.path.len() == window.levels + 1),
        );
        if top == 0 && is_rooted {
            return self.children(self.path[0], Some(0), window, window.levels, room)?.pop();
        }
        let mut tree = self.open(top, window, window.levels, room)?;
        let hidden = top - usize::from(is_rooted);
        tree.above = (hidden > 0).then(|| format!("… {hidden} above"));
        Some(tree)
    }

    /// The subtree of the frame at `depth` of the path, with at most `levels` below its root.
    fn open(&self, depth: usize, window: &Window, levels: usize, room: usize) -> Option<Tree> {
        let frame = self.path[depth];
        let label = frame.left.map_or(("start".to_owned(), Ink::Faint), |x| self.label(x, "", ""));
        Tree::new(label, self.children(frame, Some(depth), window, levels - 1, room)?, room)
            .map(Tree::on_path)
    }

    /// The subtree of a finished move.
    fn finished(
        &self,
        x: NonTerminal,
        played: usize,
        window: &Window,
        levels: usize,
        room: usize,
    ) -> Option<Tree> {
        if levels == 0 {
            return Tree::new((self.label(x, "", "…").0, Ink::Faint), Vec::new(), room);
        }
        let symbols = &self.game.grammar.rules(x)[self.rules[played]];
        let frame = Frame { left: Some(x), symbols, at: symbols.len(), first_move: played + 1 };
        Tree::new(
            self.label(x, "", ""),
            self.children(frame, None, window, levels - 1, room)?,
            room,
        )
    }

    /// The children of `frame`, which is at `depth` of the path or else finished.
    fn children(
        &self,
        frame: Frame,
        depth: Option<usize>,
        window: &Window,
        levels: usize,
        mut room: usize,
    ) -> Option<Vec<Tree>> {
        let leaf = |text: &str, ink, room| {
            Tree::new((shortened(text, LONGEST_NAME), ink), Vec::new(), room)
        };
        let Frame { symbols, at, first_move: mut played, .. } = frame;
        if symbols.is_empty() {
            return Some(vec![leaf("ε", Ink::Faint, room)?]);
        }
        let centre = at.min(symbols.len() - 1);
        let shown =
            centre.saturating_sub(window.reach)..symbols.len().min(centre + window.reach + 1);
        for _ in symbols[..shown.start].iter().filter_map(|symbol| symbol.non_terminal()) {
            played = self.ends[played] as usize;
        }
        let mut children = Vec::new();
        let with_neighbours =
            symbols.iter().enumerate().take(shown.end + 1).skip(shown.start.saturating_sub(1));
        for (index, &symbol) in with_neighbours {
            let child = match (symbol, depth) {
                _ if !shown.contains(&index) => leaf("…", Ink::Faint, room),
                (Symbol::Letter(_), _) => leaf(&self.game.spell(symbol), Ink::Plain, room),
                (Symbol::NonTerminal(x), _) if index > at => {
                    Tree::new(self.label(x, "", ""), Vec::new(), room)
                }
                (Symbol::NonTerminal(x), Some(depth)) if index == at => {
                    match self.path.get(depth + 1) {
                        Some(_) => self.open(depth + 1, window, levels, room),
                        None => Tree::new((self.label(x, "▸", "◂").0, Ink::Lit), Vec::new(), room)
                            .map(Tree::on_path),
                    }
                }
                (Symbol::NonTerminal(x), _) => {
                    let first = played;
                    played = self.ends[first] as usize;
                    self.finished(x, first, window, levels.min(window.detail), room)
                }
            }?;
            room = room.saturating_sub(child.width + GAP);
            children.push(child);
        }
        Some(children)
    }

    fn label(&self, x: NonTerminal, before: &str, after: &str) -> (String, Ink) {
        let (badge, ink) = match self.game.grammar.owner(x) {
            Player::Refuter => ('○', Ink::Refuter),
            Player::Prover => ('□', Ink::Prover),
        };
        (
            format!(
                "{before}{badge}{}{after}",
                shortened(&self.game.spell_non_terminal(x), LONGEST_NAME)
            ),
            ink,
        )
    }
}

/// A subtree with its place worked out. Columns count from its left edge.
struct Tree {
    label: (String, Ink),
    /// A note on the levels that are out of sight.
    above: Option<String>,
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
            above: None,
            is_on_path: false,
            children: placed,
            stem,
            width,
        })
    }

    fn on_path(self) -> Tree {
        Tree { is_on_path: true, ..self }
    }

    fn paint(&self, canvas: &mut Canvas, left: usize, y: usize) {
        let (stem, (text, ink)) = (left + self.stem, &self.label);
        let end = canvas.text(stem - width_of(text) / 2, y, text, *ink);
        if let Some(note) = &self.above {
            canvas.text(end + GAP, y, note, Ink::Faint);
        }
        for (offset, child) in &self.children {
            let foot = left + offset + child.stem;
            let ink = if child.is_on_path { Ink::Lit } else { Ink::Faint };
            canvas.line(&[(stem, y), (stem, y + 1), (foot, y + 1), (foot, y + 2)], ink);
            child.paint(canvas, left + offset, y + 2);
        }
    }
}
