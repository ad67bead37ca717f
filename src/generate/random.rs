//! Seeded random games.

use fastrand::Rng;

use crate::game::{
    Automaton, Definition, Game, Grammar, Label, Letter, Names, NonTerminal, Player, State,
    StateSet, Symbol, Transition,
};

/// The Tabakov-Vardi model of automata, and the paper's extension of it to grammars: each rule is
/// `a Y.. b`, and each of its parts is there by chance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shape {
    pub(crate) states: usize,
    pub(crate) letters: usize,
    /// Non-terminals of each player.
    pub(crate) per_player: usize,
    /// Transitions for each letter, as a multiple of `states`.
    pub(crate) density: f64,
    /// The fraction of states that accept.
    pub(crate) accepting: f64,
    /// Rules of each non-terminal; `None` is three quarters of the number of non-terminals.
    pub(crate) rules: Option<usize>,
    /// Places for non-terminals in a rule. With more than one the grammar branches.
    pub(crate) slots: usize,
    /// The chance that a slot is filled.
    pub(crate) chance: f64,
}

const LETTER_CHANCE: f64 = 0.85;

impl Shape {
    /// The row `states/letters/per_player` of the paper's table.
    pub(crate) const fn paper(states: usize, letters: usize, per_player: usize) -> Self {
        let (density, accepting) = (0.8, 0.2);
        Shape {
            states,
            letters,
            per_player,
            density,
            accepting,
            rules: None,
            slots: 1,
            chance: 0.15,
        }
    }

    pub(crate) fn rules_each(&self) -> usize {
        self.rules.unwrap_or(fraction(2 * self.per_player, 0.75)).max(1)
    }

    pub(crate) fn transitions_per_letter(&self) -> usize {
        fraction(self.states, self.density).min(self.states * self.states)
    }

    /// Needs at least one state, one letter and one non-terminal for each player.
    pub(crate) fn generate(&self, seed: u64) -> Game {
        let rng = &mut Rng::with_seed(seed);
        let automaton = self.automaton(rng);
        let mut names = numbered("X", self.per_player);
        names.extend(numbered("Y", self.per_player));
        let definitions = [Player::Refuter, Player::Prover]
            .into_iter()
            .flat_map(|owner| std::iter::repeat_n(owner, self.per_player))
            .map(|owner| Definition {
                owner,
                rules: (0..self.rules_each()).map(|_| self.rule(rng)).collect(),
            })
            .collect();
        let grammar = Grammar::new(names, numbered("a", self.letters), definitions);
        Game::new(vec![Symbol::NonTerminal(NonTerminal::new(0))], grammar, automaton)
    }

    fn automaton(&self, rng: &mut Rng) -> Automaton {
        let mut transitions = indexmap::IndexSet::new();
        for letter in 0..self.letters {
            while transitions.len() < (letter + 1) * self.transitions_per_letter() {
                let [source, target] = [(); 2].map(|()| State::new(below(rng, self.states)));
                transitions.insert(Transition {
                    source,
                    label: Label::Letter(Letter::new(letter)),
                    target,
                });
            }
        }
        transitions.sort_unstable();
        let initial = StateSet::from_iter([State::new(below(rng, self.states))]);
        let accepting = (0..fraction(self.states, self.accepting)).map(State::new);
        let accepting = StateSet::from_iter(accepting);
        Automaton::new(
            numbered("q", self.states),
            self.letters,
            initial,
            accepting,
            Vec::from_iter(transitions),
        )
        .expect("there are no empty moves to follow")
    }

    fn rule(&self, rng: &mut Rng) -> Vec<Symbol> {
        let mut maybe = |chance, count| (rng.f64() < chance).then(|| below(rng, count));
        let letter = |index| Symbol::Letter(Letter::new(index));
        let mut rule = Vec::from_iter(maybe(LETTER_CHANCE, self.letters).map(letter));
        for _ in 0..self.slots {
            let x = maybe(self.chance, 2 * self.per_player).map(NonTerminal::new);
            rule.extend(x.map(Symbol::NonTerminal));
        }
        rule.extend(maybe(LETTER_CHANCE, self.letters).map(letter));
        rule
    }
}

/// Drawn as 64 bits, so that a seed gives the same game on every platform.
fn below(rng: &mut Rng, count: usize) -> usize {
    rng.u64(..count as u64) as usize
}

fn fraction(count: usize, share: f64) -> usize {
    (count as f64 * share).round_ties_even() as usize
}

fn numbered(stem: &str, count: usize) -> Names {
    (0..count).map(|index| format!("{stem}{index}")).collect()
}

/// A small game of any shape: left recursion, unit cycles, empty rules, empty moves, several
/// initial states, any goal.
#[cfg(test)]
pub(crate) fn tiny(seed: u64) -> Game {
    use crate::game::Goal;

    let rng = &mut Rng::with_seed(seed);
    let (states, names) = (rng.usize(2..=4), rng.usize(2..=4));
    let form = |rng: &mut Rng, most: usize| -> Vec<Symbol> {
        let symbol = |pick: usize| match pick.checked_sub(6) {
            Some(x) => Symbol::NonTerminal(NonTerminal::new(x)),
            None => Symbol::Letter(Letter::new(pick % 2)),
        };
        (0..rng.usize(..=most)).map(|_| symbol(rng.usize(..6 + names))).collect()
    };
    let definitions = (0..names)
        .map(|_| Definition {
            owner: if rng.u8(..3) == 0 { Player::Prover } else { Player::Refuter },
            rules: (0..rng.usize(2..=3)).map(|_| form(rng, 3)).collect(),
        })
        .collect();
    let mut start = form(rng, 2);
    start.push(Symbol::NonTerminal(NonTerminal::new(0)));
    let mut transitions = Vec::new();
    let [a, b] = [0, 1].map(Letter::new).map(Label::Letter);
    for (label, density) in [(a, 1.3), (b, 1.3), (Label::Empty, 0.1)] {
        for pair in (0..states * states).filter(|_| rng.f64() < density / states as f64) {
            let (source, target) = (State::new(pair / states), State::new(pair % states));
            transitions.push(Transition { source, label, target });
        }
    }
    let [initial, accepting] = [2, states - 1].map(|most| {
        StateSet::from_iter((0..rng.usize(1..=most)).map(|_| State::new(rng.usize(..states))))
    });
    let automaton =
        Automaton::new(numbered("q", states), 2, initial, accepting, transitions).unwrap();
    let grammar = Grammar::new(numbered("X", names), numbered("a", 2), definitions);
    let goals = [Goal::Reject, Goal::Reject, Goal::Accept, Goal::Accept, Goal::Terminate];
    Game { goal: goals[rng.usize(..goals.len())], ..Game::new(start, grammar, automaton) }
}
