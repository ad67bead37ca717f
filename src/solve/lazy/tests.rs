use std::sync::Arc;

use super::families::Representation::{Bitmaps, Blockers, Obstacles};
use super::lanes::LaneKind::{self, Forward, Guided, Table};
use super::{Cores, Oracle};
use crate::budget::{Budget, Exhausted};
use crate::format::GameBuilder;
use crate::game::{Automaton, Game, Goal, Player, Position, State, StateSet, Symbol, Transition};
use crate::generate::random::{Shape, tiny};
use crate::solve::formulas::{Kleene, Reduction};
use crate::solve::{Engine, Solver};

const LANES: [LaneKind; 5] = [Table(Obstacles), Table(Blockers), Table(Bitmaps), Guided, Forward];

impl Oracle {
    fn alone(game: &Game, lane: LaneKind) -> Oracle {
        Oracle::with_lanes(&[(lane, 1)], Arc::new(game.clone()), Cores::One)
    }

    /// For each lane, an oracle that has no other.
    pub(crate) fn each_lane(game: &Game) -> impl Iterator<Item = Oracle> {
        LANES.into_iter().map(|lane| Oracle::alone(game, lane))
    }

    pub(crate) fn forwards(game: &Game) -> Oracle {
        Oracle::alone(game, Forward)
    }
}

/// The same game with `stride - 1` idle states before each of its own, so that those lie in
/// different words of a set.
fn spread(game: &Game, stride: usize) -> Game {
    let (old, count) = (&game.automaton, stride * game.automaton.state_count());
    let moved = |state: State| State::new(stride * (state.index() + 1) - 1);
    let copy = |set: &StateSet| set.iter().map(moved).collect();
    let transitions = old.transitions().iter().map(|&Transition { source, label, target }| {
        Transition { source: moved(source), label, target: moved(target) }
    });
    let names = (0..count).map(|state| format!("q{state}")).collect();
    let (initial, accepting) = (copy(old.initial()), copy(old.accepting()));
    let automaton =
        Automaton::new(names, old.letter_count(), initial, accepting, transitions.collect());
    Game { automaton: automaton.unwrap(), ..game.clone() }
}

/// The same game with a wildcard in place of some transitions' letters, and a sink or two.
pub(crate) fn with_wildcards(game: &Game, seed: u64) -> Game {
    let (old, rng) = (&game.automaton, &mut fastrand::Rng::with_seed(seed));
    let (sink, label) = (State::new(rng.usize(..=old.state_count())), crate::game::Label::Others);
    let mut transitions =
        Vec::from_iter(old.transitions().iter().copied().filter(|it| it.source != sink));
    transitions.iter_mut().filter(|_| rng.u8(..4) == 0).for_each(|it| it.label = label);
    transitions.extend(old.states().find(|&q| q == sink).map(|q| Transition {
        source: q,
        label,
        target: q,
    }));
    Game { automaton: old.with(old.accepting().clone(), transitions).unwrap(), ..game.clone() }
}

#[test]
fn every_lane_and_width_gives_the_winner_and_the_round_of_the_approximants() {
    let (budget, mut compared) = (Budget::new(), 0);
    for seed in 0..400 {
        let game = if seed % 2 == 0 { tiny(seed) } else { with_wildcards(&tiny(seed), seed) };
        let mut kleene = Kleene::new(Arc::new(game.clone()), Reduction::Exact);
        if kleene.finish(&budget.part().with_steps(200_000)).is_err() {
            continue;
        }
        let round = kleene.approximants().winning_round(&Position::start(&game), &budget).unwrap();
        let winner = if round.is_some() { Player::Refuter } else { Player::Prover };
        let game = spread(&game, [1, 32, 70][seed as usize % 3]);
        for mut oracle in Oracle::each_lane(&game) {
            let start = Position::start(&game);
            assert_eq!(oracle.winner(&start, &budget), Ok(winner), "seed {seed}");
            let earliest = oracle.earliest_proof(&start, &budget).unwrap();
            assert_eq!(earliest.map(|proof| proof.level()), round, "seed {seed}");
            compared += 1;
        }
    }
    assert!(compared > 1500, "{compared}");
}

fn branching(states: usize, per_player: usize, seed: u64) -> Game {
    let shape = Shape {
        density: 1.25,
        accepting: 0.3,
        rules: Some(3),
        slots: 2,
        chance: 0.4,
        ..Shape::paper(states, 3, per_player)
    };
    Game { goal: [Goal::Reject, Goal::Accept][seed as usize % 2], ..shape.generate(seed) }
}

#[test]
fn every_interrupted_lane_resumes_and_agrees_with_saturation() {
    let mut interruptions = [0; LANES.len()];
    for seed in 0..40 {
        let game = branching(7, 6, seed);
        let expected = Solver::new(&game)
            .engine(Engine::Saturation)
            .every_non_terminal()
            .solve(&Budget::new());
        let forms: Vec<_> =
            game.grammar.non_terminals().map(|x| vec![Symbol::NonTerminal(x)]).collect();
        for (mut oracle, interruptions) in Oracle::each_lane(&game).zip(&mut interruptions) {
            let mut winners = vec![None; forms.len()];
            for steps in (0..).map(|turn| 1000 << (turn / 2)) {
                let report = &mut |at, winner| winners[at] = Some(winner);
                match oracle.decide(&forms, &Budget::new().with_steps(steps), report) {
                    Ok(()) => break,
                    Err(exhausted) => assert_eq!(exhausted, Exhausted::Work),
                }
                *interruptions += 1;
            }
            assert!(expected.non_terminals().map(|(_, winner)| winner).eq(winners), "seed {seed}");
        }
    }
    assert!(interruptions.iter().all(|&count| count > 5), "{interruptions:?}");
}

#[test]
fn every_lane_answers_one_position_after_another() {
    for seed in 0..30 {
        let game = branching(6, 4, seed).with_start("Y0 X0 Y1").unwrap();
        let mut oracles = Vec::from_iter(Oracle::each_lane(&game));
        let (mut position, rng) = (Position::start(&game), &mut fastrand::Rng::with_seed(seed));
        while !position.rest().is_empty() && position.len() < 12 && rng.u8(..12) > 0 {
            let from_here = Game { start: position.form(), ..game.clone() };
            let expected = Solver::new(&from_here).engine(Engine::Saturation).solve(&Budget::new());
            for oracle in &mut oracles {
                assert_eq!(
                    oracle.winner(&position, &Budget::new()).ok(),
                    expected.winner(),
                    "seed {seed}"
                );
            }
            position = position.after(&game, rng.usize(..position.moves(&game).len()));
        }
    }
}

#[test]
fn two_threads_give_the_same_proof_every_time() {
    // Equal shares and a game that takes a while, so that either thread may be done first.
    let lanes = [(Table(Obstacles), 1), (Table(Blockers), 1), (Guided, 1), (Forward, 1)];
    let mut threaded = 0;
    for seed in 0..60 {
        let game = Arc::new(branching(16, 6, seed).with_start("X0 X1 X2 X3 X0").unwrap());
        let (start, oracle) =
            (Position::start(&game), || Oracle::with_lanes(&lanes, game.clone(), Cores::Two));
        let Ok(winner) = oracle().winner(&start, &Budget::new().with_steps(1 << 21)) else {
            continue;
        };
        let mut deciding = oracle();
        deciding
            .decide(std::slice::from_ref(&game.start), &Budget::new(), &mut |_, it| {
                assert_eq!(it, winner)
            })
            .unwrap();
        if deciding.has_used_two_cores() {
            let prove =
                |mut oracle: Oracle| format!("{:?}", oracle.proof(&start, &Budget::new()).unwrap());
            let first = prove(deciding);
            assert!((0..3).all(|_| prove(oracle()) == first), "seed {seed}");
            threaded += 1;
        }
    }
    assert!(threaded >= 3, "{threaded}");
}

/// The steps that it takes to find that `winner` wins.
fn steps(game: GameBuilder, winner: Player) -> u64 {
    let (game, budget) = (game.build().unwrap(), Budget::new().with_steps(1 << 27));
    assert_eq!(Solver::new(&game).engine(Engine::Lazy).solve(&budget).winner(), Some(winner));
    budget.steps()
}

/// A chain of non-terminals, and a form that names them all.
fn chain(length: usize) -> GameBuilder {
    let form: Vec<_> = (0..length).map(|at| format!("A{at}")).collect();
    let first = Game::builder().start(form.join(" ")).regex("(a b | b a)*").refuter("A0", ["a b"]);
    (1..length).fold(first, |game, at| {
        let rules = [format!("a A{} b", at - 1), format!("A{} b a", at / 2)];
        game.non_terminal([Player::Refuter, Player::Prover][at % 2], &form[at], rules)
    })
}

#[test]
fn work_is_linear_in_grammar_and_form() {
    let steps = |length| {
        let (game, budget) = (chain(length).build().unwrap(), Budget::new());
        let solution = Solver::new(&game).engine(Engine::Lazy).every_non_terminal().solve(&budget);
        assert_eq!(solution.exhausted(), None);
        budget.steps()
    };
    assert!(steps(3000) <= 15 * steps(300));
}

/// The letters `up` and `down` move a counter, which accepts until it leaves `0..=top`.
fn counting(top: usize) -> GameBuilder {
    (0..top).fold(Game::builder().initial("0").accepting("0"), |game, at| {
        let (low, high) = (at.to_string(), (at + 1).to_string());
        game.transition(&low, "up", &high).transition(&high, "down", &low).accepting(high)
    })
}

#[test]
fn work_is_linear_in_a_deterministic_automaton() {
    let long_play = |top| counting(top).start("X down").refuter("X", ["up X", "up X X", "up"]);
    let deep_calls = |top| {
        let game = counting(top).start("X").refuter("X", ["up H", "up up H X X", "up up up H X H"]);
        game.prover("H", ["down down", "down", ""])
    };
    let kept_low =
        |top| counting(top).start("X").refuter("X", ["", "up H X X"]).prover("H", ["", "down"]);
    let families: [(&dyn Fn(usize) -> GameBuilder, _); 3] = [
        (&long_play, Player::Refuter),
        (&deep_calls, Player::Refuter),
        (&kept_low, Player::Prover),
    ];
    for (family, winner) in families {
        let [small, large] = [300, 3000].map(|top| steps(family(top), winner));
        assert!(large <= 15 * small, "{small} {large}");
    }
}

/// Refuter must say in which of `count` states the automaton is, and any lie is accepted. Whoever
/// owns `Last` decides the game.
pub(crate) fn announcements(count: usize, last: Player) -> GameBuilder {
    let rules =
        (0..count).map(|at| format!("is{at} {}", if at + 1 < count { "Say" } else { "Last" }));
    let game =
        Game::builder().start("Say").initial("0").accepting("yes").transition("yes", "_", "yes");
    let game = (0..count).fold(game.refuter("Say", rules), |game, at| {
        let (state, next) = (at.to_string(), (at + 1).to_string());
        game.transition(&state, format!("is{at}"), next).transition(state, "_", "yes")
    });
    game.non_terminal(last, "Last", ["", "is0"]).transition(count.to_string(), "is0", "yes")
}

#[test]
fn work_at_a_state_is_not_linear_in_rules_that_fall_into_a_sink() {
    for winner in [Player::Refuter, Player::Prover] {
        let [small, large] = [300, 3000].map(|count| steps(announcements(count, winner), winner));
        assert!(large <= 15 * small, "{small} {large}");
    }
}

#[test]
fn blockers_decide_a_game_that_has_exponentially_many_obstacles() {
    // Prover must never write `b` twice 40 letters apart.
    let game = Game::builder()
        .start("S")
        .refuter("S", ["P S P", "P S S", "a a"])
        .prover("P", ["a b", "b a"]);
    let game =
        game.regex(format!("(a | b)* b {} b (a | b)*", "(a | b) ".repeat(39))).goal(Goal::Accept);
    assert!(steps(game, Player::Prover) < 1 << 26);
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
    let mut game =
        Game::builder().start("S").refuter("S", ["r S R", "t S T", "S S", ""]).initial("0");
    for state in 0..60 {
        let swapped = if state < 2 { 1 - state } else { state };
        for (letter, inverse, next) in [("r", "R", (state + 1) % 60), ("t", "T", swapped)] {
            let (state, next) = (state.to_string(), next.to_string());
            game = game.transition(&state, letter, &next).transition(next, inverse, state);
        }
        game = game.accepting((state * state % 59).to_string());
    }
    assert!(steps(game, Player::Prover) < 1 << 20);
}
