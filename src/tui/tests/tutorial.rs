//! docs/tutorial.md, followed to the letter.
//!
//! A command opens a game, a row of a table presses keys and looks for a text, and a diff is a change
//! that the reader makes in her editor.

use std::fs;

use super::*;
use crate::open::bundled;

fn quoted(cell: &str) -> impl Iterator<Item = &str> {
    cell.split('`').skip(1).step_by(2)
}

#[test]
fn every_step_of_the_tutorial_shows_what_it_says() {
    for size in [SMALL, (160, 48)] {
        let folder = tempfile::tempdir().unwrap();
        let (mut user, mut file, mut removed, mut steps) = (None, folder.path().into(), "", 0);
        for line in include_str!("../../../docs/tutorial.md").lines() {
            let cells: Vec<_> = line.split(" | ").collect();
            if let Some(name) = line.strip_prefix("cfgame new ") {
                fs::write(folder.path().join(name), bundled::STARTER).unwrap();
            } else if let Some(name) = line.strip_prefix("cfgame ") {
                file = folder.path().join(name);
                user = Some(User::new(if file.exists() { game(&file) } else { game(name) }, size));
            } else if let Some(old) = line.strip_prefix("-    ") {
                removed = old.trim();
            } else if let Some((new, user)) = line.strip_prefix("+    ").zip(user.as_mut()) {
                let text = fs::read_to_string(&file).unwrap();
                assert!(text.contains(removed), "{removed}");
                user.saves(&file, &text.replace(removed, new.trim()));
            } else if let ([keys, shown, ..], Some(user)) = (&cells[..], user.as_mut()) {
                let (pressed, typed) = keys.split_once("type").unwrap_or((keys, ""));
                quoted(pressed).for_each(|key| _ = user.press(key));
                quoted(typed).take(1).for_each(|text| _ = user.enter(text));
                quoted(shown).for_each(|text| _ = user.sees(text));
                steps += quoted(shown).count();
            }
        }
        assert!(steps > 15, "the tables are no longer recognised");
    }
}
