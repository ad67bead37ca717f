use std::collections::HashSet;
use std::sync::Arc;

use super::{Explanation, Node};
use crate::analysis::cut::Cut;
use crate::analysis::witness::{Choice, choices_by_claim, choices_in};
use crate::analysis::{Analysis, Scope};
use crate::board::{RulesBoard, Turn};
use crate::budget::Budget;
use crate::game::edit::Edit;
use crate::game::{Game, Letter, Player, Position, Symbol};
use crate::generate::random::tiny;
use crate::solve::formulas::by_definition::{box_of, small_games};
use crate::solve::{Cores, Engine, Oracle, Solver};
use crate::strategy::{Distance, Situations, judge};

fn analyst(game: &Game) -> (Analysis, Turn) {
    let board = RulesBoard::of(game.clone());
    (Analysis::new(board.clone()), board.start(&Budget::new()).unwrap())
}

fn explain(game: &Game) -> Explanation {
    let (mut analyst, start) = analyst(game);
    super::explain(&mut analyst, &start, Scope::FirstFew, &Budget::new()).unwrap()
}

fn winner(game: &Game) -> Player {
    Solver::new(game).engine(Engine::Saturation).solve(&Budget::new()).winner().unwrap()
}

fn below(explanation: &Explanation, node: &Node, depth: usize) -> Vec<Node> {
    let children = if depth == 0 { Vec::new() } else { explanation.children(node) };
    children
        .into_iter()
        .flat_map(|child| [vec![child.clone()], below(explanation, &child, depth - 1)].concat())
        .collect()
}

#[test]
fn every_position_in_an_explanation_is_the_winners() {
    let mut words = 0;
    for seed in 0..120 {
        let game = tiny(seed);
        let (explanation, (mut analyst, _)) = (explain(&game), analyst(&game));
        assert_eq!(explanation.winner, winner(&game));
        let nodes = explanation.roots().into_iter().flat_map(|root| below(&explanation, &root, 3));
        for position in nodes.filter_map(|node| node.position) {
            assert_eq!(
                analyst.strategist().unwrap().oracle.winner(&position, &Budget::new()),
                Ok(explanation.winner),
                "seed {seed}"
            );
            if position.rest().is_empty() {
                assert_eq!(
                    judge::meets_goal(&game, &position.form()),
                    explanation.winner == Player::Refuter
                );
                words += 1;
            }
        }
    }
    assert!(words > 100);
}

#[test]
fn the_flipping_edits_are_exactly_those_that_change_the_winner() {
    for seed in 0..120 {
        let game = tiny(seed);
        let (grammar, automaton) = (&game.grammar, &game.automaton);
        let rules = grammar
            .non_terminals()
            .flat_map(|x| (0..grammar.rules(x).len()).map(move |at| Edit::DropRule(x, at)));
        let all = rules
            .chain(grammar.non_terminals().map(Edit::SwapOwner))
            .chain(automaton.states().map(Edit::ToggleAccepting))
            .chain((0..automaton.transitions().len()).map(Edit::DropTransition));
        let expected: HashSet<_> =
            all.filter(|&edit| winner(&game.edited(&[edit]).unwrap()) != winner(&game)).collect();
        let (mut analyst, start) = analyst(&game);
        let flips = analyst.flips(&start, Scope::All, &Budget::new()).unwrap();
        assert_eq!(
            (
                HashSet::from_iter(flips.edits.iter().filter_map(|it| it.of_rules())),
                flips.undecided
            ),
            (expected, 0),
            "seed {seed}"
        );
    }
}

#[test]
fn the_needed_rules_are_enough_and_none_can_go() {
    for seed in 0..200 {
        let game = tiny(seed);
        let (mut analyst, start) = analyst(&game);
        let needed = analyst.needed_rules(&start, &Budget::new()).unwrap().unwrap();
        assert!(needed.is_minimal);
        let mut off = Vec::new();
        for x in game.grammar.non_terminals().filter(|&x| needed.rules.iter().any(|&(y, _)| y == x))
        {
            let unneeded =
                (0..game.grammar.rules(x).len()).filter(|&at| !needed.rules.contains(&(x, at)));
            off.extend(unneeded.map(|at| Edit::DropRule(x, at)));
        }
        assert_eq!(winner(&game.edited(&off).unwrap()), winner(&game), "seed {seed}");
        for &(x, rule) in &needed.rules {
            if let Ok(fewer) = game.edited(&[&off[..], &[Edit::DropRule(x, rule)]].concat()) {
                assert_ne!(winner(&fewer), winner(&game), "seed {seed}");
            }
        }
    }
}

#[test]
fn provers_three_ways_to_win_are_told_apart() {
    let reason = |rules: [&str; 2]| {
        let game = Game::builder()
            .start("X")
            .prover("X", rules)
            .terminal("b")
            .regex("a+")
            .build()
            .unwrap();
        explain(&game).overview().opening()[1].clone()
    };
    assert!(reason(["a", "a a"]).starts_with("No choice matters"));
    assert!(reason(["b", "b X"]).starts_with("She can keep X from ever becoming"));
    assert!(reason(["b", "a"]).contains("only ever ends in a word that matches `a+`"));
}

#[test]
fn what_never_ends_is_told_once_whatever_the_states() {
    let game = Game::builder()
        .start("X")
        .refuter("X", ["a X", "Z Y b"])
        .prover("Y", ["b", "a Y"])
        .refuter("Z", ["a", "b"])
        .regex("a{5} b")
        .build()
        .unwrap();
    let explanation = explain(&game);
    let rows = explanation.children(&explanation.proof.as_ref().unwrap().table());
    let texts: Vec<_> = rows.iter().map(|row| &row.text).collect();
    let expected = [
        "The position: X as in #1; it never ends.",
        "#1 prover can keep X from ending, whatever the states.",
        "#2 prover can keep Y from ending, whatever the states.",
    ];
    assert_eq!(texts, expected);
    let rules = explanation.children(&rows[2]);
    assert_eq!(rules[0].text, "prover plays Y → a Y: Y as in #2; it never ends.");
}

#[test]
fn a_leaf_shows_where_the_word_goes_wrong() {
    let game = Game::bundled("running").unwrap().with_start("a b Y").unwrap();
    let explanation = explain(&game);
    let texts: Vec<_> = explanation
        .children(&explanation.proof.as_ref().unwrap().plays())
        .into_iter()
        .map(|node| node.text)
        .collect();
    let expected = [
        "1. Y → b X is forced, giving a b b X",
        "2. refuter plays X → ε, giving a b b",
        "The word a b b is rejected: the automaton cannot read letter 3, b.",
        "The run: {q0} ─a→ {q1} ─b→ {q0} ─b→ {}",
    ];
    assert_eq!(texts, expected);
}

#[test]
fn an_exponential_win_is_told_in_few_claims() {
    let explanation = explain(&Game::bundled("doubling").unwrap());
    assert!(explanation.distance.as_ref().unwrap().moves.bits() > 64);
    assert!(explanation.children(&explanation.proof.as_ref().unwrap().table()).len() < 300);
}

#[test]
fn why_not_gives_the_winners_answer() {
    let game = Game::builder()
        .start("X")
        .refuter("X", ["a Y"])
        .prover("Y", ["a", "b"])
        .regex("a b")
        .build()
        .unwrap();
    let (mut analyst, start) = analyst(&game);
    let answer = super::why_not(&mut analyst, &start, 0, &Budget::new()).unwrap();
    assert_eq!(
        answer[..2],
        ["X → a Y does not help: prover still wins.", "Then prover answers Y → b."]
    );
    let locks = Game::bundled("locks-bug").unwrap();
    let (mut other, main) = self::analyst(&locks);
    let answer = super::why_not(&mut other, &main, 0, &Budget::new()).unwrap();
    assert_eq!(answer[1], "Then refuter goes on with Visit → Enter Update.");
    let answer =
        super::why_not(&mut analyst, &start.after(0, &Budget::new()).unwrap(), 0, &Budget::new())
            .unwrap();
    assert_eq!(answer[0], "Y → a throws the win away: refuter wins.");
}

#[test]
fn the_planted_bug_is_the_first_edit_listed() {
    let game = Game::bundled("locks-bug").unwrap();
    let (mut analyst, start) = analyst(&game);
    let flips = analyst.flips(&start, Scope::All, &Budget::new()).unwrap();
    assert_eq!(analyst.board().describe_edit(&flips.edits[0]), "switch off Recover → log");
}

/// Whether `form` derives `word`, by a search that shares nothing with the explanation.
fn derives(game: &Game, form: &[Symbol], word: &[Letter]) -> bool {
    let mut spans = HashSet::new();
    let ends = |spans: &HashSet<_>, form: &[Symbol], from: usize| {
        form.iter().fold(HashSet::from([from]), |starts, &symbol| {
            let pairs = starts.into_iter().flat_map(|at| (at..=word.len()).map(move |to| (at, to)));
            let reads = |&(at, to): &(usize, usize)| match symbol {
                Symbol::Letter(letter) => word[at..to] == [letter],
                Symbol::NonTerminal(x) => spans.contains(&(x, at, to)),
            };
            pairs.filter(reads).map(|(_, to)| to).collect()
        })
    };
    loop {
        let known = spans.len();
        for x in game.grammar.non_terminals() {
            for (rule, at) in
                game.grammar.rules(x).iter().flat_map(|it| (0..=word.len()).map(move |at| (it, at)))
            {
                spans.extend(ends(&spans, rule, at).into_iter().map(|to| (x, at, to)));
            }
        }
        if spans.len() == known {
            return ends(&spans, form, 0).contains(&word.len());
        }
    }
}

#[test]
fn the_counterexample_is_derivable_and_the_distance_the_least() {
    let mut words = 0;
    for seed in 0..200 {
        let mut game = tiny(seed);
        for x in game.grammar.non_terminals().filter(|_| seed % 2 == 0) {
            game.grammar.definition_mut(x).owner = Player::Refuter;
        }
        let explanation = explain(&game);
        assert!(explanation.overview().lines(120).len() <= 60, "seed {seed}");
        assert_eq!(explanation.word.is_some(), winner(&game) == Player::Refuter);
        let Some(word) = &explanation.word else { continue };
        let letters: Vec<_> = word.iter().copied().map(Symbol::Letter).collect();
        assert!(
            judge::meets_goal(&game, &letters) && derives(&game, &game.start, word),
            "seed {seed}"
        );
        if let Some(moves) = judge::moves_to_win(&game, &game.start, 7) {
            assert_eq!(explanation.distance, Some(Distance { moves: moves.into(), exact: true }));
        }
        words += 1;
    }
    assert!(words > 50);
}

#[test]
fn every_box_is_shown_by_a_word_that_is_derivable_where_it_stands() {
    let budget = Budget::new();
    for approximants in small_games(60) {
        let (game, last) = (approximants.game(), approximants.last_round());
        let cut = Cut::new(&approximants, &Position::start(game), 4, &budget).unwrap();
        let of_start =
            [approximants.formula_of(last, &game.start, &budget).unwrap(), cut.root().formula];
        let shown =
            approximants.changes().map(|(_, x, formula)| (vec![Symbol::NonTerminal(x)], formula));
        for (form, formula) in shown.chain(of_start.map(|formula| (game.start.clone(), formula))) {
            for named in formula.boxes() {
                assert!(named.has_word() && derives(game, &form, &Vec::from_iter(named.letters())));
                assert_eq!(box_of(game, named.letters()), named.pairs().collect());
            }
        }
    }
}

#[test]
fn where_the_situations_are_too_many_the_claims_still_give_all_of_provers_choices() {
    let mut compared = 0;
    for game in (0..300).map(tiny).chain(["files", "qbf"].map(|it| Game::bundled(it).unwrap())) {
        let (budget, start) = (Budget::new(), Position::start(&game));
        let proof = Oracle::new(Arc::new(game.clone()), Cores::One).proof(&start, &budget).unwrap();
        if proof.winner == Player::Prover {
            let meter = &mut budget.meter();
            let situations = Situations::new(&game, &proof, &start, meter).unwrap();
            let by_claim = choices_by_claim(&game, &proof, &start, meter).unwrap();
            for choice in choices_in(&game, &situations).iter().filter(|it| !it.ends.is_empty()) {
                let key = |it: &Choice| (it.symbol, it.states.clone(), it.rule);
                assert!(by_claim.iter().any(|it| key(it) == key(choice)));
                compared += 1;
            }
        }
    }
    assert!(compared > 20);
}
