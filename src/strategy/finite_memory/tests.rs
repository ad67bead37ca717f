use super::*;
use crate::game::Player;
use crate::solve::formulas::by_definition::{box_of, small_games};

/// Plays against every opponent, and counts the plays.
fn win_every_play(memory: &FiniteMemory, first_promise: &[NamedBox]) -> usize {
    let (game, position, budget) = (memory.approximants.game(), &memory.position, Budget::new());
    assert_eq!(memory.levels().len(), position.rest().len());
    let rules = match position.turn(game) {
        None => {
            assert_eq!(position.outcome(game), Some(Player::Refuter));
            let mut word: Vec<_> = position.prefix().iter().copied().collect();
            word.reverse();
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
        assert_eq!(
            memory.is_some(),
            approximants.winner(&start, &budget) == Ok(Some(Player::Refuter))
        );
        plays += memory.map_or(0, |memory| win_every_play(&memory, memory.promise()));
    }
    assert!(plays > 300, "only {plays} plays");
}
