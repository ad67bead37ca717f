//! What keys and clicks do to a play.

use super::*;
use crate::generate::random::Shape;
use crate::open::bundled;
use crate::session::{Controller, Description, Players};

const MIRROR: &str = r#"Game(start: "R P", refuter: {"R": ["a", "b"]}, prover: {"P": ["a", "b"]},
    language: Regex("a a | b b"))"#;

#[test]
fn the_user_takes_the_losing_side_and_the_program_moves_one_step_at_a_time() {
    let mut user = User::new(inline(MIRROR), SMALL);
    user.sees("Your turn as refuter").sees("prover wins").press("2").sees("Prover's turn");
    user.press("1").sees("cfgame plays prover").press("Space");
    user.sees("The word is b b, and the automaton accepts it. Prover wins.");
    user.press("Space").sees("The play is over.");
}

#[test]
fn keys_typed_ahead_of_the_strategy_are_played_in_order() {
    let mut user = User::new(game("running"), SMALL);
    for name in ["1", "Space", "1", "Space", "2"] {
        user.app.handle(key(name), user.now);
    }
    user.settle();
    user.sees("The word is a b a b,");
}

#[test]
fn a_move_that_throws_the_win_away_is_flagged_unless_values_are_hidden() {
    let mut user = User::new(inline(MIRROR), LARGE);
    user.press("1 s 2").sees("That throws the win away").sees("?? loses").sees("refuter has won");
    user.press("v").misses("throws").misses("??").press("←").misses("prover wins").misses("★");
}

#[test]
fn going_back_and_playing_another_move_keeps_both_lines() {
    let mut user = User::new(inline(MIRROR), LARGE);
    user.press("1 Space 0 2").sees("1.  ○ R → a").sees("├ 1.  ○ R → b").sees("2.  □ P → a");
    user.press("u").sees("▸R◂").press("U").sees("b │ ▸P◂").click("2.  □").sees("The word is a a");
}

#[test]
fn a_play_in_circles_says_so() {
    let mut user = User::new(game("running"), SMALL);
    user.press("1")
        .misses("A loop")
        .press("Space")
        .sees("A loop: prover wins if the last 2 moves repeat for ever");
}

#[test]
fn any_form_can_be_typed_and_a_wrong_one_can_be_corrected() {
    let mut user = User::new(game("running"), SMALL);
    user.press("f").enter("bX").sees("`b X`").enter("b X").sees("refuter wins in 1");
}

#[test]
fn autoplay_waits_for_the_user_and_has_no_timer_meanwhile() {
    let mut user = User::new(inline(MIRROR), SMALL);
    assert_eq!(user.press("a").app.alarm(), None);
    user.press("1").watch(1).sees("The word is a a");
    assert_eq!(user.app.alarm(), None);
    user.press("0 a").watch(2).sees("The word is a a");
}

#[test]
fn a_demonstration_is_the_same_for_the_same_seed_and_can_be_paused() {
    let watched = || User::new(game("locks"), LARGE).press("A").watch(1).screen();
    assert_eq!(watched(), watched());
    let mut user = User::new(game("doubling"), SMALL);
    user.press("A + +").sees("0.25 s a step").watch(3).sees("after 3 moves");
    assert_eq!(user.press("a").app.alarm(), None);
}

#[test]
fn the_rounds_play_by_themselves_up_to_the_fixed_point() {
    let mut user = User::new(game("running"), SMALL);
    user.press("r a").sees("round 0 of 3").watch(3).sees("round 3 is the fixed point");
    assert_eq!(user.app.alarm(), None);
}

#[test]
fn the_mouse_plays_moves_opens_views_and_selects_boxes() {
    let mut user = User::new(game("running"), LARGE);
    user.click("X → ε").sees("The word is ε").click("Rounds").click("+[b]").sees("rejecting");
    user.click("help").sees("Take a move back").click("Approximants").misses("Take a move back");
}

#[test]
fn search_finds_a_rule_far_down_and_zoom_shows_its_pane_alone() {
    let mut user = User::new(game("doubling"), SMALL);
    user.press("i z").misses("Transitions").misses("A7 A7").press("/").enter("A7 A7").sees("A7 A7");
    user.press("/").enter("B").sees("B is not in Grammar").press("Esc").sees("Transitions");
}

#[test]
fn an_edit_shows_the_winners_that_change_and_can_be_undone() {
    let mut user = User::new(inline(MIRROR), LARGE);
    user.press("i").sees("Give P to refuter").press("↓ ↓ o").sees("Now ○ refuter wins the start");
    user.sees("1 edit").press("u").misses("1 edit").sees("□ prover wins");
    user.press("x ↓ x").sees("P would have no rule left").sees("1 edit");
}

#[test]
fn a_node_of_the_explanation_becomes_the_position() {
    let mut user = User::new(game("procrastinator"), LARGE);
    user.press("w /")
        .enter("The proof in full")
        .press("↓ ↓ ↓ Enter")
        .sees("▸Z◂ │ │ X")
        .sees("after 2 moves");
}

#[test]
fn the_refuters_strategy_can_be_chosen() {
    let mut user = User::new(game("procrastinator"), LARGE);
    user.press("P").sees("finite-memory strategy").press("S G → Esc").sees("pushdown strategy");
    user.press("S G ← ← Esc").sees("shortest strategy");
}

#[test]
fn what_is_over_budget_is_shown_as_such_and_the_game_can_still_be_played() {
    let hard = Arc::new(Shape::paper(10, 3, 10).generate(1));
    let settings =
        Settings { players: Some(Players::both(Controller::User)), ..options().settings };
    let opening = Start::Made(hard);
    let mut user = User::with(
        opening,
        LARGE,
        Options { timeout: Some(Duration::ZERO), settings, ..options() },
    );
    user.press("r").sees("Stopped in round 1: the time limit of 0 s ran out");
    user.press("> =").sees("reduced").press("p 1").sees("after 1 move");
}

#[test]
fn the_gallery_previews_searches_and_opens() {
    let mut user = User::new(GALLERY, LARGE);
    user.sees("In a quarter of an hour").press("↓").sees("X → a Y | ε");
    user.press("/").enter("PROCRAST").misses("running").press("Enter").sees("X → Y X");
    user.press("O Esc").sees("Your turn as refuter");
}

#[test]
fn the_tour_can_be_taken_by_doing_what_it_says() {
    let lessons = "1; 1 1 2; Enter 2; 1 2 ← 1; w; o; ]; b; → → →; g ↓ Enter; Space Space; 1 1; \
        P PageDown PageDown PageDown PageDown; 2 2; g ↓ . . .; C; F; 1 1";
    for size in [SMALL, LARGE] {
        let mut user = User::new(TOUR, size);
        user.press(")").sees("Tour 2 of").press("(").sees("Tour 1 of");
        for keys in lessons.split(';') {
            let panes = |user: &User| user.app.explorer.as_ref().unwrap().panes().to_vec();
            let before = panes(&user);
            user.misses("✓ done").press(keys).sees("✓ done");
            let shown = [before, panes(&user)].concat();
            for pane in user.app.explorer.as_ref().unwrap().state.lesson.as_ref().unwrap().panes {
                assert!(shown.iter().any(|it| it.0 == *pane), "no {pane:?}:\n{}", user.screen());
            }
            user.press("Enter");
        }
        user.sees("from easy to hard");
    }
}

#[test]
fn every_bundled_game_opens_and_plays() {
    for (name, _) in bundled::ALL {
        User::new(game(name), LARGE).misses("winner not known").press("Space").sees("after 1 move");
    }
}

#[test]
fn every_move_shows_its_whole_value_and_the_star_stays_in_view() {
    let rules: Vec<_> = (0..40)
        .map(|it| {
            format!(r#""{} Y""#, if it == 37 { "b" } else { "some-long-letter some-long-letter" })
        })
        .collect();
    let text = format!(
        r#"Game(start: "X", refuter: {{"X": [{}], "Y": [""]}}, language: Regex("some-long-letter* | b b"))"#,
        rules.join(",")
    );
    for size in [(40, 16), (60, 20), SMALL, LARGE] {
        User::new(inline(&text), size).sees("9  ").sees("refuter wins in 2 ★");
    }
    let mut user = User::new(game("doubling"), SMALL);
    assert_eq!(
        user.screen().matches("refuter wins in about 2.4·10^21").count(),
        2,
        "{}",
        user.screen()
    );
    user.sees("★");
}

#[test]
fn the_best_play_follows_the_selected_move_and_names_the_letter_that_decides() {
    let mut user = User::new(game("locks-bug"), LARGE);
    user.press("Enter Enter g ↓");
    let moves = user.reads(Pane::Moves);
    assert!(
        moves.contains("3. □ Enter → acquire acquire Update Main 4. ○ Update → error"),
        "{moves}"
    );
    assert!(moves.ends_with("the automaton cannot read letter 4, exit."), "{moves}");
    user.press("↓").sees("3. □ Enter → release").press("v").misses("best play");
}

#[test]
fn only_a_winning_move_has_a_star() {
    User::new(game("running"), LARGE).misses("★").sees("☆ best defence");
}

#[test]
fn every_exercise_is_in_view_word_for_word_when_its_game_opens() {
    let mut exercises = 0;
    for name in bundled::names() {
        let user = User::new(game(name), SMALL);
        let explorer = user.app.explorer.as_ref().unwrap();
        let Some(exercise) = Description::of(&**explorer.session.board()).exercise else {
            continue;
        };
        let task = format!("{}: {}", exercise.heading, exercise.task.replace('`', ""));
        let task = Vec::from_iter(task.split_whitespace()).join(" ");
        assert!(user.reads(Pane::History).contains(&task), "{task}\n{}", user.screen());
        exercises += 1;
    }
    assert!(exercises >= 20, "only {exercises} exercises were recognised");
}

#[test]
fn a_puzzle_opens_unspoilt_on_the_side_that_solves_it() {
    let mut user = User::new(game("nim"), LARGE);
    for keys in ["", "i", "P", "d"] {
        user.press(keys).misses("refuter wins").misses("Refuter wins by R").misses("★").misses("✗");
    }
    user.press("Esc p").sees("Your turn as refuter").press("v d").sees("exclusive or");
}

#[test]
fn a_large_game_lists_the_non_terminals_of_the_position_first() {
    let mut user = User::new(game("doubling"), (160, 48));
    user.press("f").enter("A3").sees("○ A3 → A2 A2").sees("○ A2 → A1 A1");
    user.press("i").sees("▌◆ ○ A3");
}

#[test]
fn edits_typed_ahead_are_made_in_order() {
    let mut user = User::new(inline(MIRROR), LARGE);
    for name in ["i", "x", "o", "u"] {
        user.app.handle(key(name), user.now);
    }
    user.settle();
    user.sees("1 edit").sees("[x] Switch off R → a");
}

#[test]
fn the_debugging_walk_through_takes_the_same_keys_at_every_size() {
    for size in [(60, 30), (80, 24), LARGE] {
        let mut user = User::new(game("locks-bug"), size);
        user.press("i Tab x").sees("[x] Switch off Recover → log").sees("prover wins");
    }
}
