use fastrand::Rng;

use super::{Certificate, Verdict, check, write};
use crate::budget::Budget;
use crate::format::from_ron_text;
use crate::game::edit::Edit;
use crate::game::random::{Shape, tiny};
use crate::game::{Game, Goal, Player, Position};
use crate::solve::{Engine, Oracle, Proof, Reading, Solver};
use crate::strategy::Situations;

fn winner(game: &Game) -> Player {
    Solver::new(game).engine(Engine::Saturation).solve(&Budget::new()).winner().unwrap()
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
    Oracle::each_lane(game, winner(game)).map(certify).collect()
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
    for seed in 0..300 {
        let game = tiny(seed);
        for certificate in certificates(&game) {
            assert_eq!(certificate.winner, winner(&game));
            assert_eq!(verdict(&game, &certificate), Verdict::Holds, "seed {seed}");
        }
    }
}

/// Alters, drops, repeats or reorders something.
fn tamper(certificate: &mut Certificate, rng: &mut Rng) {
    let (claims, obstacles) = (certificate.claims.len(), certificate.sets.len());
    if claims == 0 {
        return;
    }
    let (at, other, id) = (rng.usize(..claims), rng.usize(..claims), rng.usize(1..=claims));
    let condition = (0..rng.usize(..3)).map(|_| rng.usize(..obstacles.max(1))).collect();
    let condition = (rng.u8(..4) > 0).then_some(condition);
    let claim = &mut certificate.claims[at];
    match rng.u8(..10) {
        0 => claim.from = condition,
        1 => claim.to = condition,
        2 => claim.extends.push(id),
        3 => claim.rules.iter_mut().flat_map(|(_, cited)| cited).for_each(|cited| *cited = id),
        4 => _ = claim.rules.pop(),
        5 => claim.id = id,
        6 => _ = certificate.claims.remove(at),
        7 => certificate.claims.swap(at, other),
        8 => certificate.start.iter_mut().take(1).for_each(|cited| *cited = id),
        _ => certificate.sets.iter_mut().skip(other).take(1).for_each(|set| _ = set.pop()),
    }
}

#[test]
fn no_tampering_makes_a_false_verdict_verify() {
    let mut refused = 0;
    for seed in 0..150 {
        let (game, rng) = (tiny(seed), &mut Rng::with_seed(seed));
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
                    certificate.reading =
                        if must_miss { Reading::MissesOne } else { Reading::MeetsAll };
                }
                for _ in 0..8 {
                    assert_ne!(verdict(other, &certificate), Verdict::Holds, "seed {seed}");
                    tamper(&mut certificate, rng);
                    refused += 1;
                }
            }
        }
    }
    assert!(refused > 10_000);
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
        (r#"symbol: "X", to: [1], rules: [(["a"], [])]"#, "do not bear it out"),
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
    let later =
        from_ron_text::<Certificate>("later.ron", &prover.replace("version: 1", "version: 2"));
    assert!(later.unwrap_err().to_string().contains("has version 2"));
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
        for mut oracle in winner.into_iter().flat_map(|winner| Oracle::each_lane(&game, winner)) {
            let proof = oracle.proof(&Position::start(&game), &Budget::new()).unwrap();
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
fn running_forwards_gives_true_certificates_and_strategies() {
    let mut joined = 0;
    for seed in 0..400 {
        let mut game = tiny(seed);
        game.grammar
            .non_terminals()
            .for_each(|x| game.grammar.definition_mut(x).owner = Player::Refuter);
        let Some(mut oracle) = Oracle::forwards(&game) else { continue };
        let start = Position::start(&game);
        let proof = oracle.proof(&start, &Budget::new()).unwrap();
        let certificate = written(&game, &proof);
        assert_eq!(
            (proof.winner, verdict(&game, &certificate)),
            (winner(&game), Verdict::Holds),
            "seed {seed}"
        );
        let situations =
            Situations::new(&game, &proof, &start, &mut Budget::new().meter()).unwrap();
        let ends = &situations.start.exits;
        assert!(
            !ends.is_empty() && ends.keys().all(|end| game.winner_at(end) == proof.winner),
            "seed {seed}"
        );
        joined += proof.claims.iter().filter(|claim| claim.extends.len() > 1).count();
    }
    assert!(joined > 5, "{joined}");
}
