use std::sync::Arc;

use super::lane::Freedom;
use super::{Cores, Method, Oracle};
use crate::budget::{Budget, Exhausted};
use crate::game::random::{Shape, tiny};
use crate::game::{Automaton, Game, Goal, Player, Position, StateSet, Symbol};
use crate::solve::formulas::{Kleene, Reduction};
use crate::solve::{Engine, Solver};

impl Oracle {
    /// An oracle for each method that can show this winner, with that method tried first.
    pub(crate) fn each_lane(game: &Game, winner: Player) -> impl Iterator<Item = Oracle> {
        let methods = Method::for_game(game).enumerate();
        methods.filter(move |(_, method)| method.can_show(winner)).map(|(at, _)| {
            let mut oracle = Oracle::new(Arc::new(game.clone()), Cores::One);
            oracle.lanes.swap(0, at);
            oracle
        })
    }

    /// An oracle that only runs forwards, if prover has no choice.
    pub(crate) fn forwards(game: &Game) -> Option<Oracle> {
        let oracle =
            Oracle { lanes: Vec::new(), ..Oracle::new(Arc::new(game.clone()), Cores::One) };
        (oracle.forward.is_some() && oracle.attractor.ends(&game.start)).then_some(oracle)
    }
}

/// The same game with idle states added, so that its sets take more words.
fn widened(game: &Game, count: usize) -> Game {
    let old = &game.automaton;
    let copy = |set: &StateSet| StateSet::of(count, set.iter());
    let names = (0..count).map(|state| format!("q{state}")).collect();
    let automaton = Automaton::new(
        names,
        game.grammar.letters().len(),
        copy(old.initial()),
        copy(old.accepting()),
        old.transitions().to_vec(),
    );
    Game { automaton: automaton.unwrap(), ..game.clone() }
}

#[test]
fn every_lane_and_width_gives_the_winner_and_the_level_of_the_approximants() {
    let (budget, mut compared) = (Budget::new(), 0);
    for seed in 0..400 {
        let game = tiny(seed);
        let mut kleene = Kleene::new(Arc::new(game.clone()), Reduction::Exact);
        if kleene.finish(&budget.part().with_steps(200_000)).is_err() {
            continue;
        }
        let level = kleene.approximants().winning_level(&Position::start(&game), &budget).unwrap();
        let winner = if level.is_some() { Player::Refuter } else { Player::Prover };
        let game = widened(&game, [4, 100, 200][seed as usize % 3]);
        for mut oracle in Oracle::each_lane(&game, winner) {
            let start = Position::start(&game);
            assert_eq!(oracle.winner(&start, &budget), Ok(winner), "seed {seed}");
            let earliest = oracle.earliest_proof(&start, &budget).unwrap();
            assert_eq!(earliest.map(|proof| proof.level()), level, "seed {seed}");
            compared += 1;
        }
    }
    assert!(compared > 600, "{compared}");
}

fn branching(states: usize, seed: u64) -> Game {
    let shape = Shape {
        density: 1.25,
        accepting: 0.3,
        rules: Some(3),
        slots: 2,
        chance: 0.4,
        ..Shape::paper(states, 3, 6)
    };
    Game { goal: [Goal::Reject, Goal::Accept][seed as usize % 2], ..shape.generate(seed) }
}

#[test]
fn an_interrupted_oracle_resumes_and_agrees_with_saturation() {
    let mut interruptions = 0;
    for seed in 0..40 {
        let game = branching(7, seed);
        let expected = Solver::new(&game)
            .engine(Engine::Saturation)
            .every_non_terminal()
            .solve(&Budget::new());
        let mut oracle = Oracle::new(Arc::new(game.clone()), Cores::Two);
        let forms: Vec<_> =
            game.grammar.non_terminals().map(|x| vec![Symbol::NonTerminal(x)]).collect();
        let mut winners = vec![None; forms.len()];
        for steps in (0..).map(|turn| 1000 << (turn / 4)) {
            match oracle.decide(&forms, &Budget::new().with_steps(steps), &mut |at, it| {
                winners[at] = Some(it)
            }) {
                Ok(()) => break,
                Err(exhausted) => assert_eq!(exhausted, Exhausted::Work),
            }
            interruptions += 1;
        }
        assert!(expected.non_terminals().map(|(_, winner)| winner).eq(winners), "seed {seed}");
    }
    assert!(interruptions > 10, "{interruptions}");
}

#[test]
fn running_forwards_resumes_and_answers_one_question_after_another() {
    let mut interruptions = 0;
    for seed in 0..20 {
        let mut game = branching(7, seed);
        for x in game.grammar.non_terminals() {
            game.grammar.definition_mut(x).owner = Player::Refuter;
        }
        let Some(mut oracle) = Oracle::forwards(&game) else { continue };
        let mut plain = Oracle::new(Arc::new(game.clone()), Cores::One);
        let (mut position, rng) = (Position::start(&game), &mut fastrand::Rng::with_seed(seed));
        for _ in 0..8 {
            let cut_short = oracle.winner(&position, &Budget::new().with_steps(1000));
            interruptions += usize::from(cut_short.is_err());
            let winner = oracle.winner(&position, &Budget::new());
            assert_eq!(winner, plain.winner(&position, &Budget::new()), "seed {seed}");
            match position.moves(&game).len() {
                0 => break,
                count => position = position.after(&game, rng.usize(..count)),
            }
        }
    }
    assert!(interruptions > 5, "{interruptions}");
}

/// The steps it takes to decide every non-terminal of a chain, and a form that names them all.
fn steps_for_chain(length: usize) -> u64 {
    let form: Vec<_> = (0..length).map(|at| format!("A{at}")).collect();
    let mut builder =
        Game::builder().start(form.join(" ")).regex("(a b | b a)*").refuter("A0", ["a b"]);
    for at in 1..length {
        let rules = [format!("a A{} b", at - 1), format!("A{} b a", at / 2)];
        builder = builder.non_terminal([Player::Refuter, Player::Prover][at % 2], &form[at], rules);
    }
    let budget = Budget::new();
    let solution = Solver::new(&builder.build().unwrap())
        .engine(Engine::Lazy)
        .every_non_terminal()
        .solve(&budget);
    assert_eq!(solution.exhausted(), None);
    budget.steps()
}

#[test]
fn work_is_linear_in_grammar_and_form() {
    assert!(steps_for_chain(3000) <= 15 * steps_for_chain(300));
}

#[test]
fn a_spent_budget_keeps_the_winners_that_are_known() {
    let game = Game::builder()
        .start("X")
        .refuter("X", ["a"])
        .prover("Y", ["Y"])
        .regex("a")
        .build()
        .unwrap();
    let cancelled = Budget::new();
    cancelled.cancel();
    let long = Game { start: vec![game.start[0]; 10_000], ..game };
    let solution = Solver::new(&long).every_non_terminal().solve(&cancelled);
    assert_eq!(solution.exhausted(), Some(Exhausted::Cancelled));
    assert_eq!((solution.winner(), solution.winner_from("Y")), (None, Some(Player::Prover)));
}

#[test]
fn inclusion_in_a_deterministic_automaton_is_quick_although_targets_explode() {
    // Two permutations of 60 states and their inverses: the suffixes give every half of the states.
    let mut builder =
        Game::builder().start("S").refuter("S", ["r S R", "t S T", "S S", ""]).initial("0");
    for state in 0..60 {
        let swapped = if state < 2 { 1 - state } else { state };
        for (letter, inverse, next) in [("r", "R", (state + 1) % 60), ("t", "T", swapped)] {
            let (state, next) = (state.to_string(), next.to_string());
            builder = builder.transition(&state, letter, &next).transition(next, inverse, state);
        }
        builder = builder.accepting((state * state % 59).to_string());
    }
    let solution = Solver::new(&builder.build().unwrap()).solve(&Budget::new().with_steps(1 << 20));
    assert_eq!(solution.winner(), Some(Player::Prover));
}

#[test]
fn the_focused_lane_alone_decides_for_either_player() {
    let mut wins = [0, 0];
    for seed in 0..60 {
        let game = branching(7, seed).with_start("Y0 X0 Y1").unwrap();
        let expected = Solver::new(&game).engine(Engine::Saturation).solve(&Budget::new()).winner();
        let mut oracle = Oracle::new(Arc::new(game.clone()), Cores::One);
        oracle.lanes.retain(|lane| lane.method().prover == Freedom::AsPlayed);
        let start = Position::start(&game);
        let proof = oracle.proof(&start, &Budget::new()).unwrap();
        assert_eq!(Some(proof.winner), expected, "seed {seed}");
        wins[proof.winner as usize] += usize::from(oracle.attractor().ends(&game.start));
    }
    assert!(wins.iter().all(|&count| count >= 3), "{wins:?}");
}
