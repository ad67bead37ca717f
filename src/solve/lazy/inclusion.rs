//! The winner of a game that only asks whether one finite automaton's language lies in another's.
//!
//! There refuter has every choice, and each rule is a word with at most one non-terminal after it.
//! So a position is a non-terminal and a state set, and a plain search decides the game: it needs
//! no attractor, no calls and no edges. Small sets go first, and a set is skipped if a subset has
//! been expanded at the same non-terminal. The search keeps no proof.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{Game, Goal, Interner, Letter, NonTerminal, Player, State, Symbol};

/// For each non-terminal and state. A game that takes longer is better left to the lanes.
const STEPS_PER_PART: u64 = 1 << 14;
/// No set covers another there, so the search only saves the lanes' preparations.
const STEPS_PER_PART_IF_DETERMINISTIC: u64 = 1 << 8;
const MOST_STEPS: u64 = 1 << 28;

/// `None` if the game is of another kind, or takes too long.
pub(super) fn winner(
    game: &Game,
    form: &[Symbol],
    budget: &Budget,
) -> Result<Option<Player>, Exhausted> {
    if game.goal != Goal::Reject {
        return Ok(None);
    }
    let parts = (game.grammar.non_terminals().len() + game.automaton.state_count()) as u64;
    let each = match game.automaton.is_deterministic() {
        true => STEPS_PER_PART_IF_DETERMINISTIC,
        false => STEPS_PER_PART,
    };
    let search = |budget: &Budget| match Search::new(game, budget.meter()).run(form) {
        Ok(()) => Ok(Some(Player::Prover)),
        Err(Stop::Refuted) => Ok(Some(Player::Refuter)),
        Err(Stop::OtherKind) => Ok(None),
        Err(Stop::Budget(cause)) => Err(cause),
    };
    Ok(budget.attempt((each * parts).min(MOST_STEPS), search)?.flatten())
}

enum Stop {
    Refuted,
    OtherKind,
    Budget(Exhausted),
}

impl From<Exhausted> for Stop {
    fn from(cause: Exhausted) -> Self {
        Stop::Budget(cause)
    }
}

/// A state set by its number, with what settles most comparisons.
#[derive(Clone, Copy)]
struct Set {
    /// A subset's digest has no bit that this one lacks.
    digest: u64,
    size: u32,
    number: u32,
}

struct Search<'g> {
    game: &'g Game,
    meter: Meter,
    /// Each sorted.
    sets: Interner<State>,
    steps: FxHashMap<(u32, Letter), Set>,
    targets: Vec<State>,
    /// For each state, whether it is among the `targets`.
    is_target: Vec<bool>,
    found: FxHashSet<(NonTerminal, u32)>,
    /// By the size of the set. No queue before `smallest` holds anything.
    pending: Vec<VecDeque<(NonTerminal, Set)>>,
    smallest: usize,
    /// For each non-terminal, smallest first.
    expanded: Vec<SmallVec<[Set; 2]>>,
}

impl<'g> Search<'g> {
    fn new(game: &'g Game, meter: Meter) -> Self {
        let (sets, steps, targets, found, pending) = Default::default();
        let is_target = vec![false; game.automaton.state_count()];
        let expanded = vec![SmallVec::new(); game.grammar.non_terminals().len()];
        Search {
            game,
            meter,
            sets,
            steps,
            targets,
            is_target,
            found,
            pending,
            smallest: 0,
            expanded,
        }
    }

    fn run(&mut self, form: &[Symbol]) -> Result<(), Stop> {
        self.targets.extend(self.game.automaton.start().iter());
        let (start, grammar) = (self.set_of_targets()?, &self.game.grammar);
        self.follow(start, form, &mut None)?;
        while let Some((x, set)) = self.pop() {
            if self.is_covered(x, set)? {
                continue;
            }
            let (rules, mut last_step) = (grammar.rules(x), None);
            if grammar.owner(x) == Player::Prover && rules.len() > 1 {
                return Err(Stop::OtherKind);
            }
            self.meter.spend(8 * rules.len())?;
            rules.iter().try_for_each(|rule| self.follow(set, rule, &mut last_step))?;
        }
        Ok(())
    }

    fn pop(&mut self) -> Option<(NonTerminal, Set)> {
        loop {
            match self.pending.get_mut(self.smallest)?.pop_front() {
                None => self.smallest += 1,
                next => return next,
            }
        }
    }

    /// If it is not, it may cover others from now on.
    fn is_covered(&mut self, x: NonTerminal, set: Set) -> Result<bool, Exhausted> {
        let (expanded, states) =
            (&mut self.expanded[x.index()], self.sets.get(set.number as usize));
        let smaller = &expanded[..expanded.partition_point(|it| it.size < set.size)];
        let mut work = 8 + smaller.len() / 4;
        let is_covered = smaller.iter().filter(|it| it.digest & !set.digest == 0).any(|it| {
            work += 4 + states.len() / 4;
            let mut theirs = states.iter();
            self.sets.get(it.number as usize).iter().all(|q| theirs.find(|p| *p >= q) == Some(q))
        });
        if !is_covered {
            expanded.insert(expanded.partition_point(|it| it.size <= set.size), set);
        }
        self.meter.spend(work).map(|()| is_covered)
    }

    /// `last_step` saves a look-up where rules that follow each other begin alike.
    fn follow(
        &mut self,
        mut set: Set,
        form: &[Symbol],
        last_step: &mut Option<(u32, Letter, Set)>,
    ) -> Result<(), Stop> {
        for (at, &symbol) in form.iter().enumerate() {
            match (symbol, *last_step) {
                (Symbol::Letter(letter), Some((from, by, to)))
                    if (from, by) == (set.number, letter) =>
                {
                    set = to
                }
                (Symbol::Letter(letter), _) => {
                    set = last_step.insert((set.number, letter, self.after(set, letter)?)).2;
                }
                (Symbol::NonTerminal(_), _) if at + 1 < form.len() => return Err(Stop::OtherKind),
                (Symbol::NonTerminal(x), _) => {
                    if self.found.insert((x, set.number)) {
                        self.pending[set.size as usize].push_back((x, set));
                        self.smallest = self.smallest.min(set.size as usize);
                    }
                    return Ok(());
                }
            }
        }
        let (states, accepting) =
            (self.sets.get(set.number as usize), self.game.automaton.accepting());
        self.meter.spend(states.len())?;
        if states.iter().any(|&q| accepting.contains(q)) { Ok(()) } else { Err(Stop::Refuted) }
    }

    fn after(&mut self, from: Set, letter: Letter) -> Result<Set, Exhausted> {
        self.meter.spend(2)?;
        if let Some(&known) = self.steps.get(&(from.number, letter)) {
            return Ok(known);
        }
        for &state in self.sets.get(from.number as usize) {
            self.game.automaton.successors(state, letter).for_each(|target| {
                if !std::mem::replace(&mut self.is_target[target.index()], true) {
                    self.targets.push(target);
                }
            });
        }
        self.meter.spend(16 + 4 * (from.size as usize + self.targets.len()))?;
        self.meter.make_room(&self.steps)?;
        let set = self.set_of_targets()?;
        self.steps.insert((from.number, letter), set);
        Ok(set)
    }

    fn set_of_targets(&mut self) -> Result<Set, Exhausted> {
        self.targets.sort_unstable();
        let (number, size) =
            (self.sets.intern(&self.targets, &mut self.meter)?, self.targets.len());
        if size >= self.pending.len() {
            self.pending.resize(size + 1, VecDeque::new());
        }
        let mut digest = 0;
        for state in self.targets.drain(..) {
            self.is_target[state.index()] = false;
            digest |= 1 << ((state.index() + state.index() / 64 * 7) % 64);
        }
        Ok(Set { digest, size: size as u32, number: number as u32 })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::game::Position;
    use crate::solve::lazy::{Cores, Oracle};

    fn random_game(rng: &mut fastrand::Rng) -> Game {
        let mut list = |count: usize, item: &mut dyn FnMut(&mut fastrand::Rng, usize) -> String| {
            Vec::from_iter((0..count).map(|at| item(rng, at))).join(", ")
        };
        let letter = |rng: &mut fastrand::Rng| ["a", "b", "c"][rng.usize(..3)];
        let rules = list(4, &mut |rng, x| {
            let [y, z] = [(); 2].map(|()| format!("{} X{}", letter(rng), rng.usize(..4)));
            format!(
                "\"X{x}\": [\"{y}\", \"{} {z}\", \"{}\"]",
                letter(rng),
                ["", "a", "X0", "b X3"][rng.usize(..4)]
            )
        });
        let transitions = list(28, &mut |rng, _| {
            format!("(\"q{}\", \"{}\", \"q{}\")", rng.usize(..5), letter(rng), rng.usize(..5))
        });
        let automaton = format!(
            "initial: [\"q0\", \"q1\"], accepting: [\"q0\", \"q2\", \"q3\"], transitions: [{transitions}]"
        );
        Game::from_ron(&format!(
            "Game(start: \"X0\", refuter: {{{rules}}}, language: Automaton({automaton}))"
        ))
        .unwrap()
    }

    #[test]
    fn it_agrees_with_the_lanes() {
        let (mut rng, budget, mut wins) = (fastrand::Rng::with_seed(1), Budget::new(), [0, 0]);
        for _ in 0..300 {
            let game = Arc::new(random_game(&mut rng));
            let theirs = Oracle::new(game.clone(), Cores::One)
                .winner(&Position::start(&game), &budget)
                .unwrap();
            assert_eq!(winner(&game, &game.start, &budget), Ok(Some(theirs)), "{}", game.to_ron());
            wins[usize::from(theirs == Player::Prover)] += 1;
        }
        assert!(wins.iter().all(|&count| count > 30), "{wins:?}");
    }

    #[test]
    fn it_leaves_calls_and_choices_of_prover_to_the_lanes() {
        for rules in [r#"refuter: {"X": ["a X a", ""]}"#, r#"prover: {"X": ["a", "a a"]}"#] {
            let automaton = r#"Automaton(initial: ["p", "q"], accepting: ["p"], transitions: [("p", "a", "p")])"#;
            let game =
                Game::from_ron(&format!("Game(start: \"X\", {rules}, language: {automaton})"))
                    .unwrap();
            assert_eq!(winner(&game, &game.start, &Budget::new()), Ok(None));
        }
    }
}
