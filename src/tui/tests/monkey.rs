//! Random keys, clicks and sizes, at every bundled game. Nothing may panic, here or in the analysis.

use fastrand::Rng;

use super::*;
use crate::open::bundled;
use crate::tui::dialog::{Dialog, Field};
use crate::tui::keymap::KEYMAP;

const SIZES: [(u16, u16); 12] = [
    (0, 0),
    (1, 1),
    (3, 40),
    (200, 2),
    (12, 9),
    (44, 17),
    (60, 20),
    (80, 24),
    (80, 24),
    (108, 32),
    (120, 36),
    (480, 154),
];

/// How many inputs each game gets. `CFGAME_MONKEY_STEPS` asks for a longer run.
fn steps() -> usize {
    std::env::var("CFGAME_MONKEY_STEPS").map_or(250, |steps| steps.parse().unwrap())
}

fn random_input(rng: &mut Rng, area: Rect) -> Input {
    let bindings = KEYMAP.iter().flat_map(|section| section.bindings);
    let keys = bindings
        .flat_map(|binding| binding.keys.split(' '))
        .filter(|&key| !matches!(key, "1-9" | "T" | "O" | "Ctrl-p"));
    let kinds = [
        MouseEventKind::Down(MouseButton::Left),
        MouseEventKind::ScrollUp,
        MouseEventKind::ScrollDown,
    ];
    match rng.u8(..20) {
        0 => Input::Paste(rng.choice(["X", "a 状態\n\x1b", "'", "ε"]).unwrap().to_owned()),
        1..=3 => mouse(kinds[rng.usize(..4) % 3], rng.u16(..=area.width), rng.u16(..=area.height)),
        4..=7 => key(rng.choice(["1", "2", "3", "9", "Space", "Tab"]).unwrap()),
        _ => key(rng.choice(keys.collect::<Vec<_>>()).unwrap()),
    }
}

fn fool_around(opening: Start, seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let mut user = User::with(
        opening,
        SMALL,
        Options { timeout: Some(Duration::from_millis(200)), ..options() },
    );
    for step in 0..steps() {
        let would_save = matches!(
            user.app.dialog,
            Some(Dialog::Prompt {
                field: Field::PlayFile | Field::GameFile | Field::FilledFile,
                ..
            })
        );
        let input = if would_save { key("Esc") } else { random_input(&mut rng, user.buffer.area) };
        user.now += Duration::from_millis(rng.u64(..1000));
        user.app.handle(input, user.now);
        if rng.u8(..12) == 0 || user.buffer.area.width > 200 {
            let (width, height) = if rng.bool() {
                rng.choice(SIZES).unwrap()
            } else {
                (rng.u16(..130), rng.u16(..40))
            };
            user.buffer.resize(Rect::new(0, 0, width, height));
        }

        // Most frames are drawn while the analysis is still at work.
        if step % 8 == 0 { user.settle() } else { user.draw() }
    }
    user.settle();
}

#[test]
fn nothing_panics_in_a_bundled_game() {
    for (seed, name) in (0..).zip(bundled::names()) {
        // Compiling must not depend on the short time that each question gets.
        fool_around(Start::Made(Arc::new(Game::bundled(name).unwrap())), seed);
    }
}

#[test]
fn nothing_panics_in_the_gallery_the_tour_or_a_game_without_moves() {
    fool_around(GALLERY, 100);
    fool_around(TOUR, 101);
    fool_around(inline(r#"Game(start: "", language: Regex("a"))"#), 102);
    fool_around(
        inline(r#"Game(start: "状態", prover: {"状態": ["状態 👩‍🔬"]}, language: Regex("👩‍🔬"))"#),
        103,
    );
}
