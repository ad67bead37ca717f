use super::super::by_definition::{self, small_games};
use super::*;
use crate::game::{Definition, Grammar, NonTerminal};
use crate::generate::random::Shape;
use crate::solve::formulas::{Kleene, Reduction};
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
    for game in (0..600).map(crate::generate::random::tiny).chain(larger) {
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

/// A chain of `length` non-terminals, of which one changes in each round, against the running
/// example's automaton. One more has a rule for each link, and one has all links in one rule.
fn chain(length: usize) -> Game {
    let running = Game::bundled("running").unwrap();
    let [a, b] = ["a", "b"].map(|name| running.grammar.symbol(name).unwrap());
    let link = |index| Symbol::NonTerminal(NonTerminal::new(index));
    let mut rules = vec![vec![vec![a]]];
    rules.extend((1..length).map(|index| vec![vec![link(index - 1), [a, b][index % 2]]]));
    rules.push((0..length).map(|index| vec![link(index)]).collect());
    rules.push(vec![(0..length).map(link).collect()]);
    let names = (0..rules.len()).map(|index| format!("X{index}")).collect();
    let letters = running
        .grammar
        .letters()
        .map(|letter| running.grammar.name(Symbol::Letter(letter)).to_owned());
    let definitions = rules.into_iter().map(|rules| Definition { owner: Player::Refuter, rules });
    let grammar = Grammar::new(names, letters.collect(), definitions.collect());
    Game::new((0..length).map(link).collect(), grammar, running.automaton.clone())
}

#[test]
fn ten_times_the_grammar_and_the_form_is_at_most_fifteen_times_the_work() {
    let work = |length| {
        let (game, budgets) = (chain(length), [(); 5].map(|()| Budget::new()));
        for (engine, budget) in ENGINES.into_iter().zip(&budgets) {
            assert!(!winners(engine, &game, &questions(&game), budget).contains(&None));
        }
        let mut kleene = Kleene::new(Arc::new(game), Reduction::Exact);
        kleene.finish(&budgets[4]).unwrap();
        assert_eq!(kleene.approximants().last_round() as usize, length + 1);
        budgets.map(|budget| budget.steps())
    };
    let (small, large) = (work(500), work(5_000));
    assert!(
        small.iter().zip(large).all(|(small, large)| large <= 15 * small),
        "{small:?} {large:?}"
    );
}

#[test]
fn simulation_merges_states_that_inclusion_tells_apart() {
    let text = r#"Game(start: "X", refuter: {"X": ["a", "b"]}, language: Automaton(initial: "s", accepting: ["p", "q"],
        transitions: [("s", "a", "p"), ("s", "b", "q"), ("s", "b", "dead")]))"#;
    let game = Game::from_ron(text).unwrap();
    let (plain, (coarse, _)) =
        (Generators::of(&game), coarsest_boxes(&game, &Budget::new()).unwrap());
    let [a, b] = [0, 1].map(crate::game::Letter::new);
    assert_ne!(plain.letter(a), plain.letter(b));
    assert_eq!(coarse.letter(a), coarse.letter(b));
}
