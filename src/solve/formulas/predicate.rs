//! Goals beyond the three built in: any predicate on boxes.

use std::fmt;
use std::sync::Arc;

use super::engines::Summaries;
use super::iteration::Iteration;
use crate::algebra::{BoxId, Boxes, Dfa, Generators, Relation};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{
    Automaton, Game, Goal, Label, Letter, Player, State, StateSet, Symbol, Transition,
};

/// A *box*: the pairs of states between which the automaton has a run on some word.
///
/// Empty moves count after each letter, so the box of the empty word relates each state to itself
/// alone.
#[derive(Clone, Copy)]
pub struct StateRelation<'a> {
    automaton: &'a Automaton,
    relation: Relation<'a>,
}

impl<'a> StateRelation<'a> {
    pub(crate) fn new(automaton: &'a Automaton, relation: Relation<'a>) -> Self {
        StateRelation { automaton, relation }
    }

    /// Whether the word leads from the state named `source` to the one named `target`.
    /// A name that is no state is in no pair.
    pub fn contains(&self, source: &str, target: &str) -> bool {
        let pair = self.automaton.state(source).zip(self.automaton.state(target));
        pair.is_some_and(|(source, target)| self.relation.successors(source).any(|q| q == target))
    }

    /// Every pair, as the names of source and target.
    pub fn pairs(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        let automaton = self.automaton;
        self.relation
            .pairs()
            .map(move |(source, target)| (automaton.name(source), automaton.name(target)))
    }

    /// Whether the automaton accepts the word.
    pub fn is_accepting(&self) -> bool {
        self.relation.is_accepted_by(self.automaton)
    }
}

impl fmt::Debug for StateRelation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.pairs()).finish()
    }
}

/// Like an engine, but refuter must force a word whose box satisfies `is_goal`.
pub(crate) fn decide_by_predicate(
    game: &Game,
    forms: &[Vec<Symbol>],
    is_goal: &dyn Fn(&StateRelation) -> bool,
    budget: &Budget,
    report: &mut dyn FnMut(usize, Player),
) -> Result<(), Exhausted> {
    let automaton = &game.automaton;
    let summaries = Summaries::for_predicate(
        game,
        |relation| is_goal(&StateRelation { automaton, relation }),
        budget,
    )?;
    Iteration::new(&game.grammar, summaries, forms, report, budget.meter())?.by_components()
}

/// The same grammar with the goal `Accept`, against the minimal deterministic automaton of the
/// words whose box satisfies `is_goal`. Every engine and strategy can work on that.
pub(crate) fn box_automaton(
    game: &Game,
    is_goal: &dyn Fn(&StateRelation) -> bool,
    budget: &Budget,
) -> Result<Game, Exhausted> {
    let meter = &mut budget.meter();
    let mut boxes = Boxes::new(Arc::new(Generators::of(game)), meter)?;
    let first = [boxes.identity()];
    let step = |prefix: &[BoxId], letter, meter: &mut Meter| {
        let last = boxes.letter(Letter::new(letter), meter)?;
        Ok(vec![boxes.compose(prefix[0], last, meter)?])
    };
    let monoid = Dfa::explore(game.grammar.letters().len(), &first, step, meter)?;
    let seen = |id| StateRelation { automaton: &game.automaton, relation: boxes.relation(id) };
    let dfa = monoid.accepting(|id| is_goal(&seen(id[0]))).minimised(meter)?;
    let automaton = automaton_of(&dfa, game);
    Ok(Game { automaton, pattern: None, goal: Goal::Accept, ..game.clone() })
}

fn automaton_of(dfa: &Dfa, game: &Game) -> Automaton {
    let count = dfa.state_count();
    let names = (0..count).map(|state| format!("q{state}")).collect();
    let accepting =
        StateSet::from_iter((0..count).filter(|&state| dfa.is_accepting(state)).map(State::new));
    let transitions = (0..count).flat_map(|source| {
        game.grammar.letters().map(move |letter| Transition {
            source: State::new(source),
            label: Label::Letter(letter),
            target: State::new(dfa.next(source, letter.index())),
        })
    });
    Automaton::new(
        names,
        game.grammar.letters().len(),
        StateSet::from_iter([State::new(0)]),
        accepting,
        transitions.collect(),
    )
    .expect("there are no empty moves to follow")
}

#[cfg(test)]
mod tests {
    use super::super::Worklist;
    use super::super::by_definition::small_games;
    use super::*;
    use crate::solve::Decide;

    #[test]
    fn a_predicate_that_is_not_monotone_is_decided_directly_and_by_the_box_automaton() {
        let is_goal = |seen: &StateRelation| {
            seen.contains("q0", "q1") != (seen.pairs().count() == 2 || seen.is_accepting())
        };
        let (budget, mut wins) = (Budget::new(), 0);
        for approximants in small_games(150) {
            let game = approximants.game();
            let automaton = &game.automaton;
            let summary = approximants.formula_of(u32::MAX, &game.start, &budget).unwrap();
            let holds = summary.clauses().all(|clause| {
                clause
                    .boxes()
                    .any(|named| is_goal(&StateRelation { automaton, relation: named.relation() }))
            });
            let (forms, mut winners) = ([game.start.clone()], Vec::new());
            let report = &mut |_, winner| winners.push(winner == Player::Refuter);
            decide_by_predicate(game, &forms, &is_goal, &budget, report).unwrap();
            Worklist
                .decide(&box_automaton(game, &is_goal, &budget).unwrap(), &forms, &budget, report)
                .unwrap();
            assert_eq!(winners, [holds, holds]);
            wins += usize::from(holds);
        }
        assert!((20..130).contains(&wins), "refuter won {wins}");
    }
}
