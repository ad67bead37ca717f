//! The position: the form as a row of cards, folded around its leftmost non-terminal.

use std::ops::Range;

use ratatui::style::Style;

use super::parts;
use super::scene::Scene;
use crate::game::spelling::spell_character;
use crate::game::{Letter, Player, StateSet, Symbol, counted};
use crate::strategy::StrategyKind;
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::theme::{Ink, badge};

/// What `… 10000` takes.
const FOLD_WIDTH: usize = 8;
/// What a card adds to the width of its name.
const CARD_WIDTH: usize = 4;
const CARD_ROWS: usize = 3;
/// In a longer text, finding the offence would take longer than a frame.
const LONGEST_MARKED: usize = 20_000;

/// A symbol, a text, or the count of what is left out.
struct Piece {
    name: Row,
    /// Its owner, or what marks a part of it.
    below: Row,
    owner: Option<Player>,
    deadline: Option<u32>,
}

impl Piece {
    fn bare(scene: Scene, name: Row) -> Piece {
        Piece { name, below: scene.row(), owner: None, deadline: None }
    }

    /// With the space after it, and the `frame` of a non-terminal.
    fn width(&self, frame: usize) -> usize {
        self.name.width().max(self.below.width()) + 1 + if self.owner.is_some() { frame } else { 0 }
    }
}

/// As many pieces as fit in `width` if a non-terminal has a `frame` of this width.
fn folded(scene: Scene, width: usize, frame: usize) -> Vec<Piece> {
    let position = scene.position();
    let deadlines = scene.session.node().evaluation.deadlines.known();
    let mut deadlines = deadlines.filter(|_| shows_memory(scene)).into_iter().flatten();
    let total = position.rest().len();
    let rest = position.rest().iter().take(width / 2 + 1).enumerate();
    let rest: Vec<_> = rest
        .map(|(at, &symbol)| piece(scene, symbol, at == 0, deadlines.next().copied()))
        .collect();
    // The prefix has a third of the width, or what the rest leaves.
    let wanted = |pieces: &[Piece]| pieces.iter().map(|it| it.width(frame)).sum::<usize>();
    let room = (width / 3).max(width.saturating_sub(wanted(&rest)));
    let mut pieces = match scene.game.is_text() {
        true if position.prefix().is_empty() && !rest.is_empty() => Vec::new(),
        true => vec![text(scene, room.saturating_sub(1))],
        false => {
            let ink = if rest.is_empty() { Ink::Strong } else { Ink::Plain };
            let losing = losing_letter(scene).map(|at| position.prefix().len() - 1 - at);
            let letter = |(back, &letter)| {
                let name = scene.game.spell(Symbol::Letter(letter));
                if Some(back) != losing {
                    return Piece::bare(scene, scene.row().with(name, ink));
                }
                let name = scene.row().with(name, Ink::Alert);
                let below = scene.row().with("^".repeat(name.width()), Ink::Alert);
                Piece { below, ..Piece::bare(scene, name) }
            };
            let prefix =
                position.prefix().iter().take(width / 2 + 1).enumerate().map(letter).collect();
            within(scene, prefix, position.prefix().len(), (room, frame), |more| {
                format!("{more} …")
            })
        }
    };
    pieces.reverse();
    let room = (width + 1).saturating_sub(wanted(&pieces));
    pieces.extend(within(scene, rest, total, (room, frame), |more| format!("… {more}")));
    pieces.extend(pieces.is_empty().then(|| Piece::bare(scene, scene.row().plain("ε"))));
    pieces
}

/// The letter of the prefix after which every word is refuter's, whatever follows.
fn losing_letter(scene: Scene) -> Option<usize> {
    let (automaton, position) = (&scene.game.automaton, scene.position());
    let is_lost = |states: &StateSet| {
        let is_accepted =
            states.iter().any(|q| automaton.is_sink(q) && automaton.accepting().contains(q));
        let is_settled = is_accepted || states.iter().all(|q| automaton.is_sink(q));
        is_settled && scene.game.goal.winner(is_accepted) == Player::Refuter
    };
    if position.prefix().len() > LONGEST_MARKED
        || !is_lost(position.states())
        || is_lost(automaton.start())
    {
        return None;
    }
    let mut states = automaton.start().clone();
    position.prefix_word().into_iter().position(|letter| {
        states = automaton.after(&states, letter);
        is_lost(&states)
    })
}

/// The first of `total` pieces, as many as fit, and then a count of the others.
fn within(
    scene: Scene,
    mut pieces: Vec<Piece>,
    total: usize,
    (room, frame): (usize, usize),
    fold: fn(usize) -> String,
) -> Vec<Piece> {
    if pieces.len() == total && pieces.iter().map(|it| it.width(frame)).sum::<usize>() <= room {
        return pieces;
    }
    let mut used = FOLD_WIDTH + 1;
    let fitting = pieces.iter().take_while(|piece| {
        used += piece.width(frame);
        used <= room
    });
    pieces.truncate(fitting.count().max(1));
    if pieces.len() < total {
        pieces.push(Piece::bare(scene, scene.row().faint(fold(total - pieces.len()))));
    }
    pieces
}

fn piece(scene: Scene, symbol: Symbol, is_leftmost: bool, deadline: Option<u32>) -> Piece {
    let ink = parts::symbol_ink(scene.game, symbol);
    let name = scene.row().with(scene.game.spell(symbol), ink).clip((scene.width / 2).max(8));
    let Some(x) = symbol.non_terminal() else { return Piece::bare(scene, name) };
    let owner = scene.game.grammar.owner(x);
    let marked = |name| scene.row().with("▸", ink).then(name).with("◂", ink).bold();
    let below = scene.row().pad_to(usize::from(is_leftmost)).with(badge(owner), ink);
    Piece { name: name.when(is_leftmost, marked), below, owner: Some(owner), deadline }
}

/// The prefix as a string: its end, or the part around the offence that decided the play.
fn text(scene: Scene, width: usize) -> Piece {
    let position = scene.position();
    let is_won = position.outcome(scene.game) == Some(Player::Refuter);
    let is_marked = is_won && position.prefix().len() <= LONGEST_MARKED;
    let most = if is_marked { LONGEST_MARKED } else { width };
    let mut word: Vec<Letter> = position.prefix().iter().take(most).copied().collect();
    word.reverse();
    let offence = is_marked.then(|| scene.game.offence(&word)).flatten();
    let characters: Vec<char> = scene.game.text(&word).unwrap_or_default().chars().collect();
    let spelt = |part: Range<usize>| {
        characters[part].iter().copied().map(spell_character).collect::<String>()
    };
    let Range { start, end } = offence.clone().unwrap_or(word.len()..word.len());
    let marked = scene.row().with(spelt(start..end.min(start + width)), Ink::Alert);
    let marked = marked.on(Style::new().underlined()).clip(width / 2);
    let after = scene.row().plain(spelt(end..word.len().min(end + width))).plain("\"");
    let before = scene.row().plain("\"").plain(spelt(start.saturating_sub(width)..start));
    let room = width.saturating_sub(marked.width() + after.width().min(width / 4));
    let before = match before.width().checked_sub(room + 1) {
        Some(excess) => scene.row().faint("…").then(before.split_at(excess + 2).1),
        None => before,
    };
    let carets = offence.map(|_| "^".repeat(marked.width().max(1))).unwrap_or_default();
    let below = scene.row().pad_to(before.width()).with(carets, Ink::Alert);
    Piece { below, ..Piece::bare(scene, before.then(marked).then(after).clip(width)) }
}

pub(super) fn rows_wanted(scene: Scene) -> usize {
    CARD_ROWS + if scene.is_presented() { scene.height / 12 / 2 * 2 } else { 0 }
}

fn shows_memory(scene: Scene) -> bool {
    scene.is_presented() && !scene.state.hides_values
}

/// For an audience, the foot of a card has its deadline, if the strategy keeps any.
pub(super) fn sheet(scene: Scene) -> Sheet {
    let has_cards = scene.height >= CARD_ROWS;
    let pieces = folded(scene, scene.width, if has_cards { CARD_WIDTH } else { 0 });
    let columns = pieces.into_iter().map(|piece| match has_cards {
        true => card(scene, piece),
        false => vec![piece.name.bold(), piece.below],
    });
    let mut rows = vec![scene.row(); if has_cards { CARD_ROWS } else { 2 }];
    for column in columns {
        let end = rows[0].width() + column.iter().map(Row::width).max().unwrap_or(0) + 1;
        rows = rows.into_iter().zip(column).map(|(row, cell)| row.then(cell).pad_to(end)).collect();
    }
    let margin = vec![scene.row(); scene.height.saturating_sub(rows.len()) / 2];
    let rows = margin.into_iter().chain(rows.into_iter().map(|row| row.centred(scene.width)));
    Sheet::text(rows.take(scene.height).collect()).note(note(scene))
}

fn card(scene: Scene, piece: Piece) -> Vec<Row> {
    let Piece { name, below, owner, deadline } = piece;
    let Some(owner) = owner else {
        return vec![scene.row(), name, below];
    };
    let (ink, width) = (Ink::Of(owner), name.width());
    let [a, b, c, d] = if owner == Player::Refuter {
        ["╭", "╮", "╰", "╯"]
    } else {
        ["┌", "┐", "└", "┘"]
    };
    let line = "─".repeat(width + 1);
    let deadline = deadline.map(|deadline| format!(" {deadline} ")).unwrap_or_default();
    let spare = (width + 2).saturating_sub(deadline.len());
    let foot =
        scene.row().with(format!("{c}{}", "─".repeat(spare / 2)), ink).with(deadline, Ink::Lit);
    vec![
        scene.row().with(format!("{a}{}{line}{b}", badge(owner)), ink),
        scene.row().with("│ ", ink).then(name.bold()).with(" │", ink),
        foot.with(format!("{}{d}", "─".repeat(spare.div_ceil(2))), ink),
    ]
}

fn note(scene: Scene) -> Row {
    if scene.inspected.is_some() {
        return scene.row().faint("selected");
    }
    let ply = scene.session.node().turn.ply();
    let count = (ply > 0).then(|| format!("after {}", counted(ply, "move")));
    scene.row().faint(Vec::from_iter(memory(scene).into_iter().chain(count)).join(" · "))
}

/// What refuter's strategy remembers.
fn memory(scene: Scene) -> Option<String> {
    let advice = scene.session.node().evaluation.advice.known().filter(|_| shows_memory(scene))?;
    let has_move = advice.winner() == Player::Refuter && advice.option().is_some();
    let memory = has_move.then_some(&advice.memory)?;
    let kind =
        if memory.handover().is_some() { StrategyKind::Pushdown } else { scene.session.strategy() };
    let mut items = memory.describe(scene.game);
    let has_deadlines =
        scene.session.node().evaluation.deadlines.known().is_some_and(|it| !it.is_empty());
    items.extend(has_deadlines.then(|| "deadlines under the cards".to_owned()));
    items.extend(items.is_empty().then(|| "no memory".to_owned()));
    Some(format!("{kind} strategy: {}", items.join(", ")))
}
