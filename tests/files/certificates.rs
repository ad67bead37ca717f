//! Certificates of version 3: strategies, for goals and for large programs.

use super::Desk;

const GAME: &str = include_str!("../fixtures/certificates/v3-game.ron");
const WITH_GROUPS: &str = include_str!("../fixtures/certificates/v3-groups.ron");
const PROGRAM: &str = include_str!("../fixtures/certificates/v3-program.cfp");
const WITH_CLAIMS: &str = include_str!("../fixtures/certificates/v3-claims.ron");

/// The exit status, and all that was said.
fn verify(name: &str, game: &str, certificate: &str) -> (i32, String) {
    let desk = Desk::new().with(name, game).with("proof.ron", certificate);
    let run = desk.run(&["verify", name, "proof.ron"]);
    (run.status, run.out + &run.err)
}

#[test]
fn certificates_of_version_3_stay_valid() {
    assert_eq!(verify("game.ron", GAME, WITH_GROUPS).0, 0);
    assert_eq!(verify("game.cfp", PROGRAM, WITH_CLAIMS).0, 0);
    let moved = PROGRAM.replace("var turn", "// A comment.\nvar unused: 0..=9 = 3;\nvar turn");
    assert_eq!(verify("game.cfp", &moved, WITH_CLAIMS).0, 0);
}

#[test]
fn a_strategy_that_loses_or_does_not_fit_is_refused() {
    for (game, certificate, status, cause) in [
        (GAME.replace("X !end_square", "X !end_round"), WITH_GROUPS.to_owned(), 1, "wins a play"),
        (GAME.replace("Ltl(\"", "Ltl(\"G F square & "), WITH_GROUPS.to_owned(), 1, "endless play"),
        (
            GAME.replace("\"\", \"Pair\"", "\"\", \"Pair\", \"Close\""),
            WITH_GROUPS.to_owned(),
            1,
            "does not fit",
        ),
        (
            GAME.to_owned(),
            WITH_GROUPS.replace("winner: prover", "winner: refuter"),
            1,
            "not a proof",
        ),
        (GAME.to_owned(), WITH_GROUPS.replace("start: 1", "start: 99"), 2, "step 99"),
        (GAME.to_owned(), WITH_GROUPS.replace("stack: [3]", "stack: [99]"), 2, "table 99"),
        (GAME.to_owned(), WITH_GROUPS.replace("version: 3", "version: 99"), 2, "has version 99"),
    ] {
        let (got, said) = verify("game.ron", &game, &certificate);
        assert!(got == status && said.contains(cause), "{cause}: exit {got}, {said}");
    }
}

#[test]
fn a_proof_without_the_goal_is_no_proof_with_it() {
    let desk = Desk::new();
    for name in ["running", "eggs"] {
        desk.run(&["certify", name, "-o", "proof.ron"]).output();
        let run = desk.run(&["verify", name, "proof.ron", "--ensure", "G !ended"]);
        assert!(run.status == 1 && run.out.contains("says nothing of `ensure`"), "{}", run.out);
    }
}
