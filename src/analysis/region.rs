//! The winning region: the minimal deterministic automaton that reads a sentential form and says
//! who wins it.
//!
//! Its states could be formulas, composed from left to right, but those soon outgrow the automaton
//! itself. So forms are first read from the right, where a state is just a target: the state sets
//! from which refuter wins the suffix. Reversing that automaton gives the minimal one.

use std::collections::BTreeMap;

use crate::algebra::Dfa;
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{Game, Player, Symbol};
use crate::solve::{Target, Targets};

/// How many of each player's shortest forms are kept.
const FORMS_LISTED: usize = 10;

/// State 0 is initial, and the others are numbered breadth first.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    /// It reads indexes into `symbols`, and accepts what refuter wins.
    dfa: Dfa,
    /// Non-terminals first.
    symbols: Vec<Symbol>,
    /// For each state but the first, the last step of a shortest form that leads to it.
    arrivals: Vec<(usize, Symbol)>,
    /// Refuter's and prover's.
    shortest: [Vec<Vec<Symbol>>; 2],
}

impl Region {
    pub(crate) fn new(game: &Game, budget: &Budget) -> Result<Self, Exhausted> {
        let meter = &mut budget.meter();
        let grammar = &game.grammar;
        let symbols: Vec<_> = grammar
            .non_terminals()
            .map(Symbol::NonTerminal)
            .chain(grammar.letters().map(Symbol::Letter))
            .collect();
        let dfa = mirrored(game, &symbols, meter)?.minimised(meter)?.reversed(meter)?;
        let mut region =
            Region { dfa, symbols, arrivals: Vec::new(), shortest: Default::default() };
        region.find_arrivals(meter)?;
        region.find_shortest_forms(meter)?;
        Ok(region)
    }

    pub(crate) fn state_count(&self) -> usize {
        self.dfa.state_count()
    }

    /// Who wins the forms that lead to `state`.
    pub(crate) fn winner(&self, state: usize) -> Player {
        if self.dfa.is_accepting(state) { Player::Refuter } else { Player::Prover }
    }

    /// The state that `form` leads to.
    pub(crate) fn state_of(&self, form: &[Symbol]) -> usize {
        let first_letter = self.symbols.partition_point(|symbol| symbol.non_terminal().is_some());
        form.iter().fold(0, |state, &symbol| {
            let index = match symbol {
                Symbol::NonTerminal(x) => x.index(),
                Symbol::Letter(letter) => first_letter + letter.index(),
            };
            self.dfa.next(state, index)
        })
    }

    /// A shortest form that leads to `state`, by which to name it.
    pub(crate) fn example(&self, state: usize) -> Vec<Symbol> {
        form_at(&self.arrivals, state)
    }

    /// Each successor of `state`, with the symbols that lead to it.
    pub(crate) fn edges(&self, state: usize) -> BTreeMap<usize, Vec<Symbol>> {
        let mut edges: BTreeMap<_, Vec<_>> = BTreeMap::new();
        self.steps(state)
            .for_each(|(symbol, target)| edges.entry(target).or_default().push(symbol));
        edges
    }

    /// Where each symbol leads from `state`.
    pub(crate) fn targets(&self, state: usize) -> impl Iterator<Item = usize> {
        self.steps(state).map(|(_, target)| target)
    }

    pub(crate) fn symbols_between(&self, source: usize, target: usize) -> Vec<Symbol> {
        self.steps(source).filter(|step| step.1 == target).map(|step| step.0).collect()
    }

    /// The first few forms that `player` wins, by length and then by the order of symbols.
    pub(crate) fn shortest_forms(&self, player: Player) -> &[Vec<Symbol>] {
        &self.shortest[player as usize]
    }

    fn steps(&self, state: usize) -> impl Iterator<Item = (Symbol, usize)> {
        self.symbols
            .iter()
            .enumerate()
            .map(move |(index, &symbol)| (symbol, self.dfa.next(state, index)))
    }

    /// States are numbered breadth first, so they turn up in their order.
    fn find_arrivals(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        let mut arrivals = Vec::new();
        for state in 0..self.state_count() {
            meter.spend(self.symbols.len())?;
            for (symbol, target) in self.steps(state) {
                arrivals.extend((target == arrivals.len() + 1).then_some((state, symbol)));
            }
        }
        self.arrivals = arrivals;
        Ok(())
    }

    /// Breadth-first search in which a state is entered only as often as forms are wanted.
    fn find_shortest_forms(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        let mut entered = vec![0; self.state_count()];
        let (mut states, mut arrivals) = (vec![0], Vec::new());
        let mut next = 0;
        while let Some(&state) = states
            .get(next)
            .filter(|_| self.shortest.iter().any(|forms| forms.len() < FORMS_LISTED))
        {
            let winner = self.winner(state);
            let forms = &mut self.shortest[winner as usize];
            if forms.len() < FORMS_LISTED {
                forms.push(form_at(&arrivals, next));
            }
            meter.spend(self.symbols.len())?;
            for (symbol, target) in self.steps(state) {
                if entered[target] < FORMS_LISTED {
                    entered[target] += 1;
                    states.push(target);
                    arrivals.push((next, symbol));
                }
            }
            next += 1;
        }
        Ok(())
    }
}

/// The automaton that reads a form from the right, and accepts if refuter wins it.
fn mirrored(game: &Game, symbols: &[Symbol], meter: &mut Meter) -> Result<Dfa, Exhausted> {
    let mut targets = Targets::new(game, meter)?;
    let first = [targets.first(meter)?];
    let step = |target: &[Target], index: usize, meter: &mut Meter| {
        Ok(vec![targets.before(symbols[index], target[0], meter)?])
    };
    let explored = Dfa::explore(symbols.len(), &first, step, meter)?;
    Ok(explored.accepting(|target| targets.winner(target[0]) == Player::Refuter))
}

/// The form on the way to `node` of a search tree, in which `arrivals[n - 1]` leads to node `n`.
fn form_at(arrivals: &[(usize, Symbol)], node: usize) -> Vec<Symbol> {
    let arrival = |node: usize| node.checked_sub(1).map(|index| arrivals[index]);
    let mut form: Vec<_> = std::iter::successors(arrival(node), |&(parent, _)| arrival(parent))
        .map(|step| step.1)
        .collect();
    form.reverse();
    form
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Position;
    use crate::solve::formulas::by_definition::{small_games, winner};

    #[test]
    fn in_the_running_example_prover_wins_what_still_alternates() {
        let game = Game::bundled("running").unwrap();
        let region = Region::new(&game, &Budget::new()).unwrap();
        let spelled = |forms: &[Vec<Symbol>]| {
            forms.iter().map(|form| game.spell_form(form)).collect::<Vec<_>>()
        };
        let examples: Vec<_> =
            (0..region.state_count()).map(|state| region.example(state)).collect();
        assert_eq!(spelled(&examples), ["ε", "Y", "a"]);
        assert_eq!(
            spelled(&region.shortest_forms(Player::Prover)[..5]),
            ["ε", "X", "X X", "a Y", "a b"]
        );
        assert_eq!(spelled(&region.shortest_forms(Player::Refuter)[..4]), ["Y", "a", "b", "X Y"]);
    }

    #[test]
    fn it_is_minimal_and_agrees_with_the_summaries_on_every_short_form() {
        let budget = Budget::new();
        for approximants in small_games(60) {
            let game = approximants.game();
            let region = Region::new(game, &budget).unwrap();
            assert_eq!(region.dfa.minimised(&mut budget.meter()).unwrap(), region.dfa);
            assert!(
                (0..region.state_count())
                    .all(|state| region.state_of(&region.example(state)) == state)
            );
            let mut forms = vec![Vec::new()];
            for at in 0..1 + region.symbols.len() * (1 + region.symbols.len()) {
                let prefix = forms[at].clone();
                forms
                    .extend(region.symbols.iter().map(|&symbol| [&prefix[..], &[symbol]].concat()));
            }
            let mut won: [Vec<_>; 2] = Default::default();
            for form in forms {
                let winner = winner(&approximants, &Position::new(game, &form));
                assert_eq!(region.winner(region.state_of(&form)), winner);
                won[winner as usize].push(form);
            }
            for player in [Player::Refuter, Player::Prover] {
                let count = won[player as usize].len().min(FORMS_LISTED);
                assert_eq!(region.shortest_forms(player)[..count], won[player as usize][..count]);
            }
        }
    }
}
