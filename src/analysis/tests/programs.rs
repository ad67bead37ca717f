use std::collections::BTreeSet;

use crate::analysis::{Analysis, Scope};
use crate::board::Turn;
use crate::budget::Budget;
use crate::format::source::Source;
use crate::game::{Game, Player};
use crate::library::Play;
use crate::open::{self, bundled};
use crate::program::tests::interpreter::refuters_distance;
use crate::program::tests::sketch::Sketch;
use crate::strategy::StrategyKind;

pub(super) fn start(text: &str) -> (Analysis, Turn) {
    let opened =
        open::read_board(Source::new("test.cfp", text), &Default::default(), &Budget::new());
    let board = opened.unwrap().game;
    (Analysis::new(board.clone()), board.start(&Budget::new()).unwrap())
}

/// The last turn of a play of at most `most` moves. `defence` overrules the advice to the loser.
pub(super) fn played(
    analysis: &mut Analysis,
    (kind, most): (StrategyKind, usize),
    mut turn: Turn,
    mut defence: impl FnMut(&Turn) -> Option<usize>,
) -> Turn {
    let (budget, mut memory) = (Budget::new(), None);
    let winner = analysis.winner(&turn, &budget).unwrap();
    while let Some(player) = turn.player().filter(|_| turn.ply() < most) {
        let option = (player != winner).then(|| defence(&turn)).flatten().unwrap_or_else(|| {
            let advice = analysis.advise(kind, &turn, memory.as_ref(), &budget).unwrap();
            memory = Some(advice.memory.clone());
            advice.option().unwrap()
        });
        turn = turn.after(option, &budget).unwrap();
    }
    turn
}

#[test]
fn distances_are_the_interpreters_and_every_strategy_keeps_its_win() {
    let (budget, mut measured) = (Budget::new(), 0);
    for seed in 5000..5200 {
        let (sketch, mut rng) = (Sketch::new(seed), fastrand::Rng::with_seed(seed));
        let Some(expected) = refuters_distance(&sketch) else { continue };
        let (mut analysis, start) = start(&sketch.text());
        let verdict = analysis.verdict(&start, &budget).unwrap();
        assert_eq!(verdict.winner == Player::Refuter, expected.is_some(), "seed {seed}");
        if let Some(choices) = expected {
            assert_eq!(verdict.to_string(), format!("refuter wins in {choices}"), "seed {seed}");
            measured += usize::from(choices > 1);
        }
        for kind in StrategyKind::ALL {
            let most =
                expected.map_or(12, |it| if kind == StrategyKind::Pushdown { 9999 } else { it });
            let at_random = |turn: &Turn| Some(rng.usize(..turn.option_count()));
            let last = played(&mut analysis, (kind, most), start.clone(), at_random);
            assert_eq!(analysis.winner(&last, &budget), Ok(verdict.winner), "seed {seed}");
            assert!(last.outcome().is_some() || expected.is_none(), "seed {seed}, {kind}");
        }
    }
    assert!(measured > 15, "{measured}");
}

#[test]
fn refuter_wins_by_her_proof_where_the_end_is_out_of_sight() {
    let (mut analysis, start) = start(
        "var count: 0..=599 = 0;
        fn f() { refuter { count = 0; } or { count = count + 1; } }
        fn main() { while true { f(); } }",
    );
    let distance = analysis.verdict(&start, &Budget::new()).unwrap().distance.unwrap();
    let last = played(&mut analysis, (StrategyKind::Shortest, 9999), start, |_| None);
    assert_eq!(last.outcome(), Some(Player::Refuter));
    assert!(last.ply() >= 600 && distance.moves >= last.ply().into());
}

#[test]
fn flips_are_the_edits_that_change_the_winner() {
    let (mut analysis, start) =
        start("const N = 2;\nfn main() {\nrefuter x: 0..=N;\nassert x < 2;\nprover { } or { }\n}");
    let flips = analysis.flips(&start, Scope::All, &Budget::new()).unwrap();
    let described = Vec::from_iter(flips.edits.iter().map(|it| analysis.board().describe_edit(it)));
    assert_eq!(described, ["set N to 1", "give the choice of `x` on line 3 to prover"]);
}

#[test]
fn a_losing_refuter_leads_prover_to_every_hole() {
    let (mut analysis, start) = start(bundled::source("cleanup").unwrap());
    let last = played(&mut analysis, (StrategyKind::Shortest, 200), start, |_| None);
    let holes = last.earlier().filter(|(turn, _)| turn.player() == Some(Player::Prover));
    assert_eq!(BTreeSet::from_iter(holes.map(|(turn, _)| turn.place())).len(), 4);
}

#[test]
fn a_blind_hole_is_played_from_its_list_and_passed_if_it_has_one_option() {
    let text = "fn main() { prover one: 0..=1 using () where one == 1; refuter x: 0..=2;
        prover y: 0..=2 using () where y >= one - 1; assert y >= x; }";
    let (mut analysis, first) = start(text);
    for x in 0..3 {
        let last = played(&mut analysis, (StrategyKind::Shortest, 9), first.clone(), |_| Some(x));
        let (hole, option) = last.earlier().next().unwrap();
        assert_eq!(
            (last.ply(), hole.label(option), last.outcome()),
            (2, "y = 2".into(), Some(Player::Prover))
        );
    }
    let (mut analysis, _) = start(&text.replace("y >= x", "y == x"));
    assert_eq!(analysis.start_winner(&Budget::new()), Ok(Player::Refuter));
}

#[test]
fn the_region_and_the_rounds_of_a_take_away_game_are_the_known_ones() {
    let (mut analysis, start) = start(
        "var left: 0..=9 = 9;
        fn main() { while true {
            refuter r: 1..=2; if r >= left { assert false; } left = left - r;
            prover p: 1..=2; if p >= left { return; } left = left - p;
        } }",
    );
    let positions = analysis.positions(&start, 100, &Budget::new()).unwrap();
    let told = |all: &Vec<usize>| {
        BTreeSet::from_iter(all.iter().map(|&at| positions.all[at].turn.summary()))
    };
    let left = |all: &[u8]| BTreeSet::from_iter(all.iter().map(|it| format!("left = {it}")));
    let place = &positions.by_place()["main:3"];
    assert!(positions.is_complete);
    assert_eq!(told(&place.won[Player::Prover as usize]), left(&[3, 6, 9]));
    let rounds = Vec::from_iter(place.rounds.iter().map(|(&round, all)| (round, told(all))));
    assert_eq!(rounds, [(1, left(&[1, 2])), (3, left(&[4, 5])), (5, left(&[7]))]);
}

#[test]
fn the_librarys_counterexample_has_the_programs_own_events_and_options() {
    let text =
        "language \"a b\"; fn main() { emit a; refuter k: 0..=2; if k == 2 { emit a; } emit b; }";
    let (reader, budget) = (crate::Reader::new(), Budget::new());
    let game: Game = reader.read("test.cfp", text, &budget).unwrap().into_game();
    let counterexample = game.counterexample(&budget).unwrap().unwrap();
    assert_eq!(
        (counterexample.word(), counterexample.moves()),
        (&["a", "a", "b"].map(String::from)[..], &[2][..])
    );
    let mut play = Play::new(&game, StrategyKind::Pushdown);
    assert_eq!(play.moves(), [["k = 0"], ["k = 1"], ["k = 2"]]);
    play.make_move(2).unwrap();
    assert_eq!((play.form(), play.turn()), (vec!["a", "a", "b"], None));
}
