//! The mirror image of the table, for games in which prover has no choice.
//!
//! Such a game asks whether a grammar's language is included in the automaton's. If that is
//! deterministic, or nearly, running the grammar forwards answers in polynomial time, whereas
//! nested recursion can breed exponentially many targets. A *call* is a non-terminal entered in one
//! state of the subset automaton, and its *exits* are the states in which it can end.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::race::{Board, Racer, Source, Witness};
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, NonTerminal, Player, Symbol, id_type};
use crate::solve::Subsets;

mod extract;

id_type!(CallId);
id_type!(ItemId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Callee {
    NonTerminal(NonTerminal),
    /// The form of the question with this index.
    Question(usize),
}

#[derive(Default)]
struct Call {
    /// Each exit, with the item that first reached it.
    exits: IndexMap<u32, ItemId, FxBuildHasher>,
    /// The items that stand before this call.
    callers: Vec<ItemId>,
}

/// Within a call, a rule's first `read` symbols can lead to `state`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    call: CallId,
    rule: u32,
    read: u32,
    state: u32,
}

/// How an item was first reached: from the item before a non-terminal, by the item that ended it.
type Origin = Option<(ItemId, ItemId)>;

pub(super) struct Forward {
    game: Arc<Game>,
    subsets: Subsets,
    questions: Vec<Vec<Symbol>>,
    calls: IndexMap<(Callee, u32), Call, FxBuildHasher>,
    /// In the order they were found; the first `done` have been followed up.
    items: IndexMap<Item, Origin, FxBuildHasher>,
    done: usize,
    /// The index in `questions` of the current race's first, once they have been asked.
    first_question: Option<usize>,
}

impl Forward {
    /// `None` if prover has a choice.
    pub(super) fn new(game: &Arc<Game>) -> Option<Self> {
        let (questions, calls, items) = Default::default();
        (!game.grammar.has_choice(Player::Prover)).then(|| Forward {
            game: game.clone(),
            subsets: Subsets::new(game),
            questions,
            calls,
            items,
            done: 0,
            first_question: None,
        })
    }

    fn key(&self, call: CallId) -> (Callee, u32) {
        *self.calls.get_index(call.index()).expect("ids come from the table").0
    }

    fn item(&self, id: ItemId) -> Item {
        *self.items.get_index(id.index()).expect("ids come from the table").0
    }

    fn rules(&self, callee: Callee) -> &[Vec<Symbol>] {
        match callee {
            Callee::NonTerminal(x) => self.game.grammar.rules(x),
            Callee::Question(at) => &self.questions[at..=at],
        }
    }

    fn call(&mut self, callee: Callee, state: u32) -> CallId {
        if let Some(known) = self.calls.get_index_of(&(callee, state)) {
            return CallId::new(known);
        }
        let call = CallId::new(self.calls.insert_full((callee, state), Call::default()).0);
        for rule in 0..self.rules(callee).len() as u32 {
            self.add(Item { call, rule, read: 0, state }, None);
        }
        call
    }

    /// Adds `item`, moved on past the letters that follow it.
    fn add(&mut self, mut item: Item, origin: Origin) {
        let rule = &self.rules(self.key(item.call).0)[item.rule as usize];
        while let Some(&Symbol::Letter(letter)) = rule.get(item.read as usize) {
            item.state = self.subsets.next(item.state as usize, letter) as u32;
            item.read += 1;
        }
        self.items.entry(item).or_insert(origin);
    }

    fn resume(&mut self, caller: ItemId, end: ItemId) {
        let (before, state) = (self.item(caller), self.item(end).state);
        self.add(Item { read: before.read + 1, state, ..before }, Some((caller, end)));
    }

    /// Follows up one item, and returns about how many steps that took.
    fn follow(&mut self, id: ItemId) -> usize {
        let (item, known) = (self.item(id), self.items.len());
        let rule = &self.rules(self.key(item.call).0)[item.rule as usize];
        let pairs: Vec<_> = match rule.get(item.read as usize).and_then(|next| next.non_terminal())
        {
            Some(x) => {
                let callee = self.call(Callee::NonTerminal(x), item.state);
                let call = &mut self.calls[callee.index()];
                call.callers.push(id);
                call.exits.values().map(|&end| (id, end)).collect()
            }
            None => {
                let call = &mut self.calls[item.call.index()];
                let is_new = *call.exits.entry(item.state).or_insert(id) == id;
                call.callers.iter().filter(|_| is_new).map(|&caller| (caller, id)).collect()
            }
        };
        pairs.iter().for_each(|&(caller, end)| self.resume(caller, end));
        // A new call adds an item for every rule.
        48 * (1 + pairs.len()) + (self.items.len() - known)
    }

    /// The question that `item` ends in a win for refuter, if it does.
    fn question_won_by(&self, item: Item) -> Option<usize> {
        let (Callee::Question(at), _) = self.key(item.call) else { return None };
        let has_ended = item.read as usize == self.questions[at].len();
        let winner = self.game.winner_at(self.subsets.set(item.state as usize));
        (has_ended && winner == Player::Refuter).then_some(at)
    }
}

impl Racer for Forward {
    fn forget_questions(&mut self) {
        self.first_question = None;
    }

    fn run(&mut self, board: &Board, meter: &mut Meter) -> Result<(), Exhausted> {
        if !self.subsets.complete(&self.game, meter)? {
            return Ok(());
        }
        let state = self.subsets.number(board.states) as u32;
        let first = *self.first_question.get_or_insert(self.questions.len());
        if first == self.questions.len() {
            self.questions.extend_from_slice(board.questions);
            (first..self.questions.len()).for_each(|at| _ = self.call(Callee::Question(at), state));
        }
        while self.done < self.items.len() {
            if self.done.is_power_of_two() {
                // The index of the items doubles about now.
                meter.budget().reserve(16 * self.items.len())?;
            }
            let id = ItemId::new(self.done);
            if let Some(at) =
                self.question_won_by(self.item(id)).and_then(|at| at.checked_sub(first))
            {
                board.post(at, Witness { winner: Player::Refuter, source: Source::Derivation(id) });
            }
            let steps = self.follow(id);
            self.done += 1;
            meter.spend(steps)?;
        }
        for at in 0..board.questions.len() {
            let call = self.call(Callee::Question(first + at), state);
            board.post(at, Witness { winner: Player::Prover, source: Source::Calls(call) });
        }
        Ok(())
    }

    fn clear(&mut self) {
        (self.questions, self.calls, self.items, self.done) = Default::default();
    }
}
