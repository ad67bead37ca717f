use std::sync::Arc;

use super::{Coach, contract, why};
use crate::analysis::program::flips::flips;
use crate::budget::Budget;
use crate::game::{Game, Player};
use crate::program::tests::compiled;
use crate::program::tests::interpreter::refuters_distance;
use crate::program::tests::sketch::Sketch;
use crate::program::{Machine, Turn};

fn start(game: Game) -> (Coach, Turn) {
    let turn = Turn::start(&game, &Budget::new()).unwrap();
    (Coach::new(Arc::new(game)), turn)
}

fn explained(text: &str) -> String {
    let (mut coach, turn) = start(compiled(text));
    let lines = why(&mut coach, &turn, false, &Budget::new()).unwrap().overview.lines(120);
    Vec::from_iter(lines.iter().map(|line| line.text.to_string())).join("\n")
}

#[test]
fn distances_are_the_interpreters_and_the_winner_keeps_her_win() {
    let (budget, mut measured) = (Budget::new(), 0);
    for seed in 5000..5200 {
        let (sketch, mut rng) = (Sketch::new(seed), fastrand::Rng::with_seed(seed));
        let Some(expected) = refuters_distance(&sketch) else { continue };
        let (mut coach, mut turn) = start(compiled(&sketch.text()));
        let winner = coach.winner(&turn, &budget).unwrap();
        if let Some(choices) = expected {
            let verdict = coach.verdict(&turn, &budget).unwrap();
            assert_eq!(verdict.to_string(), format!("refuter wins in {choices}"), "seed {seed}");
            measured += usize::from(choices > 1);
        }
        while let Some(choice) =
            turn.choice().filter(|_| turn.choices_made() < expected.unwrap_or(12))
        {
            let advice = coach.advise(&turn, &budget).unwrap().unwrap();
            let option = if choice.player == winner {
                advice.option
            } else {
                rng.usize(..choice.options.len())
            };
            turn = turn.after(coach.game(), option, &budget).unwrap();
        }
        assert_eq!(coach.winner(&turn, &budget), Ok(winner), "seed {seed}");
        assert!(turn.end().is_some() || winner == Player::Prover, "seed {seed}");
    }
    assert!(measured > 15, "{measured}");
}

#[test]
fn refuter_wins_by_her_proof_where_the_end_is_out_of_sight() {
    let text = "var count: 0..=39 = 0;
        fn f() { refuter { f(); f(); } or { count = count + 1; } or { f(); count = 0; } }
        fn main() { while true { f(); } }";
    let ((mut coach, mut turn), budget) = (start(compiled(text)), Budget::new());
    let distance = coach.verdict(&turn, &budget).unwrap().distance.unwrap();
    assert!(!distance.exact && distance.moves >= 40_u8.into());
    while let Some(advice) = coach.advise(&turn, &budget).unwrap() {
        turn = turn.after(coach.game(), advice.option, &budget).unwrap();
        assert!(distance.moves >= turn.choices_made().into());
    }
    assert_eq!(turn.end().unwrap().winner(), Player::Refuter);
}

#[test]
fn random_programs_are_explained_without_the_encoding() {
    for seed in 6000..6025 {
        let text = explained(&Sketch::new(seed).text());
        assert!(text.starts_with("Refuter wins") || text.starts_with("Prover wins"), "seed {seed}");
        assert!(!text.contains(['⟨', '_']) && !text.contains("stop"), "seed {seed}: {text}");
    }
}

#[test]
fn a_win_by_never_ending_is_said_first() {
    let first_line = |body: &str| {
        explained(&format!("fn main() {{ {body} }}")).lines().next().unwrap().to_owned()
    };
    let stall = "prover { while true { } } or { assert false; }";
    assert_eq!(first_line(stall), "Prover wins only by never ending.");
    assert_eq!(first_line("while true { }"), "Prover wins only by never ending.");
    assert_eq!(
        first_line(&format!("refuter {{ }} or {{ {stall} }}")),
        "Prover wins, but against some inputs only by never ending."
    );
    assert!(first_line("prover { main(); } or { } assert false;").contains("only by never ending"));
    assert_eq!(first_line("refuter { main(); } or { }"), "Prover wins.");
}

#[test]
fn a_constant_filling_that_stalls_is_not_advised_if_the_program_can_end() {
    let text = explained("fn main() { prover { while true { } } or { emit done; } }");
    assert!(text.contains("main  { emit done; }"), "{text}");
}

#[test]
fn flips_are_the_edits_that_change_the_winner() {
    let game = compiled(
        "const N = 2;\nfn main() {\nrefuter x: 0..=N;\nassert x < 2;\nprover { } or { }\n}",
    );
    let program = game.program().unwrap();
    let found = flips(program, program.possible_edits(), Player::Refuter, &Budget::new()).unwrap();
    let described = Vec::from_iter(found.edits.iter().map(|edit| edit.describe(program)));
    assert_eq!(described, ["set N to 1", "give the choice of `x` on line 3 to prover"]);
}

#[test]
fn a_contract_says_who_can_force_which_results() {
    let terms = |body: &str| {
        let game = compiled(&format!(
            "var g: 0..=3 = 0; fn f(n: 0..=3) -> 0..=3 {{ {body} }} fn main() {{ f(1); }}"
        ));
        let mut machine = Machine::start(game.program().unwrap());
        machine.step();
        let sentences = contract(&game, &machine, 0, &Budget::new()).unwrap();
        assert_eq!(sentences[0], "Called as f(n = 1) with g = 0:");
        sentences[1..].join(" ")
    };
    assert_eq!(terms("g = 2; return n + g;"), "Nobody has a choice. Its result: returns 3, g = 2.");
    assert_eq!(
        terms("refuter x: 0..=3; return x + n;"),
        "Refuter can force her win before it returns."
    );
    assert!(
        terms("prover x: 0..=2; return 3 - x;").starts_with("Its results are ⟨returns 1..=3⟩.")
    );
    assert_eq!(
        terms("prover x: 0..=1; return x + n;"),
        "Its results are ⟨returns 1⟩ and ⟨returns 2⟩. \
        Refuter cannot rule out any of them. Prover can force whichever she likes. \
        A player who wins the play within the call needs no result."
    );
}

#[test]
fn a_losing_refuter_leads_prover_to_every_hole() {
    let ((mut coach, mut turn), budget) = (start(Game::bundled("cleanup").unwrap()), Budget::new());
    let mut holes = std::collections::BTreeSet::new();
    while let Some(choice) = turn.choice().filter(|_| turn.choices_made() < 200) {
        holes.extend((choice.player == Player::Prover).then_some(choice.id));
        let advice = coach.advise(&turn, &budget).unwrap().unwrap();
        turn = turn.after(coach.game(), advice.option, &budget).unwrap();
    }
    assert_eq!(holes.len(), 4);
}

const TWICE: &str = "fn main() { refuter n: 0..=3; let r: 0..=6 = twice(n); assert r == n + n; }
    fn twice(n: 0..=3) -> 0..=6 {
        if n == 0 { return 0; }
        let rest: 0..=6 = twice(n - 1);
        prover k: 0..=3;
        return rest + k;
    }";

#[test]
fn a_constant_is_found_that_only_the_other_options_would_spoil() {
    let text = explained(TWICE);
    assert!(text.contains("always be filled the same way:\n  line 5  twice  k = 2"), "{text}");
}

#[test]
fn a_recursion_without_choices_or_end_is_told() {
    let text = explained(&TWICE.replace("n - 1", "n"));
    assert!(
        text.starts_with("Prover wins, but against some inputs only by never ending"),
        "{text}"
    );
}

#[test]
fn what_forced_choices_change_is_not_put_down_to_the_choice_before() {
    let text = explained(
        "var a: 0..=1 = 0; var b: 0..=1 = 0;
        fn main() { refuter x: 0..=1; a = x; prover y: 0..=1 where y > 0; b = y; assert a < b; }",
    );
    let rows =
        Vec::from_iter(text.lines().map(|it| Vec::from_iter(it.split_whitespace()).join(" ")));
    let play = ["line 2 main refuter x = 1 a = 1", "line 2 main prover y = 1, forced b = 1"];
    assert!(rows.windows(2).any(|pair| pair == play), "{text}");
}

#[test]
fn the_event_that_leaves_the_language_is_marked() {
    let text = explained("language \"(a b)*\"; fn main() { emit a; emit b; emit b; emit a; }");
    assert!(
        text.contains("`emit b` on line 1, where only a may come:\n  a b b\n      ^"),
        "{text}"
    );
}
