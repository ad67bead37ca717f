use super::super::by_definition::{self, small_games};
use super::*;
use crate::game::random::Shape;
use crate::solve::saturation::Saturation;

const ENGINES: [&dyn Decide; 4] = [&Naive, &Worklist, &Antichain, &Saturation];

/// Every non-terminal, the empty word, the start, and the start mirrored in front of itself.
fn questions(game: &Game) -> Vec<Vec<Symbol>> {
    let mirrored = game.start.iter().rev().chain(&game.start).copied().collect();
    let each = game.grammar.non_terminals().map(|x| vec![Symbol::NonTerminal(x)]);
    each.chain([Vec::new(), game.start.clone(), mirrored]).collect()
}

fn winners(
    engine: &dyn Decide,
    game: &Game,
    forms: &[Vec<Symbol>],
    budget: &Budget,
) -> Vec<Option<Player>> {
    let mut winners = vec![None; forms.len()];
    let report = &mut |index: usize, winner| assert_eq!(winners[index].replace(winner), None);
    let outcome = engine.decide(game, forms, budget, report);
    assert!(outcome.is_err() || !winners.contains(&None));
    winners
}

#[test]
fn every_engine_finds_the_winners_of_the_definition() {
    for approximants in small_games(150) {
        let game = approximants.game();
        let summaries = by_definition::rounds(game).pop().unwrap();
        let forms: Vec<_> = questions(game).into_iter().filter(|form| form.len() <= 2).collect();
        let expected = forms.iter().map(|form| {
            let refuter_wins =
                by_definition::meets_goal(game, &by_definition::value_of(game, form, &summaries));
            Some(if refuter_wins { Player::Refuter } else { Player::Prover })
        });
        let expected: Vec<_> = expected.collect();
        for engine in ENGINES {
            assert_eq!(winners(engine, game, &forms, &Budget::new()), expected);
        }
    }
}

#[test]
fn engines_agree_on_all_they_report_before_the_budget_runs_out() {
    let branching = Shape {
        density: 1.4,
        accepting: 0.4,
        rules: Some(3),
        slots: 2,
        chance: 0.4,
        ..Shape::paper(6, 2, 3)
    };
    let larger = (0..40).map(|seed| Game {
        goal: [Goal::Reject, Goal::Accept][seed as usize % 2],
        ..branching.generate(seed)
    });
    let (mut compared, mut open) = (0, 0);
    for game in (0..600).map(crate::game::random::tiny).chain(larger) {
        let forms = questions(&game);
        let all = ENGINES
            .map(|engine| winners(engine, &game, &forms, &Budget::new().with_steps(100_000)));
        for index in 0..forms.len() {
            let known: Vec<_> = all.iter().filter_map(|winners| winners[index]).collect();
            assert!(known.iter().all(|&winner| winner == known[0]));
            compared += known.len();
            open += ENGINES.len() - known.len();
        }
    }
    assert!(open > 0 && compared > 20 * open, "{compared} answers and {open} open");
}
