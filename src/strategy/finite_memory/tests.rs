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
            let Some((rule, Reason::KeepsPromise { breaking, .. })) =
                memory.choose(&budget).unwrap()
            else {
                panic!("refuter has no move that keeps her promise")
            };
            for rule in 0..position.moves(game).len() {
                assert_eq!(
                    memory.after(rule, &budget).unwrap().is_none(),
                    breaking.contains(&rule)
                );
            }
            vec![rule]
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
fn advance(memory: &FiniteMemory) -> ((usize, Reason), FiniteMemory) {
    let choice = memory.choose(&Budget::new()).unwrap().unwrap();
    let next = memory.after(choice.0, &Budget::new()).unwrap().unwrap();
    (choice, next)
}

fn levels(memory: &FiniteMemory) -> Vec<u32> {
    memory.deadlines().iter().copied().collect()
}

#[test]
fn the_procrastinator_does_not_put_off_her_win() {
    let mut memory = started(Game::bundled("procrastinator").unwrap());
    let expected = [
        (vec![3], "X → Y X", 2, 1),
        (vec![2, 1], "Y → Z", 1, 1),
        (vec![1, 1], "Z → b", 0, 0),
        (vec![1], "X → c", 0, 1),
    ];
    for (remembered, played, falls_to, others_that_break) in expected {
        assert_eq!(levels(&memory), remembered);
        let ((rule, reason), next) = advance(&memory);
        let x = memory.position.leftmost().unwrap();
        assert_eq!(memory.approximants.game().spell_rule(x, rule), played);
        let Reason::KeepsPromise { deadline, breaking, .. } = reason else { panic!("{reason:?}") };
        assert_eq!((deadline, breaking.len()), (falls_to, others_that_break));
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
