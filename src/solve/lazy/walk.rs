//! Running the grammar forwards, with prover's moves given.
//!
//! A *call* is a non-terminal entered in one state set, and its *exits* are the state sets in which
//! it can end. Each is found once, so the work is polynomial in the number of sets that occur.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::table::EntryId;
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, NonTerminal, SetId, StateSet, StateSets, Symbol, id_type};

id_type!(CallId);
id_type!(ItemId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    NonTerminal(NonTerminal),
    /// The form with this index in [`Walk::forms`].
    Form(usize),
}

/// Where a table guides prover, her moves depend on the entry as well as on the non-terminal.
pub(super) type Callee = (Subject, Option<EntryId>);

/// A rule that is played in a call.
pub(super) struct Line {
    pub(super) rule: usize,
    /// The entry of each of its non-terminals; empty where no table guides.
    pub(super) entries: SmallVec<[EntryId; 4]>,
}

/// Says which rules are played when a callee is entered in some states.
pub(super) trait Guide: FnMut(Callee, &StateSet) -> Vec<Line> {}
impl<F: FnMut(Callee, &StateSet) -> Vec<Line>> Guide for F {}

pub(super) struct Call {
    pub(super) lines: Vec<Line>,
    /// Each exit, with the item that first reached it.
    pub(super) exits: IndexMap<SetId, ItemId, FxBuildHasher>,
    /// The items that stand before this call.
    callers: Vec<ItemId>,
}

/// Within a call, a line's first `read` symbols, of which `called` are non-terminals, can lead to
/// `states`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Item {
    pub(super) call: CallId,
    pub(super) line: u32,
    read: u32,
    called: u32,
    pub(super) states: SetId,
}

/// How an item was first reached: from the item before a non-terminal, by the item that ended it.
type Origin = Option<(ItemId, ItemId)>;

pub(super) struct Walk {
    pub(super) game: Game,
    pub(super) sets: StateSets,
    pub(super) forms: Vec<Vec<Symbol>>,
    pub(super) calls: IndexMap<(Callee, SetId), Call, FxBuildHasher>,
    /// In the order they were found; the first `done` have been followed up.
    pub(super) items: IndexMap<Item, Origin, FxBuildHasher>,
    done: usize,
    /// Work that the meter has not heard of yet. A step must not stop half way.
    owed: usize,
}

impl Walk {
    pub(super) fn new(game: &Game, sets: StateSets) -> Self {
        let (forms, calls, items) = Default::default();
        Walk { game: game.clone(), sets, forms, calls, items, done: 0, owed: 0 }
    }

    /// Adds the call of a whole form.
    pub(super) fn enter(
        &mut self,
        form: &[Symbol],
        entry: Option<EntryId>,
        states: &StateSet,
        guide: &mut impl Guide,
    ) -> CallId {
        self.forms.push(form.to_vec());
        let states = self.sets.number(states);
        self.call((Subject::Form(self.forms.len() - 1), entry), states, guide)
    }

    pub(super) fn key(&self, call: CallId) -> (Callee, SetId) {
        *self.calls.get_index(call.index()).expect("ids come from the walk").0
    }

    pub(super) fn item(&self, id: ItemId) -> Item {
        *self.items.get_index(id.index()).expect("ids come from the walk").0
    }

    pub(super) fn rule(&self, subject: Subject, rule: usize) -> &[Symbol] {
        match subject {
            Subject::NonTerminal(x) => &self.game.grammar.rules(x)[rule],
            Subject::Form(at) => &self.forms[at],
        }
    }

    fn line_of(&self, item: Item) -> &Line {
        &self.calls[item.call.index()].lines[item.line as usize]
    }

    fn next_symbol(&self, item: Item) -> Option<Symbol> {
        let ((subject, _), _) = self.key(item.call);
        self.rule(subject, self.line_of(item).rule).get(item.read as usize).copied()
    }

    /// The entry of the non-terminal that the item stands before, if a table guides.
    pub(super) fn entry_called_by(&self, item: Item) -> Option<EntryId> {
        self.line_of(item).entries.get(item.called as usize).copied()
    }

    /// The index of the form that the item ends, if it ends one.
    pub(super) fn form_ended_by(&self, item: Item) -> Option<usize> {
        let ((Subject::Form(at), _), _) = self.key(item.call) else { return None };
        self.next_symbol(item).is_none().then_some(at)
    }

    /// The item that [`Self::step`] follows up; `None` once every exit has been found.
    pub(super) fn upcoming(&self) -> Option<ItemId> {
        (self.done < self.items.len()).then(|| ItemId::new(self.done))
    }

    /// Follows up one item. After an error the walk can go on.
    pub(super) fn step(
        &mut self,
        id: ItemId,
        guide: &mut impl Guide,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        if self.done.is_power_of_two() {
            // The index of the items doubles about now.
            meter.budget().reserve(16 * self.items.len())?;
        }
        let item = self.item(id);
        let pairs: Vec<_> = match self.next_symbol(item).and_then(Symbol::non_terminal) {
            Some(x) => {
                let entry = self.entry_called_by(item);
                let callee = self.call((Subject::NonTerminal(x), entry), item.states, guide);
                let call = &mut self.calls[callee.index()];
                call.callers.push(id);
                call.exits.values().map(|&end| (id, end)).collect()
            }
            None => {
                let call = &mut self.calls[item.call.index()];
                let is_new = *call.exits.entry(item.states).or_insert(id) == id;
                call.callers.iter().filter(|_| is_new).map(|&caller| (caller, id)).collect()
            }
        };
        for (caller, end) in pairs {
            let (before, states) = (self.item(caller), self.item(end).states);
            let after = Item { read: before.read + 1, called: before.called + 1, states, ..before };
            self.add(after, Some((caller, end)));
        }
        self.done += 1;
        meter.spend(32 + std::mem::take(&mut self.owed) + self.sets.take_work())
    }

    fn call(&mut self, callee: Callee, states: SetId, guide: &mut impl Guide) -> CallId {
        if let Some(known) = self.calls.get_index_of(&(callee, states)) {
            return CallId::new(known);
        }
        let (lines, call) = (guide(callee, self.sets.get(states)), CallId::new(self.calls.len()));
        let count = lines.len() as u32;
        self.calls.insert(
            (callee, states),
            Call { lines, exits: IndexMap::default(), callers: Vec::new() },
        );
        self.owed += 96;
        for line in 0..count {
            self.add(Item { call, line, read: 0, called: 0, states }, None);
        }
        call
    }

    /// Adds `item`, moved on past the letters that follow it.
    fn add(&mut self, mut item: Item, origin: Origin) {
        while let Some(Symbol::Letter(letter)) = self.next_symbol(item) {
            item.states = self.sets.after(&self.game.automaton, item.states, letter);
            item.read += 1;
        }
        self.owed += 32;
        self.items.entry(item).or_insert(origin);
    }
}
