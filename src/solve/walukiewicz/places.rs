//! Positions without their past: the automaton's states, and what is left of one rule.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Goal, NonTerminal, SetId, StateSet, StateSets, Symbol, id_type};

id_type!(
    /// The end of a rule or of the start. Equal ends have one id, and 0 is the empty one.
    RestId
);

/// The rest is empty or starts with a non-terminal: its letters have been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub(crate) states: SetId,
    pub(crate) rest: RestId,
}

pub(super) struct Places<'g> {
    pub(super) game: &'g Game,
    pub(super) sets: StateSets,
    /// Each rest as its first symbol and the rest after that.
    rests: IndexSet<Option<(Symbol, RestId)>, FxBuildHasher>,
}

impl<'g> Places<'g> {
    pub(super) fn new(game: &'g Game) -> Self {
        Places { game, sets: StateSets::default(), rests: IndexSet::from_iter([None]) }
    }

    /// Where a play from `form` begins.
    pub(super) fn start(&mut self, form: &[Symbol], meter: &mut Meter) -> Result<Place, Exhausted> {
        let automaton = &self.game.automaton;
        let states = match self.game.goal {
            // Every word meets this goal, so the run need not be followed.
            Goal::Terminate => self.sets.number(&StateSet::default()),
            Goal::Reject | Goal::Accept => self.sets.number(automaton.start()),
        };
        self.before(states, form, meter)
    }

    /// Where each rule of `x` begins.
    pub(super) fn rules(
        &mut self,
        states: SetId,
        x: NonTerminal,
        meter: &mut Meter,
    ) -> Result<Vec<Place>, Exhausted> {
        let rules = self.game.grammar.rules(x).iter();
        rules.map(|rule| self.before(states, rule, meter)).collect()
    }

    fn before(
        &mut self,
        states: SetId,
        form: &[Symbol],
        meter: &mut Meter,
    ) -> Result<Place, Exhausted> {
        meter.spend(8 * form.len())?;
        let push = |rest, &symbol| RestId::new(self.rests.insert_full(Some((symbol, rest))).0);
        let rest = form.iter().rev().fold(RestId::new(0), push);
        self.at(states, rest, meter)
    }

    /// Reads the letters that `rest` begins with.
    pub(super) fn at(
        &mut self,
        mut states: SetId,
        mut rest: RestId,
        meter: &mut Meter,
    ) -> Result<Place, Exhausted> {
        while let Some((Symbol::Letter(letter), after)) = self.rests[rest.index()] {
            (states, rest) = (self.sets.after(&self.game.automaton, states, letter), after);
        }
        meter.spend(self.sets.take_work())?;
        Ok(Place { states, rest })
    }

    /// The leftmost non-terminal and what follows it; `None` at the end.
    pub(super) fn split(&self, place: Place) -> Option<(NonTerminal, RestId)> {
        self.rests[place.rest.index()].and_then(|(first, rest)| Some((first.non_terminal()?, rest)))
    }

    pub(super) fn form(&self, rest: RestId) -> Vec<Symbol> {
        let cells = std::iter::successors(self.rests[rest.index()], |it| self.rests[it.1.index()]);
        cells.map(|(symbol, _)| symbol).collect()
    }
}
