use fastrand::Rng;

use super::write::write;
use crate::budget::Budget;
use crate::certificate::claims::{ClaimList as Certificate, check};
use crate::certificate::{Verdict, Written};
use crate::format::from_ron_text;
use crate::game::edit::Edit;
use crate::game::{Game, Goal, Player, Position};
use crate::generate::random::{Shape, tiny};
use crate::solve::{Cores, Engine, Oracle, Proof, Reading, Solver, announcements, with_wildcards};
use crate::strategy::{Plan, Situations};

fn winner(game: &Game) -> Player {
    Solver::new(game).engine(Engine::Saturation).solve(&Budget::new()).winner().unwrap()
}

fn small_game(seed: u64) -> Game {
    if seed.is_multiple_of(2) { tiny(seed) } else { with_wildcards(&tiny(seed), seed) }
}

fn written(game: &Game, proof: &Proof) -> Certificate {
    from_ron_text("proof.ron", &write(game, proof, &mut Budget::new().meter()).unwrap()).unwrap()
}

/// A certificate from each lane of the lazy engine, written and read back.
fn certificates(game: &Game) -> Vec<Certificate> {
    let certify = |mut oracle: Oracle| {
        let proof = oracle.proof(&Position::start(game), &Budget::new()).unwrap();
        written(game, &proof)
    };
    Oracle::each_lane(game).map(certify).collect()
}

fn verdict(game: &Game, certificate: &Certificate) -> Verdict {
    check(game, certificate, Budget::new().meter()).unwrap()
}

fn failure(game: &Game, text: &str) -> String {
    match verdict(game, &from_ron_text("proof.ron", text).unwrap()) {
        Verdict::Holds => panic!("a false certificate verifies"),
        Verdict::Fails(flaw) => flaw,
    }
}

#[test]
fn every_true_certificate_verifies() {
    for seed in 0..400 {
        let game = small_game(seed);
        for certificate in certificates(&game) {
            assert_eq!(certificate.winner, winner(&game));
            assert_eq!(verdict(&game, &certificate), Verdict::Holds, "seed {seed}");
        }
    }
}

/// Alters, drops, repeats or reorders something.
fn tamper(certificate: &mut Certificate, rng: &mut Rng) {
    let (claims, obstacles) = (certificate.claims.len(), certificate.sets.sets.len());
    if claims == 0 {
        return;
    }
    let (at, other, id) = (rng.usize(..claims), rng.usize(..claims), rng.usize(1..=claims));
    let condition = (0..rng.usize(..3)).map(|_| rng.usize(..obstacles.max(1))).collect();
    let condition = (rng.u8(..4) > 0).then_some(condition);
    let claim = &mut certificate.claims[at];
    certificate.version = 2;
    match rng.u8(..11) {
        0 => claim.from = condition,
        1 => claim.to = condition,
        2 => claim.extends.push(id),
        3 => claim.rules.iter_mut().flat_map(|(_, cited)| cited).for_each(|cited| *cited = id),
        4 => _ = claim.rules.pop(),
        5 => claim.id = id,
        6 => _ = certificate.claims.remove(at),
        7 => certificate.claims.swap(at, other),
        8 => certificate.start.iter_mut().take(1).for_each(|cited| *cited = id),
        9 => (claim.to, claim.to_as) = (None, Some(id)),
        _ => certificate
            .sets
            .sets
            .iter_mut()
            .skip(other)
            .take(1)
            .for_each(|set| _ = set.states.pop()),
    }
}

#[test]
fn no_tampering_makes_a_false_verdict_verify() {
    let mut flaws = Vec::new();
    for seed in 0..100 {
        let (game, rng) = (small_game(seed), &mut Rng::with_seed(seed));
        let edits = game.grammar.non_terminals().map(Edit::SwapOwner);
        let edits = edits.chain(game.automaton.states().map(Edit::ToggleAccepting));
        let mut others: Vec<_> = edits.map(|edit| game.edited(&[edit]).unwrap()).collect();
        others.extend(
            [Goal::Reject, Goal::Accept, Goal::Terminate].map(|goal| Game { goal, ..game.clone() }),
        );
        let certificates = certificates(&game);
        for other in &others {
            let loser = winner(other).opponent();
            for mut certificate in certificates.clone() {
                certificate.winner = loser;
                if certificate.reading != Reading::IsOneOf {
                    let must_miss = (loser == Player::Refuter) != (other.goal == Goal::Accept);
                    let suiting = match must_miss {
                        true => [Reading::MissesOne, Reading::ContainsNone],
                        false => [Reading::MeetsAll, Reading::ContainsOne],
                    };
                    if !suiting.contains(&certificate.reading) {
                        certificate.reading = suiting[rng.usize(..2)];
                    }
                }
                for _ in 0..8 {
                    let Verdict::Fails(flaw) = verdict(other, &certificate) else {
                        panic!("seed {seed}: a false certificate verifies")
                    };
                    flaws.push(flaw);
                    tamper(&mut certificate, rng);
                }
            }
        }
    }
    // A forgery that is refused for its form alone does not test the verifier's logic.
    for reason in ["do not bear it out", "do not lead from the initial states", "does not list"] {
        let count = flaws.iter().filter(|flaw| flaw.contains(reason)).count();
        assert!(count > 100, "only {count} forgeries are refused with {reason:?}");
    }
}

#[test]
fn circular_claims_prove_nothing_for_refuter() {
    let game = Game::builder().start("X").refuter("X", ["X", "a"]).regex("a").build().unwrap();
    let claim = |winner, extra| {
        format!(
            r#"(version: 1, winner: {winner}, reading: IsOneOf, sets: [["q0"]], start: [1],
                claims: [(id: 1, symbol: "X", from: [0], to: [], {extra})])"#
        )
    };
    for extra in [r#"rules: [(["X"], [1])]"#, "extends: [1], rules: []"] {
        assert!(failure(&game, &claim("refuter", extra)).starts_with("claim 1, about \"X\""));
    }
    assert!(
        failure(&game, &claim("prover", "extends: [1], rules: []"))
            .contains("extends others itself")
    );
}

#[test]
fn no_reading_lets_extends_help_prover_skip_a_rule() {
    let game = Game::builder()
        .start("X")
        .refuter("X", ["a", "a a"])
        .refuter("Y", ["a"])
        .regex("a")
        .build()
        .unwrap();
    let forged = |sets: &str, other: &str| {
        let first = r#"(id: 1, symbol: "X", from: [0], to: [1], extends: [2], rules: [])"#;
        let claims = format!("claims: [{first}, (id: 2, from: [0], {other})]");
        failure(&game, &format!("(version: 1, winner: prover, {sets}, start: [1], {claims})"))
    };
    let states = r#"reading: MeetsAll, sets: [["q0"], ["q1"]]"#;
    let subsets = r#"reading: IsOneOf, sets: [["q0"], ["q1"]]"#;
    let unsuited = r#"reading: MissesOne, sets: [["q0"], ["q1"]]"#;
    let both_rules = r#"symbol: "X", rules: [(["a"], []), (["a", "a"], [])]"#;
    assert!(forged(unsuited, both_rules).contains("does not suit"));
    for (other, flaw) in [
        (both_rules, "may end where what follows is not won"),
        (
            r#"symbol: "X", to: [1], rules: [(["a"], [])]"#,
            "X → a a, a rule that the claim does not",
        ),
        (r#"symbol: "X", to: [1], extends: [1], rules: []"#, "extends others itself"),
        (r#"symbol: "Y", to: [1], rules: [(["a"], [])]"#, "cites no claim about it"),
    ] {
        assert!(forged(states, other).contains(flaw) && forged(subsets, other).contains(flaw));
    }
}

#[test]
fn certificates_of_version_1_stay_valid() {
    let game =
        Game::from_ron(include_str!("../../../tests/fixtures/certificates/game.ron")).unwrap();
    let prover = include_str!("../../../tests/fixtures/certificates/v1-prover.ron");
    let refuter = include_str!("../../../tests/fixtures/certificates/v1-refuter.ron");
    let from_y = game.with_start("Y").unwrap();
    assert_eq!(verdict(&game, &from_ron_text("", prover).unwrap()), Verdict::Holds);
    assert_eq!(verdict(&from_y, &from_ron_text("", refuter).unwrap()), Verdict::Holds);
    assert!(failure(&game, refuter).starts_with("the start"));
    let later = Written::read("later.ron", &prover.replace("version: 1", "version: 99"));
    assert!(later.unwrap_err().to_string().contains("has version 99"));
}

#[test]
fn certificates_verify_on_larger_automata() {
    let shape = Shape {
        density: 1.5,
        accepting: 0.4,
        rules: Some(4),
        slots: 2,
        chance: 0.4,
        ..Shape::paper(14, 3, 4)
    };
    let mut most_sets = 0;
    for seed in 0..40 {
        let game =
            Game { goal: [Goal::Reject, Goal::Accept][seed as usize % 2], ..shape.generate(seed) };
        // A long start needs more of each summary than one symbol does.
        let game = game.with_start("X0 X1 X2 X3 X0").unwrap();
        let winner = Solver::new(&game).solve(&Budget::new().with_steps(1 << 20)).winner();
        for mut oracle in winner.into_iter().flat_map(|_| Oracle::each_lane(&game)) {
            let budget = Budget::new().with_steps(1 << 21);
            let Ok(proof) = oracle.proof(&Position::start(&game), &budget) else { continue };
            most_sets = most_sets.max(proof.sets.len());
            let certificate = written(&game, &proof);
            assert_eq!(
                (Some(proof.winner), verdict(&game, &certificate)),
                (winner, Verdict::Holds),
                "seed {seed}"
            );
        }
    }
    assert!(most_sets > 50, "{most_sets}");
}

#[test]
fn the_forward_search_gives_true_strategies() {
    let mut joined = 0;
    for seed in 0..400 {
        let game = small_game(seed);
        let start = Position::start(&game);
        let proof = Oracle::forwards(&game).proof(&start, &Budget::new()).unwrap();
        let situations =
            Situations::new(&game, &proof, &start, &mut Budget::new().meter()).unwrap();
        let ends = &situations.start.exits;
        assert!(ends.keys().all(|end| game.winner_at(end) == proof.winner), "seed {seed}");
        assert!(!ends.is_empty() || proof.winner == Player::Prover, "seed {seed}");
        joined += proof.claims.iter().filter(|claim| claim.extends.len() > 1).count();
    }
    assert!(joined > 5, "{joined}");
}

#[test]
fn a_new_rule_of_the_losers_is_named() {
    let game = |rules: &[&str]| {
        Game::builder().start("X").refuter("X", rules.to_vec()).regex("(a b)*").build().unwrap()
    };
    // The new rule leaves prover the winner, but the certificate says nothing about it.
    let (old, new) = (game(&["a b X", ""]), game(&["a b X", "", "a b a b"]));
    for certificate in certificates(&old) {
        let flaw = "refuter can play X → a b a b, a rule that the claim does not list";
        assert_eq!(
            verdict(&new, &certificate),
            Verdict::Fails(format!("claim 1, about \"X\": {flaw}"))
        );
    }
}

#[test]
fn rules_that_fall_into_a_sink_are_left_out_but_can_be_played() {
    let game = announcements(40, Player::Prover).build().unwrap();
    let start = Position::start(&game);
    let proof = Oracle::forwards(&game).proof(&start, &Budget::new()).unwrap();
    assert!(proof.claims.iter().map(|claim| claim.rules.len()).sum::<usize>() < 100);
    let mut certificate = written(&game, &proof);
    assert_eq!(verdict(&game, &certificate), Verdict::Holds);

    // Refuter lies, and prover's plan goes on in the sink.
    let (plan, lied) = (Plan::new(proof).after(&game, &start, 39).unwrap(), start.after(&game, 39));
    assert!(plan.choose(&game, &lied).is_some());

    let sink = game.automaton.state("yes").unwrap();
    let rejecting = game.edited(&[Edit::ToggleAccepting(sink)]).unwrap();
    let leaking = announcements(40, Player::Prover).transition("yes", "is3", "0").build().unwrap();
    assert_ne!(verdict(&rejecting, &certificate), Verdict::Holds);
    assert_ne!(verdict(&leaking, &certificate), Verdict::Holds);
    certificate.version = 1;
    assert_ne!(verdict(&game, &certificate), Verdict::Holds);
}

#[test]
fn refuter_may_not_leave_out_a_rule_with_which_prover_stalls_in_a_sink() {
    let game = |rules: [&str; 2]| {
        Game::builder().start("X").prover("X", rules).regex("a a").build().unwrap()
    };
    let text = r#"(version: 2, winner: refuter, reading: IsOneOf, sets: [["q0"], ["q1"], []], start: [1],
        claims: [(id: 1, symbol: "X", from: [0], to: [1, 2], rules: [(["a"], [])])])"#;
    assert!(failure(&game(["a", "a a a X"]), text).contains("X → a a a X"));
}

#[test]
fn certificates_of_version_2_stay_valid() {
    let game =
        Game::from_ron(include_str!("../../../tests/fixtures/certificates/v2-game.ron")).unwrap();
    let fixtures = [
        include_str!("../../../tests/fixtures/certificates/v2-contains-one.ron"),
        include_str!("../../../tests/fixtures/certificates/v2-contains-none.ron"),
    ];
    for (text, (start, goal)) in
        fixtures.into_iter().zip([("X", Goal::Reject), ("a Y", Goal::Accept)])
    {
        let game = Game { goal, ..game.with_start(start).unwrap() };
        assert_eq!(verdict(&game, &from_ron_text("", text).unwrap()), Verdict::Holds);
        assert!(failure(&game, &text.replace("version: 2", "version: 1")).contains("version 2"));
    }
}

#[test]
fn a_set_can_be_a_change_to_an_earlier_one() {
    let (game, text) = (
        Game::bundled("running").unwrap(),
        include_str!("../../../tests/fixtures/certificates/v2-changes.ron"),
    );
    assert_eq!(verdict(&game, &from_ron_text("", text).unwrap()), Verdict::Holds);
    assert!(failure(&game, &text.replace("version: 2", "version: 1")).contains("version 2"));
    assert!(failure(&game, &text.replace("[0, \"q0\"", "[1, \"q0\"")).contains("no earlier one"));
    assert!(failure(&game, &text.replace(", \"q1\"]", "]")).contains("claim 1"));
}

#[test]
fn large_sets_that_hardly_differ_are_written_as_changes() {
    // Every lock is followed at once, and it is a misuse to end with one held.
    let (locks, name) = (0..100, |kind: &str, lock: usize| format!("{kind}{lock}"));
    let uses = locks.clone().map(|lock| format!("take{lock} Hole{lock} S"));
    let mut builder = Game::builder().start("S").goal(Goal::Accept);
    builder = builder.refuter("S", Vec::from_iter(uses.chain([String::new()])));
    for lock in locks {
        let (free, held) = (name("free", lock), name("held", lock));
        builder = (builder.prover(name("Hole", lock), [String::new(), name("drop", lock)]))
            .initial(&free)
            .accepting(&held)
            .transition(&free, name("take", lock), &held)
            .transition(&held, name("drop", lock), &free)
            .transition(&free, "_", &free)
            .transition(&held, "_", &held);
    }
    let game = std::sync::Arc::new(builder.build().unwrap());
    let mut oracle = Oracle::new(game.clone(), Cores::Two);
    let proof = oracle.proof(&Position::start(&game), &Budget::new()).unwrap();
    let certificate = written(&game, &proof);
    let written: usize = certificate.sets.sets.iter().map(|set| set.states.len()).sum();
    assert!(10 * written < proof.sets.iter().map(|set| set.len()).sum(), "{written}");
    assert_eq!(verdict(&game, &certificate), Verdict::Holds);
}
