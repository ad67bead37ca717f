//! All derivations of a form at once, shortest first, whoever owns the non-terminals.
//!
//! This is Earley's parser with the automaton's state sets for places in the input, and its items
//! taken in the order of Dijkstra's algorithm. Where prover has no choice it finds refuter's
//! shortest win, and if there is none, every step that the automaton is ever made to take.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::budget::{Exhausted, Meter};
use crate::game::{
    Game, Letter, NonTerminal, Player, Position, SetId, StateSets, Symbol, non_terminals_in,
};
use crate::solve::Lengths;

/// The call that stands for the form itself.
const FORM: usize = 0;

/// Fewer moves come first, and then a word that is easier to read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    moves: u32,
    clutter: u32,
}

impl Cost {
    fn plus(self, more: Cost) -> Cost {
        Cost {
            moves: self.moves.saturating_add(more.moves),
            clutter: self.clutter.saturating_add(more.clutter),
        }
    }
}

/// A rule of a call, read up to a non-terminal or to its end.
#[derive(Clone, Copy)]
struct Item {
    /// Of the part that is read.
    cost: Cost,
    call: usize,
    rule: usize,
    dot: usize,
    states: SetId,
    /// The settled items that it comes from: the one before its last non-terminal, and that one's.
    parts: Option<(usize, usize)>,
}

/// A non-terminal with the states before it.
#[derive(Default)]
struct Call {
    /// The least cost of getting to it.
    before: Cost,
    /// Settled items: those that stand before it, and its own that are complete.
    waiting: Vec<usize>,
    complete: Vec<usize>,
}

/// What items compete for: a call, a rule and a dot, and states. Complete items all have the same
/// rule and dot. It is kept small, since looking places up takes most of the time.
type Place = ([u32; 3], SetId);

pub(crate) struct Chart<'g> {
    game: &'g Game,
    form: &'g [Symbol],
    lengths: Lengths,
    sets: StateSets,
    calls: IndexMap<(Option<NonTerminal>, SetId), Call, FxBuildHasher>,
    least: FxHashMap<Place, Cost>,
    items: Vec<Item>,
    /// The items that are not settled, by the cost of a whole derivation up to them.
    open: BinaryHeap<Reverse<(Cost, usize)>>,
}

impl<'g> Chart<'g> {
    /// `form` is the position's rest.
    pub(crate) fn new(
        game: &'g Game,
        position: &Position,
        form: &'g [Symbol],
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let lengths = Lengths::new(&game.grammar, &[Player::Refuter, Player::Prover], meter)?;
        let (sets, calls, least, items, open) = Default::default();
        let mut chart = Chart { game, form, lengths, sets, calls, least, items, open };
        let states = chart.sets.number(position.states());
        chart.call(None, states, Cost::default(), meter)?;
        Ok(chart)
    }

    /// Goes on until it has a word of refuter's. Gives the rules of that leftmost derivation, unless
    /// there is none or it has more than `most_moves`.
    pub(crate) fn shortest_win(
        &mut self,
        most_moves: usize,
        meter: &mut Meter,
    ) -> Result<Option<Vec<usize>>, Exhausted> {
        while let Some(Reverse((cost, at))) = self.open.pop() {
            let item = self.items[at];
            if cost.moves as usize > most_moves {
                break;
            }
            let is_word = item.call == FORM && item.dot == self.form.len();
            if is_word && self.game.winner_at(self.sets.get(item.states)) == Player::Refuter {
                return Ok(Some(self.rules_of(item)));
            }
            self.settle(at, meter)?;
        }
        Ok(None)
    }

    /// Goes through everything. Gives the state sets that words pass, with the steps that they take,
    /// and the sets in which they end.
    pub(crate) fn exhaust(
        mut self,
        meter: &mut Meter,
    ) -> Result<(StateSets, Vec<SetId>), Exhausted> {
        while let Some(Reverse((_, at))) = self.open.pop() {
            self.settle(at, meter)?;
        }
        let ends = self.calls[FORM].complete.iter().map(|&at| self.items[at].states).collect();
        Ok((self.sets, ends))
    }

    fn symbols(&self, call: usize, rule: usize) -> &'g [Symbol] {
        let (&(x, _), _) = self.calls.get_index(call).expect("items name calls of this chart");
        x.map_or(self.form, |x| &self.game.grammar.rules(x)[rule])
    }

    fn place(&self, item: Item) -> Place {
        let is_open = item.dot < self.symbols(item.call, item.rule).len();
        let [rule, dot] = if is_open { [item.rule as u32, item.dot as u32] } else { [u32::MAX; 2] };
        ([item.call as u32, rule, dot], item.states)
    }

    /// The number of this call, whose rules are begun if it is new.
    fn call(
        &mut self,
        x: Option<NonTerminal>,
        states: SetId,
        before: Cost,
        meter: &mut Meter,
    ) -> Result<usize, Exhausted> {
        if let Some(call) = self.calls.get_index_of(&(x, states)) {
            return Ok(call);
        }
        let (call, _) = self.calls.insert_full((x, states), Call { before, ..Call::default() });
        let cost = Cost { moves: x.is_some().into(), clutter: 0 };
        for rule in 0..x.map_or(1, |x| self.game.grammar.rules(x).len()) {
            // A rule that cannot be finished is part of no word.
            if non_terminals_in(self.symbols(call, rule)).all(|y| self.lengths.of(y).is_some()) {
                self.offer(Item { cost, call, rule, dot: 0, states, parts: None }, meter)?;
            }
        }
        Ok(call)
    }

    /// Reads the letters after the dot, and keeps the item if it is the best of its place so far.
    fn offer(&mut self, mut item: Item, meter: &mut Meter) -> Result<(), Exhausted> {
        while let Some(&Symbol::Letter(letter)) = self.symbols(item.call, item.rule).get(item.dot) {
            item.states = self.sets.after(&self.game.automaton, item.states, letter);
            item.cost = item.cost.plus(Cost { moves: 0, clutter: self.clutter(letter) });
            item.dot += 1;
        }
        meter.spend(8 + self.sets.take_work())?;
        meter.make_room(&self.least)?;
        let place = self.place(item);
        match self.least.entry(place) {
            Entry::Occupied(least) if *least.get() <= item.cost => return Ok(()),
            least => least.insert_entry(item.cost),
        };
        self.open.push(Reverse((self.calls[item.call].before.plus(item.cost), self.items.len())));
        self.items.push(item);
        meter.spend(64)
    }

    fn clutter(&self, letter: Letter) -> u32 {
        match self.game.terms.as_ref().and_then(|terms| terms.character(letter)) {
            Some(c) if c.is_ascii_alphanumeric() => 2,
            Some(c) if !c.is_ascii_graphic() && c != ' ' => 5,
            _ => 3,
        }
    }

    fn settle(&mut self, new: usize, meter: &mut Meter) -> Result<(), Exhausted> {
        let item = self.items[new];
        if self.least[&self.place(item)] < item.cost {
            return Ok(());
        }
        let Some(next) = self.symbols(item.call, item.rule).get(item.dot) else {
            self.calls[item.call].complete.push(new);
            return (0..self.calls[item.call].waiting.len())
                .try_for_each(|at| self.join(self.calls[item.call].waiting[at], new, meter));
        };
        let before = self.calls[item.call].before.plus(item.cost);
        let callee = self.call(next.non_terminal(), item.states, before, meter)?;
        self.calls[callee].waiting.push(new);
        (0..self.calls[callee].complete.len())
            .try_for_each(|at| self.join(new, self.calls[callee].complete[at], meter))
    }

    fn join(&mut self, waiting: usize, done: usize, meter: &mut Meter) -> Result<(), Exhausted> {
        let (item, Item { cost, states, .. }) = (self.items[waiting], self.items[done]);
        let (cost, parts) = (item.cost.plus(cost), Some((waiting, done)));
        self.offer(Item { cost, dot: item.dot + 1, states, parts, ..item }, meter)
    }

    fn rules_of(&self, word: Item) -> Vec<usize> {
        let (mut rules, mut pending) = (Vec::new(), vec![word]);
        while let Some(item) = pending.pop() {
            match item.parts {
                Some((first, last)) => pending.extend([last, first].map(|at| self.items[at])),
                None => rules.extend((item.call != FORM).then_some(item.rule)),
            }
        }
        rules
    }
}
