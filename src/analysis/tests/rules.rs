use num_bigint::BigUint;

use crate::analysis::Analysis;
use crate::board::{RulesBoard, Turn};
use crate::budget::Budget;
use crate::game::{Game, Goal, NonTerminal, Player, Symbol};
use crate::generate::random::{Shape, tiny};
use crate::library::Play;
use crate::strategy::{Distance, Memory, StrategyKind, judge};

fn of_rules(game: &Game) -> (Analysis, Turn) {
    let board = RulesBoard::of(game.clone());
    (Analysis::new(board.clone()), board.start(&Budget::new()).unwrap())
}

/// Plays the winner's strategy against every opponent, and returns the longest play.
struct Tournament {
    analysis: Analysis,
    kind: StrategyKind,
    winner: Player,
}

impl Tournament {
    /// Prover's plays are followed this deep; refuter's to their end, which must come by then.
    const PROVERS_DEPTH: usize = 6;
    const REFUTERS_DEPTH: usize = 200;

    fn longest_play(&mut self, turn: &Turn, memory: Option<&Memory>) -> usize {
        let ((game, position), budget) = (turn.form().unwrap(), Budget::new());
        let Some((player, next)) = judge::moves(game, &position.form()) else {
            assert_eq!(judge::meets_goal(game, &position.form()), self.winner == Player::Refuter);
            return turn.ply();
        };
        if self.winner == Player::Prover && turn.ply() == Self::PROVERS_DEPTH {
            return turn.ply();
        }
        assert!(turn.ply() < Self::REFUTERS_DEPTH, "refuter does not end the play");
        let advice = self.analysis.advise(self.kind, turn, memory, &budget).unwrap();
        assert_eq!(advice.winner(), self.winner);
        let is_free = player != self.winner;
        let rules = (0..next.len()).filter(|&rule| is_free || Some(rule) == advice.option());
        let lengths = rules.map(|rule| {
            let after = turn.after(rule, &budget).unwrap();
            assert_eq!(after.form().unwrap().1.form(), next[rule]);
            self.longest_play(&after, Some(&advice.memory))
        });
        lengths.max().unwrap()
    }
}

#[test]
fn every_strategy_beats_every_opponent() {
    let mut wins = [0, 0];
    for seed in 0..300 {
        let game = tiny(seed);
        let shortest = judge::moves_to_win(&game, &game.start, 6);
        for kind in StrategyKind::ALL {
            let (mut analysis, start) = of_rules(&game);
            let distance = analysis.distance_after(&start, None, &Budget::new()).unwrap();
            let winner = if distance.is_some() { Player::Refuter } else { Player::Prover };
            let longest = Tournament { analysis, kind, winner }.longest_play(&start, None);
            wins[winner as usize] += 1;
            let Some(Distance { moves, exact }) = distance else {
                assert_eq!(shortest, None, "seed {seed}");
                break;
            };
            assert!(exact && moves <= longest.into(), "seed {seed}");
            assert_eq!(shortest, usize::try_from(&moves).ok().filter(|&it| it <= 6), "seed {seed}");
            assert!(kind != StrategyKind::Shortest || moves == longest.into(), "seed {seed}");
        }
    }
    assert!(wins.iter().all(|&count| count > 50), "{wins:?}");
}

fn rules_played(game: &Game, kind: StrategyKind) -> Vec<usize> {
    let mut play = Play::new(game, kind);
    std::iter::from_fn(|| play.strategy_move(&Budget::new()).unwrap())
        .map(|made| made.rule)
        .take(50)
        .collect()
}

#[test]
fn no_strategy_procrastinates() {
    let game = Game::bundled("procrastinator").unwrap();
    for kind in StrategyKind::ALL {
        assert_eq!(rules_played(&game, kind).len(), 4, "{kind}");
    }
}

#[test]
fn the_shortest_strategy_is_not_misled_by_a_cycle_searched_with_moves_to_spare() {
    let game = Game::builder()
        .start("P")
        .prover("P", ["B B B", "N", "M"])
        .refuter("N", ["M", "b"])
        .refuter("M", ["N"])
        .refuter("B", ["b"])
        .regex("b b")
        .build()
        .unwrap();
    let (mut play, budget) = (Play::new(&game, StrategyKind::Shortest), Budget::new());
    assert_eq!(play.winner(&budget), Ok(Player::Refuter));
    play.make_move(2).unwrap();
    let reason = play.strategy_move(&budget).unwrap().unwrap().reason;
    assert_eq!(reason, "M → N wins in 2 moves, and no rule wins sooner.");
}

#[test]
fn a_win_longer_than_64_bits_is_measured_exactly_and_played_at_once() {
    let mut builder = Game::builder().start("A70").refuter("A0", ["a"]).regex("(a a a)*");
    for at in 1..=70 {
        builder = builder.refuter(format!("A{at}"), [format!("A{0} A{0}", at - 1)]);
    }
    let game = builder.build().unwrap();
    let (mut analysis, start) = of_rules(&game);
    let distance = analysis.distance_after(&start, None, &Budget::new());
    assert_eq!(distance, Ok(Some(Distance { moves: (BigUint::ONE << 71) - 1_u8, exact: true })));
    assert_eq!(distance.unwrap().unwrap().to_string(), "about 2.4·10^21");
    for kind in StrategyKind::ALL {
        assert_eq!(rules_played(&game, kind).len(), 50);
    }
}

#[test]
fn a_lost_player_holds_out_and_takes_the_win_when_it_is_given() {
    let game = Game::builder()
        .start("P R")
        .prover("P", ["a", "Long"])
        .refuter("Long", ["a"])
        .refuter("R", ["a", "Q"])
        .prover("Q", ["b", "a"])
        .regex("a b")
        .build()
        .unwrap();
    let (mut play, budget) = (Play::new(&game, StrategyKind::FiniteMemory), Budget::new());
    assert_eq!(play.winner(&budget), Ok(Player::Refuter));
    assert_eq!(play.strategy_move(&budget).unwrap().unwrap().rule, 1);
    play.make_move(0).unwrap();
    play.make_move(1).unwrap();
    assert_eq!(play.winner(&budget), Ok(Player::Prover));
    play.strategy_move(&budget).unwrap();
    assert_eq!(play.form(), ["a", "b"]);
    assert!(play.make_move(0).is_err());
}

#[test]
fn the_finite_memory_refuter_hands_over_where_formulas_are_out_of_reach() {
    // Refuter's win lies twelve rounds deep, and the other non-terminals explode long before.
    let shape =
        Shape { density: 1.25, rules: Some(6), slots: 2, chance: 0.4, ..Shape::paper(32, 3, 14) };
    let mut game = shape.generate(0);
    let symbol = |at| Symbol::NonTerminal(NonTerminal::new(at));
    for at in 16..28 {
        let rules = vec![Vec::from_iter((at < 27).then(|| symbol(at + 1))); 2];
        game.grammar.definition_mut(NonTerminal::new(at)).rules = rules;
    }
    let game = Game { start: vec![symbol(16)], goal: Goal::Terminate, ..game };
    let ((mut analysis, mut turn), kind) = (of_rules(&game), StrategyKind::FiniteMemory);
    let mut advice = analysis.advise(kind, &turn, None, &Budget::new()).unwrap();
    assert_eq!((advice.memory.out_of_reach(), advice.winner()), (Some(kind), Player::Refuter));
    while let Some(option) = advice.option() {
        turn = turn.after(option, &Budget::new()).unwrap();
        advice = analysis.advise(kind, &turn, Some(&advice.memory), &Budget::new()).unwrap();
    }
    assert!(judge::meets_goal(&game, &turn.form().unwrap().1.form()));
}
