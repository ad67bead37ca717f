//! The pattern that judges the word, with the places where the word stands in it.

use ratatui::style::Style;

use super::scene::Scene;
use crate::format::regex;
use crate::game::{Goal, Pattern, Symbol};
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::theme::Ink;

/// Following a longer prefix, or a longer pattern, would take more than a frame.
const MOST_LETTERS: usize = 200;
const LONGEST_PATTERN: usize = 2000;

pub(super) fn sheet<'a>(scene: Scene<'a>, text: &str) -> Sheet<'a> {
    let (game, position) = (scene.game, scene.session.position());
    let is_followed =
        !game.is_text() && position.prefix().len() <= MOST_LETTERS && text.len() <= LONGEST_PATTERN;
    let places = is_followed.then(|| {
        let word = position.prefix_word().into_iter();
        regex::places_after(text, word.map(|it| game.grammar.name(Symbol::Letter(it))))
    });
    let places = places.flatten().unwrap_or_default();
    let text = &text[..text.floor_char_boundary(LONGEST_PATTERN)];
    let (mut rows, mut start) = (Vec::new(), 0);
    for line in text.split('\n') {
        let (mut row, mut at) = (scene.row(), start + line.len() - line.trim_start().len());
        let end = start + line.len();
        for place in places.iter().filter(|place| start <= place.start && place.end <= end) {
            let lit =
                scene.row().with(&text[place.clone()], Ink::Lit).on(Style::new().underlined());
            (row, at) = (row.plain(&text[at..place.start]).then(lit), place.end);
        }
        rows.extend(row.plain(text[at..end].trim_end()).wrap(scene.width, 4));
        start = end + 1;
    }
    let note = scene.row().when(!places.is_empty(), |row| {
        row.with("underlined", Ink::Lit).faint(": the last letter")
    });
    Sheet::text(rows).title("Pattern").head(vec![heading(scene)]).note(note)
}

fn heading(scene: Scene) -> Row {
    let is_sought =
        matches!(scene.game.pattern, Some(Pattern::Avoid(_))) == (scene.game.goal == Goal::Reject);
    let what = if is_sought { "a match of" } else { "a word that does not match" };
    scene.row().faint(format!("Refuter wins by {what}"))
}
