use super::*;
use crate::game::{Game, Player};
use crate::solve::formulas::by_definition::{box_of, small_games, solved, winner};

/// Plays against every opponent, and counts the plays.
fn win_every_play(memory: &FiniteMemory, first_promise: &[NamedBox]) -> usize {
    let (game, position, budget) = (memory.approximants.game(), &memory.position, Budget::new());
    assert_eq!(memory.deadlines().len(), position.rest().len());
    let rules = match position.turn(game) {
        None => {
            assert_eq!(position.outcome(game), Some(Player::Refuter));
            let word = position.prefix_word();
            assert!(
                first_promise
                    .iter()
                    .any(|named| box_of(game, word.clone()) == named.pairs().collect())
            );
            return 1;
        }
        Some(Player::Prover) => (0..position.moves(game).len()).collect(),
        Some(Player::Refuter) => {
            let choice = memory.choose(&budget).unwrap().unwrap();
            for (rule, &keeps) in choice.keeps_promise.iter().enumerate() {
                assert_eq!(memory.after(rule, &budget).unwrap().is_some(), keeps);
            }
            vec![choice.rule]
        }
    };
    rules
        .iter()
        .map(|&rule| win_every_play(&memory.after(rule, &budget).unwrap().unwrap(), first_promise))
        .sum()
}

#[test]
fn it_keeps_its_promise_against_every_opponent() {
    let (budget, mut plays) = (Budget::new(), 0);
    for approximants in small_games(400) {
        let start = Position::start(approximants.game());
        let memory = FiniteMemory::start(&approximants, &start, &budget).unwrap();
        assert_eq!(memory.is_some(), winner(&approximants, &start) == Player::Refuter);
        plays += memory.map_or(0, |memory| win_every_play(&memory, memory.promise()));
    }
    assert!(plays > 300, "only {plays} plays");
}

fn started(game: Game) -> FiniteMemory {
    let start = Position::start(&game);
    FiniteMemory::start(&solved(game), &start, &Budget::new()).unwrap().unwrap()
}

/// The strategy's move, also at prover's turn, and the memory after it.
fn advance(memory: &FiniteMemory) -> (Choice, FiniteMemory) {
    let choice = memory.choose(&Budget::new()).unwrap().unwrap();
    let next = memory.after(choice.rule, &Budget::new()).unwrap().unwrap();
    (choice, next)
}

fn levels(memory: &FiniteMemory) -> Vec<u32> {
    memory.deadlines().iter().copied().collect()
}

#[test]
fn the_procrastinator_does_not_put_off_her_win() {
    let mut memory = started(Game::bundled("procrastinator").unwrap());
    let expected = [
        (vec![3], "X → Y X keeps that promise as the deadline falls to 2; X → c would not."),
        (vec![2, 1], "Y → Z keeps that promise as the deadline falls to 1; Y → ε would not."),
        (vec![1, 1], "Z → b keeps that promise as the deadline falls to 0, and is the only rule."),
        (vec![1], "X → c keeps that promise as the deadline falls to 0; X → Y X would not."),
    ];
    for (remembered, reason) in expected {
        assert_eq!(levels(&memory), remembered);
        let (choice, next) = advance(&memory);
        assert_eq!(
            choice.reason,
            format!(
                "The word will have the box [∅]: the automaton cannot read it to its end. {reason}"
            )
        );
        memory = next;
    }
    assert_eq!(memory.choose(&Budget::new()), Ok(None));
}

#[test]
fn a_play_of_exponential_length_needs_only_a_level_for_each_symbol() {
    let mut memory = started(Game::bundled("doubling").unwrap());
    let top = levels(&memory)[0];
    for _ in 0..200 {
        memory = advance(&memory).1;
        assert!(memory.deadlines().len() <= top as usize && levels(&memory).is_sorted());
    }
}

#[test]
fn a_form_of_30_000_symbols_does_not_overflow_the_stack() {
    let game = Game::bundled("procrastinator").unwrap();
    let start = vec![game.grammar.symbol("Z").unwrap(); 30_000];
    assert_eq!(advance(&started(Game { start, ..game })).1.deadlines().len(), 29_999);
}
