//! Whole screens. After a change that is meant, `INSTA_UPDATE=always cargo test` renews them.

use insta::assert_snapshot;
use ratatui::style::Color;

use super::*;
use crate::tui::Look;

#[test]
fn the_board_shows_every_pane_on_a_large_screen() {
    assert_snapshot!(User::new(game("procrastinator"), LARGE).press("Space").screen());
}

#[test]
fn a_small_screen_has_the_other_panes_one_key_away() {
    let mut user = User::new(game("running"), SMALL);
    assert_snapshot!("small_board", user.press("Space").screen());
    assert_snapshot!("small_rounds", user.press("r").screen());
    assert_snapshot!("small_what_if", user.press("i").screen());
}

#[test]
fn the_explanations_have_a_view_each() {
    let mut user = User::new(game("running"), LARGE);
    assert_snapshot!("rounds", user.press("r b").screen());
    assert_snapshot!("trees", user.press("t").screen());
    assert_snapshot!("region", user.press("W").screen());
    assert_snapshot!("why", user.press("f").enter("Y").press("w").screen());
}

#[test]
fn the_presenter_sees_few_panes_and_one_sentence() {
    assert_snapshot!(User::new(game("running"), SMALL).press("P Space Space").screen());
}

#[test]
fn a_long_form_folds_around_its_leftmost_non_terminal() {
    let form = format!("{} Y {}", "a b ".repeat(500), "X c ".repeat(4500));
    let text = format!(
        r#"Game(start: "{form}", refuter: {{"X": ["a", ""]}}, prover: {{"Y": ["b"]}}, language: Regex("[a b c]*"))"#
    );
    let screen = User::new(inline(&text), SMALL).screen();
    assert_snapshot!(screen.lines().skip(2).take(5).collect::<Vec<_>>().join("\n"));
}

#[test]
fn the_plain_ascii_look_has_no_colour_and_no_other_character() {
    let theme = Theme { look: Look::Plain, ascii: true };
    let mut user = User::with(game("running"), LARGE, Options { theme, ..options() });
    assert_snapshot!(user.press("Space").screen());
    for keys in ["r", "w", "i", "t", "W", "P", "?", "Esc O", "Enter"] {
        let screen = user.press(keys).screen();
        assert!(screen.is_ascii() && !screen.contains("\\u{"), "{screen}");
        assert!(
            user.buffer
                .content
                .iter()
                .all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset))
        );
    }
}

#[test]
fn hidden_characters_in_a_game_are_spelt_out_in_every_view() {
    let mut user = User::new(
        inline(
            r#"Game(title: "a\u{1b}[2Jb", description: "c\u{7}\u{202e}", start: "'X\\u{9b}'",
                refuter: {"'X\\u{9b}'": ["'\\u{1b}'", "状態"]}, language: Regex("状態 | '\\u{1b}' 状態"))"#,
        ),
        LARGE,
    );
    user.sees("a\\u{1b}[2Jb");
    for keys in ["p", "r", "w", "i", "t", "W", "P", "d", "Esc Space"] {
        let screen = user.press(keys).screen().replace('\n', "");
        assert!(!screen.contains(crate::game::spelling::is_hidden), "{screen:?}");
    }
}
