//! The definitions taken literally, on plain sets, to judge the real code by.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Approximants, Kleene, Reduction};
use crate::algebra::Formula;
use crate::budget::Budget;
use crate::game::{Game, Letter, Player, Position, State, Symbol};
use crate::generate::random;

pub(crate) type Pairs = BTreeSet<(State, State)>;
pub(crate) type Clauses = BTreeSet<BTreeSet<Pairs>>;

/// Seeded games whose formulas are small enough for these definitions, with their approximants.
pub(crate) fn small_games(count: usize) -> impl Iterator<Item = Approximants> {
    let solved = (0..).filter_map(|seed| {
        let mut kleene = Kleene::new(Arc::new(random::tiny(seed)), Reduction::Exact);
        kleene.finish(&Budget::new().with_steps(30_000)).ok()?;
        Some(kleene.approximants())
    });
    solved.take(count)
}

pub(crate) fn solved(game: Game) -> Approximants {
    let mut kleene = Kleene::new(Arc::new(game), Reduction::Exact);
    kleene.finish(&Budget::new()).unwrap();
    kleene.approximants()
}

/// Who wins by approximants that have reached the fixed point.
pub(crate) fn winner(approximants: &Approximants, position: &Position) -> Player {
    approximants
        .winning_round(position, &Budget::new())
        .unwrap()
        .map_or(Player::Prover, |_| Player::Refuter)
}

pub(crate) fn clauses_of(formula: &Formula) -> Clauses {
    formula
        .clauses()
        .map(|clause| clause.boxes().map(|named| named.pairs().collect()).collect())
        .collect()
}

pub(crate) fn box_of(game: &Game, word: impl IntoIterator<Item = Letter>) -> Pairs {
    let identity = game.automaton.states().map(|q| (q, q)).collect();
    word.into_iter().fold(identity, |pairs: Pairs, letter| {
        pairs
            .iter()
            .flat_map(|&(p, q)| game.automaton.successors(q, letter).map(move |r| (p, r)))
            .collect()
    })
}

pub(crate) fn falsity() -> Clauses {
    [BTreeSet::new()].into()
}

pub(crate) fn atom(pairs: Pairs) -> Clauses {
    [[pairs].into()].into()
}

fn minimal(clauses: Clauses) -> Clauses {
    clauses.iter().filter(|&k| !clauses.iter().any(|h| h != k && h.is_subset(k))).cloned().collect()
}

/// The disjunction of refuter's options, or the conjunction of prover's.
pub(crate) fn choice(owner: Player, options: impl Iterator<Item = Clauses>) -> Clauses {
    match owner {
        Player::Prover => minimal(options.flatten().collect()),
        Player::Refuter => options.fold(falsity(), |f, g| {
            minimal(f.iter().flat_map(|k| g.iter().map(move |h| k | h)).collect())
        }),
    }
}

fn compose(f: &Clauses, g: &Clauses) -> Clauses {
    let product = |left: &Pairs, right: &Pairs| -> Pairs {
        let through =
            |&(p, q)| right.iter().filter(move |pair| pair.0 == q).map(move |pair| (p, pair.1));
        left.iter().flat_map(through).collect()
    };
    let prefixed =
        |left| g.iter().map(|h| h.iter().map(|right| product(left, right)).collect()).collect();
    choice(Player::Prover, f.iter().map(|k| choice(Player::Refuter, k.iter().map(prefixed))))
}

/// The formula of `form`, given one for each non-terminal.
pub(crate) fn value_of(game: &Game, form: &[Symbol], values: &[Clauses]) -> Clauses {
    form.iter().fold(atom(box_of(game, [])), |product, &symbol| match symbol {
        Symbol::Letter(letter) => compose(&product, &atom(box_of(game, [letter]))),
        Symbol::NonTerminal(x) => compose(&product, &values[x.index()]),
    })
}

/// Round 0 up to the fixed point.
pub(crate) fn rounds(game: &Game) -> Vec<Vec<Clauses>> {
    let grammar = &game.grammar;
    let next = |values: &Vec<Clauses>| {
        let equation = |x| {
            choice(
                grammar.owner(x),
                grammar.rules(x).iter().map(|rule| value_of(game, rule, values)),
            )
        };
        Some(grammar.non_terminals().map(equation).collect::<Vec<_>>())
            .filter(|next| next != values)
    };
    std::iter::successors(Some(vec![falsity(); grammar.non_terminals().len()]), next).collect()
}

pub(crate) fn meets_goal(game: &Game, formula: &Clauses) -> bool {
    let accepts =
        |&(p, q): &_| game.automaton.start().contains(p) && game.automaton.accepting().contains(q);
    let is_goal = |pairs: &Pairs| game.goal.winner(pairs.iter().any(accepts)) == Player::Refuter;
    formula.iter().all(|clause| clause.iter().any(is_goal))
}
