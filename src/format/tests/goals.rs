//! Each notation of `ensure` means what an equivalent formula does.

use super::assert_reads_back;
use crate::budget::Budget;
use crate::game::ensure::{Event, Moment};
use crate::game::{Game, Letter};
use crate::omega::{Lasso, ParityAutomaton};

fn game(ensure: &str) -> Game {
    let text = format!(r#"Game(start: "a b c", terminals: ["a", "b", "c"], ensure: {ensure})"#);
    Game::from_ron(&text).unwrap()
}

/// Whether the goal holds on each of some seeded lassos, by its translation and by its definition.
fn verdicts(game: &Game) -> Vec<bool> {
    let (ensure, meter) = (game.ensure.clone().unwrap(), &mut Budget::new().meter());
    let (mut automaton, rng) =
        (ParityAutomaton::new(ensure.clone()), &mut fastrand::Rng::with_seed(0));
    let verdict = |index: usize| {
        let [stem, mut cycle] = [0, 1].map(|least| {
            let letters = (0..rng.usize(least..4)).map(|_| Letter::new(rng.usize(..3)));
            Vec::from_iter(letters.map(|letter| Moment::from(Event::Letter(letter))))
        });
        if let Some(&event) = [Event::Ended, Event::Idle].get(index % 8) {
            cycle = vec![event.into()];
        }
        let mut state = automaton.initial(meter).unwrap();
        for moment in &stem {
            state = automaton.step(state, moment, meter).unwrap().0;
        }
        let holds = Lasso { stem: &stem, cycle: &cycle }.breach(&ensure, meter).unwrap().is_none();
        assert_eq!(automaton.accepts_cycle(state, &cycle, meter), Ok(holds));
        holds
    };
    (0..300).map(verdict).collect()
}

#[track_caller]
fn assert_means(ensure: &str, formula: &str) {
    assert_eq!(verdicts(&game(ensure)), verdicts(&game(&format!("{formula:?}"))), "{ensure}");
    assert_reads_back(&game(ensure));
}

#[test]
fn a_table_means_its_formula() {
    let last = r#"("a", "a", "a"), ("a", "b", "b"), ("a", "_", "c"), ("b", "a", "a"), ("b", "b", "b"),
        ("b", "_", "c"), ("c", "a", "a"), ("c", "b", "b"), ("c", "_", "c")"#;
    for (priorities, formula) in [
        (r#""a": 1, "b": 2, "c": 0"#, "G F a -> G F b"),
        (r#""a": 7, "b": 9, "c": 4000000000"#, "G F !(a | b)"),
        (r#""a": 3, "b": 2, "c": 1"#, "F G !a & G F b"),
    ] {
        let fields =
            format!(r#"initial: "c", priorities: {{{priorities}}}, transitions: [{last}]"#);
        assert_means(&format!("Parity({fields})"), formula);
    }
    let partial = r#"[("p", ["a", "ended"], "p")]"#;
    assert_means(
        &format!(r#"Parity(initial: "p", priorities: {{"p": 0}}, transitions: {partial})"#),
        "G (a | ended)",
    );
    let guess = r#"[("p", "_", "p"), ("p", "a", "p"), ("p", "a", "q"), ("q", "a", "q")]"#;
    assert_means(&format!(r#"Buchi(initial: "p", accepting: "q", transitions: {guess})"#), "F G a");
}

#[test]
fn hoa_means_its_formula() {
    for (header, body, formula) in [
        (
            "Acceptance: 2 Fin(0) | Inf(1)",
            "State: 0 [0] 0 {0} [1] 0 {1} [!0&!1] 0",
            "G F a -> G F b",
        ),
        ("Acceptance: 1 Fin(!0)", "State: 0 [0 | 1] 0 {0} [!(0|1)] 0", "F G (a | b)"),
        ("Acceptance: 2 Inf(0)&Inf(1)", "State: 0 0 0 {0} 0 {1} 0 {0 1}", "G F a & G F b"),
        ("Acceptance: 1 Inf(0)", "State: 0 [t] 0 [0] 7 State: 7 \"x\" {0} [0] 7", "F G a"),
        ("Start: 1 Acceptance: 1 Inf(0)", "State: [0] 0 {0} 0 1 State: [!0] 1 0 1", "G F a"),
        ("Acceptance: 0 t tool: \"x\" x-y: 1 t", "State: 0 /* a /* b */ */ [@b | @no] 0", "G !a"),
        ("Acceptance: 0 f", "State: 0 [t] 0", "false"),
    ] {
        let aliases = "Alias: @b 1 Alias: @no !@b & !0 | f";
        let text =
            format!(r#"HOA: v1 Start: 0 {aliases} AP: 2 "a" "b" {header} --BODY-- {body} --END--"#);
        assert_means(&format!("Hoa({text:?})"), formula);
    }
}
