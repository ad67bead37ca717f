//! Kleene iteration, driven by the caller one round at a time.

use std::sync::Arc;

use super::approximants::{Approximants, Reduction};
use super::equations::{Agenda, Equations};
use crate::algebra::{Algebra, Workbench};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::Game;

/// Keeps every round, in time and memory that are linear in what changes.
pub(crate) struct Kleene {
    approximants: Approximants,
    /// Built by the first step, and freed at the fixed point.
    work: Option<Work>,
}

struct Work {
    bench: Workbench,
    equations: Equations<Algebra>,
    agenda: Agenda,
}

impl Work {
    fn new(approximants: &Approximants, meter: &mut Meter) -> Result<Self, Exhausted> {
        let grammar = &approximants.game().grammar;
        let unknowns: Vec<_> = grammar.non_terminals().collect();
        let mut bench = approximants.workbench(meter)?;
        let equations = Equations::new(grammar, &unknowns, &mut bench.algebra, meter)?;
        Ok(Work { bench, equations, agenda: Agenda::new(grammar, &unknowns) })
    }
}

impl Kleene {
    /// Starts with round 0, in which everything is `false`.
    pub(crate) fn new(game: Arc<Game>, reduction: Reduction) -> Self {
        Kleene { approximants: Approximants::round_zero(game, reduction), work: None }
    }

    /// Adds a round, or finds that the last one is the fixed point and returns `true`. After an
    /// error it can be called again, and repeats only the one operation that was cut short.
    pub(crate) fn step(&mut self, budget: &Budget) -> Result<bool, Exhausted> {
        if self.approximants.is_complete() {
            return Ok(true);
        }
        budget.check()?;
        let meter = &mut budget.meter();
        let Work { bench, equations, agenda } = match &mut self.work {
            Some(work) => work,
            none => none.insert(Work::new(&self.approximants, meter)?),
        };
        let changes = equations.next_round(agenda, &mut bench.algebra, meter)?;
        if changes.is_empty() {
            self.approximants.complete();
            self.work = None;
            return Ok(true);
        }
        let earlier = |y| self.approximants.formula(u32::MAX, y);
        let export = |&(x, value)| Ok((x, bench.export_approximant(value, x, earlier, meter)?));
        let round = changes.iter().map(export).collect::<Result<_, _>>()?;
        self.approximants.add_round(round);
        equations.enter_round(&changes, agenda);
        Ok(false)
    }

    /// Steps until the fixed point.
    pub(crate) fn finish(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        while !self.step(budget)? {}
        Ok(())
    }

    /// The rounds so far. This takes constant time, and later steps do not change the result.
    pub(crate) fn approximants(&self) -> Approximants {
        self.approximants.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::super::by_definition::{self, box_of, clauses_of, small_games, solved};
    use super::*;
    use crate::game::Goal;
    use crate::game::{NonTerminal, Position};

    fn summaries(approximants: &Approximants) -> Vec<String> {
        let non_terminals = approximants.game().grammar.non_terminals();
        non_terminals.map(|x| approximants.formula(u32::MAX, x).to_string()).collect()
    }

    #[test]
    fn the_running_example_has_the_papers_solution() {
        assert_eq!(summaries(&solved(Game::bundled("running").unwrap())), ["[ε] ∨ [a b]", "[b]"]);
    }

    #[test]
    fn reduction_keeps_the_boxes_that_are_best_for_the_goal() {
        let reduced = |goal| {
            let game = Game { goal, ..Game::bundled("running").unwrap() };
            let mut kleene = Kleene::new(Arc::new(game), Reduction::Subsumed);
            kleene.finish(&Budget::new()).unwrap();
            summaries(&kleene.approximants())
        };
        assert_eq!(reduced(Goal::Reject), ["[a b]", "[b]"]);
        assert_eq!(reduced(Goal::Accept), ["[ε]", "[b]"]);
    }

    #[test]
    fn prover_picks_a_clause_before_or_after_refuter_picks_a_box() {
        let text = r#"Game(start: "R P", refuter: {"R": ["a", "b"]}, prover: {"P": ["c", "d"]}, language: Automaton(
            initial: "0", accepting: "0", transitions: [("0", "a", "1"), ("0", "b", "2"),
            ("1", "c", "3"), ("1", "d", "4"), ("2", "c", "5"), ("2", "d", "6")]))"#;
        let approximants = solved(Game::from_ron(text).unwrap());
        let formula =
            approximants.formula_of(1, &approximants.game().start, &Budget::new()).unwrap();
        assert_eq!(
            formula.to_string(),
            "([a c] ∨ [b c]) ∧ ([a c] ∨ [b d]) ∧ ([a d] ∨ [b c]) ∧ ([a d] ∨ [b d])"
        );
    }

    #[test]
    fn a_box_whose_shortest_word_is_huge_has_a_short_label() {
        // A letter turns cycles of prime lengths, so its powers repeat only after their product.
        let primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59];
        let cycles = primes.iter().flat_map(|p| {
            (0..*p).map(move |at| format!(r#"("{p}.{at}", "a", "{p}.{}"),"#, (at + 1) % p))
        });
        let rules = (0..68).map(|level| format!(r#""A{}": ["A{level} A{level}"],"#, level + 1));
        let text = format!(
            r#"Game(start: "A68", refuter: {{"A0": ["a"], {}}}, language: Automaton(initial: "2.0", accepting: "2.0", transitions: [{}]))"#,
            String::from_iter(rules),
            String::from_iter(cycles),
        );
        let summary =
            solved(Game::from_ron(&text).unwrap()).formula(u32::MAX, NonTerminal::new(68));
        assert_eq!(*summary.boxes()[0].length(), num_bigint::BigUint::from(1_u8) << 68);
        assert_eq!(summary.to_string(), "[a a a …]");
    }

    #[test]
    fn a_step_that_ran_out_can_be_taken_again_and_snapshots_stay_as_they_were() {
        let game = Game::bundled("counter").unwrap();
        let mut kleene = Kleene::new(Arc::new(game.clone()), Reduction::Exact);
        let (mut allowed, mut snapshots) = (5_000, Vec::new());
        while kleene.approximants().last_round() < 3 {
            if kleene.step(&Budget::new().with_steps(allowed)).is_err() {
                snapshots.push((kleene.approximants(), summaries(&kleene.approximants())));
                allowed *= 2;
            }
        }
        assert!(
            !snapshots.is_empty()
                && snapshots.iter().all(|(snapshot, then)| summaries(snapshot) == *then)
        );
        let mut unhurried = Kleene::new(Arc::new(game), Reduction::Exact);
        (0..3).for_each(|_| assert_eq!(unhurried.step(&Budget::new()), Ok(false)));
        for x in kleene.approximants().game().grammar.non_terminals() {
            assert_eq!(kleene.approximants().formula(3, x), unhurried.approximants().formula(3, x));
        }
    }

    #[test]
    fn every_round_is_as_defined_and_every_box_is_its_words() {
        for approximants in small_games(150) {
            let game = approximants.game();
            let rounds = by_definition::rounds(game);
            assert_eq!(approximants.last_round() as usize + 1, rounds.len());
            for (round, x) in (0..=approximants.last_round())
                .flat_map(|round| game.grammar.non_terminals().map(move |x| (round, x)))
            {
                let formula = approximants.formula(round, x);
                assert_eq!(clauses_of(&formula), rounds[round as usize][x.index()]);
                for named in formula.boxes() {
                    assert_eq!(box_of(game, named.letters()), named.pairs().collect());
                }
            }
        }
    }

    #[test]
    fn a_form_wins_from_the_first_round_in_which_its_formula_does_also_when_reduced() {
        let budget = Budget::new();
        for exact in small_games(300) {
            let (game, start) = (exact.game(), Position::start(exact.game()));
            let wins =
                |&round: &u32| exact.formula_of(round, &game.start, &budget).unwrap().meets_goal();
            let level = (0..=exact.last_round()).find(wins);
            let mut reduced = Kleene::new(game.clone(), Reduction::Subsumed);
            reduced.finish(&budget).unwrap();
            for approximants in [&exact, &reduced.approximants()] {
                assert_eq!(approximants.winning_round(&start, &budget), Ok(level));
            }
        }
    }
}
