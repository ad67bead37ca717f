//! Blind holes against programs in which prover first writes their tables, and forged certificates.

use std::sync::Arc;

use fastrand::Rng;

use super::{blind, refutation};
use crate::arena::Arena;
use crate::budget::Budget;
use crate::certificate::{BlindProof, Case, Verdict, Written};
use crate::format::source::Source;
use crate::game::Player;
use crate::program::{self, Attempt, ChoiceId, Program};
use crate::solve::InArena;

fn read(text: &str) -> Arc<Program> {
    Arc::new(
        program::read(Source::new("p.cfp", text), &[])
            .unwrap_or_else(|it| panic!("{it}\n{text}"))
            .0,
    )
}

fn winner(text: &str) -> Player {
    InArena::OnDemand.decide_program(&read(text), &Budget::new()).unwrap()
}

/// A recursive program whose holes must avoid what refuter did: with blind holes, with their tables
/// written first, and with holes that see everything.
fn triplets(seed: u64) -> [String; 3] {
    let rng = &mut Rng::with_seed(seed);
    let mut body = |hole: &str| {
        let mut pick = |all: &[&'static str]| all[rng.usize(..all.len())];
        let mut lines = [
            format!(
                "refuter {{ }} or {{ {0} = ({0} + {1}) % 3; }}",
                pick(&["g", "h"]),
                pick(&["1", "2"])
            ),
            pick(&[
                "refuter { } or { f(); }",
                "g = 0;",
                "assume h != 1;",
                "prover { } or { h = g; }",
                "emit a;",
            ])
            .to_owned(),
            format!(
                "<{hole}> assert {hole} != ({} + {}) % 3;",
                pick(&["g", "h"]),
                pick(&["g", "1", "2"])
            ),
        ];
        rng.shuffle(&mut lines);
        lines.join(" ")
    };
    let (main, inner) = (body("x"), body("y"));
    let goal = ["", "", "ensure \"G F {g == 0} | F ended\";"][rng.usize(..3)];
    let text = format!(
        "var g: 0..=2 = 0; var h: 0..=2 = 1; {goal}\nfn body() {{ {main} f(); }}\nfn f() {{ {inner} }}\n"
    );
    let (mut blind, mut written, mut sighted, mut prelude) =
        (text.clone(), text.clone(), text, String::new());
    for name in ["x", "y"] {
        let (seen, filter) = (
            ["", "g", "h"][rng.usize(..3)],
            ["true", "# != h"][rng.usize(..4) / 3].replace('#', name),
        );
        let (mark, index) = (format!("<{name}>"), if seen.is_empty() { "0" } else { seen });
        blind =
            blind.replace(&mark, &format!("prover {name}: 0..=2 using ({seen}) where {filter};"));
        sighted = sighted.replace(&mark, &format!("prover {name}: 0..=2 where {filter};"));
        written = written
            .replace(&mark, &format!("let {name}: 0..=2 = of_{name}[{index}]; assert {filter};"));
        written += &format!("var of_{name}: [0..=2; 3] = 0;\n");
        prelude += &format!(
            "for i in 0..{} {{ prover of_{name}[i]; }} ",
            if seen.is_empty() { 1 } else { 3 }
        );
    }
    let main = |prelude: &str| format!("fn main() {{ {prelude}body(); }}");
    [blind + &main(""), written + &main(&prelude), sighted + &main("")]
}

#[test]
fn the_winner_is_that_of_tables_written_first_and_has_a_certificate() {
    let (budget, mut counts) = (Budget::new(), [0; 3]);
    for seed in 0..40 {
        let [text, written, sighted] = triplets(seed);
        let (program, expected) = (read(&text), winner(&written));
        assert_eq!(winner(&text), expected, "seed {seed}:\n{text}");
        let arena = Arena::of_program(program.clone());
        let is_refuted =
            matches!(refutation::search(&arena, &budget).unwrap(), refutation::Outcome::Refuted(_));
        assert_eq!(is_refuted, expected == Player::Refuter, "seed {seed}:\n{text}");
        let stored = blind::proof(&program, &budget).unwrap().to_ron(&mut budget.meter()).unwrap();
        let Written::Blind(proof) = Written::read("proof", &stored).unwrap() else {
            panic!("{stored}")
        };
        assert_eq!(
            (proof.winner(), proof.check(&arena, &budget)),
            (expected, Ok(Verdict::Holds)),
            "seed {seed}"
        );
        counts[usize::from(expected == Player::Refuter)
            + usize::from(winner(&sighted) != expected)] += 1;
    }
    assert!(
        counts[0] >= 5 && counts[2] >= 3,
        "prover's wins, refuter's, and those owed to blindness: {counts:?}"
    );
}

const GUESS: &str = "fn main() { refuter a: 0..=2; prover b: 0..=2 using (a / 2); assert a == b; }";

#[test]
fn a_tree_that_lacks_a_case_or_is_about_other_holes_is_no_proof() {
    let (program, budget) = (read(GUESS), Budget::new());
    let BlindProof::Tree(cases) = blind::proof(&program, &budget).unwrap() else {
        panic!("refuter wins")
    };
    let holds = |cases: Vec<Case>, text: &str| {
        BlindProof::Tree(cases).check(&Arena::of_program(read(text)), &budget) == Ok(Verdict::Holds)
    };
    assert!(holds(cases.clone(), GUESS));
    for lacking in 0..cases.len() {
        assert!(
            !holds([&cases[..lacking], &cases[lacking + 1..]].concat(), GUESS),
            "case {lacking}"
        );
    }
    assert!(!holds([&cases[..1], &cases].concat(), GUESS));
    assert!(!holds(cases, &GUESS.replace("a / 2", "a")));
}

#[test]
fn tables_prove_nothing_of_a_hole_that_sees_less() {
    let budget = Budget::new();
    let proof = blind::proof(&read(&GUESS.replace("a / 2", "a")), &budget).unwrap();
    assert_eq!(proof.winner(), Player::Prover);
    assert_ne!(proof.check(&Arena::of_program(read(GUESS)), &budget), Ok(Verdict::Holds));
}

#[test]
fn an_attempt_binds_the_hole_and_may_read_only_its_list() {
    let program =
        read("fn main() { refuter a: 0..=3; prover b: 0..=3 using (a / 2); assert a / 2 == b; }");
    let hole = ChoiceId::new(1);
    let winner_of = |attempt: Attempt| {
        program.check_attempt(&attempt)?;
        let [(at, added)] = &program.attempt_changes(&[&attempt])[..] else {
            panic!("one `where` is added")
        };
        Ok::<_, String>(winner(
            &[&program.text()[..at.start], added, &program.text()[at.end..]].concat(),
        ))
    };
    let expression = |text: &str| Attempt::Expression(hole, text.to_owned());
    assert_eq!(winner_of(expression("(a / 2)")), Ok(Player::Prover));
    assert_eq!(winner_of(expression("(a / 2) + 1")), Ok(Player::Refuter));
    assert!(winner_of(expression("a - a / 2")).is_err_and(|it| it.contains("cannot see `a`")));
    assert_eq!(winner_of(Attempt::Entry(hole, vec![1], 1)), Ok(Player::Prover));
    assert_eq!(winner_of(Attempt::Entry(hole, vec![1], 0)), Ok(Player::Refuter));
}
