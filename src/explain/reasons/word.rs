//! A word in a limited room: repeats as powers, the offence marked, and gaps away from it.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::repeats::runs;
use crate::analysis::witness::{Offence, SettledStates};
use crate::budget::{Exhausted, Meter};
use crate::explain::overview::{Text, Tone};
use crate::game::spelling::spell_character;
use crate::game::{Game, Letter, Symbol, superscript};

/// Shorter repeats are easier to read as they are.
const FEWEST_LETTERS_IN_POWER: usize = 8;
const FEWEST_CHARACTERS_IN_POWER: usize = 24;

/// How the offence is told from the rest where there is no colour.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    /// It is not, or by the carets under a [`crate::explain::overview::Block::Word`].
    Tone,
    Brackets,
}

/// A letter, a power or a gap.
struct Piece {
    text: String,
    /// It is a character of a string, and so stands in quotes with its neighbours.
    is_character: bool,
}

/// A word that refuter wins with, on one line and with its offence in brackets.
pub(in crate::explain) fn marked_word(
    game: &Game,
    word: &[Letter],
    meter: &mut Meter,
) -> Result<String, Exhausted> {
    const ROOM: usize = 120;
    let offence = Offence::of(game, &SettledStates::new(game), word, meter)?;
    Ok(shown(game, word, offence.letters, Mark::Brackets, ROOM).to_string())
}

pub(super) fn shown(
    game: &Game,
    word: &[Letter],
    offence: Range<usize>,
    mark: Mark,
    room: usize,
) -> Text {
    if word.is_empty() {
        return game.spell_word(word).into();
    }
    let parts = [&word[..offence.start], &word[offence.clone()], &word[offence.end..]];
    let [before, mut marked, after] = parts.map(|part| pieces(game, part));
    // What follows the offence matters least, and the offence most.
    let [wanted_before, wanted_after] = [&before, &after].map(|part| width(part));
    marked = within(marked, room.saturating_sub((wanted_before + wanted_after).min(room / 2)));
    let room = room.saturating_sub(width(&marked));
    let after = within(after, room.saturating_sub(wanted_before).max(room / 4));
    let before = within(before, room.saturating_sub(width(&after)));
    if let (Mark::Brackets, [first, ..]) = (mark, &mut marked[..]) {
        first.text.insert(0, '⟨');
        marked.iter_mut().next_back().into_iter().for_each(|last| last.text.push('⟩'));
    }

    let (mut text, mut is_in_string) = (Text::default(), false);
    for (part, tone) in [(before, Tone::Plain), (marked, Tone::Offence), (after, Tone::Plain)] {
        for (at, piece) in part.into_iter().enumerate() {
            let space = if text.is_empty() { "" } else { " " };
            let joint = match (is_in_string, piece.is_character) {
                (true, true) => String::new(),
                (true, false) => "\" ".to_owned(),
                (false, true) => format!("{space}\""),
                (false, false) => space.to_owned(),
            };
            text =
                text.with(joint, if at == 0 { Tone::Plain } else { tone }).with(piece.text, tone);
            is_in_string = piece.is_character;
        }
    }
    text.plain(if is_in_string { "\"" } else { "" })
}

fn pieces(game: &Game, word: &[Letter]) -> Vec<Piece> {
    let is_text = game.is_text();
    let fewest = if is_text { FEWEST_CHARACTERS_IN_POWER } else { FEWEST_LETTERS_IN_POWER };
    let piece = |once: &[Letter], times: usize| match (once, times, game.text(once)) {
        (_, 1, Some(text)) => {
            Piece { text: text.chars().map(spell_character).collect(), is_character: true }
        }
        (&[letter], 1, None) => plain(game.spell(Symbol::Letter(letter)).into_owned()),
        ([_], ..) | (.., Some(_)) => plain(game.spell_word(once) + &superscript(times)),
        _ => plain(format!("({}){}", game.spell_word(once), superscript(times))),
    };
    runs(word, fewest).into_iter().map(|run| piece(&word[run.once], run.times)).collect()
}

fn plain(text: String) -> Piece {
    Piece { text, is_character: false }
}

fn width(pieces: &[Piece]) -> usize {
    pieces.iter().map(|piece| piece.text.width() + usize::from(!piece.is_character)).sum()
}

/// Both ends of `pieces`, with a gap for what does not fit between them.
fn within(mut pieces: Vec<Piece>, room: usize) -> Vec<Piece> {
    if width(&pieces) > room {
        let fitting = |pieces: &mut dyn Iterator<Item = &Piece>| {
            let mut used = 0;
            let fits = |piece: &&Piece| {
                used += width(std::slice::from_ref(piece));
                used <= room.saturating_sub(2) / 2
            };
            pieces.take_while(fits).count()
        };
        let head = fitting(&mut pieces.iter());
        let tail = fitting(&mut pieces.iter().rev()).max(1);
        if head + tail < pieces.len() {
            pieces.splice(head..pieces.len() - tail, [plain("…".to_owned())]);
        }
    }
    pieces
}
