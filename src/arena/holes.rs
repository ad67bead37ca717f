//! What an arena does at the holes of a program, and what prover has written down for blind ones.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::program::{ChoiceId, Store};

/// By default a blind hole is played like any other.
#[derive(Clone, Default)]
pub(super) struct Holes {
    /// A play waits at a hole even if it has one option. It does at a blind one by default.
    pub(super) always_wait: bool,
    /// Not even at a blind one.
    pub(super) never_wait: bool,
    pub(super) tables: Option<Arc<Tables>>,
    /// Prover wins a play in which refuter chooses again and again, whatever the goal says.
    pub(super) excuses_endless_input: bool,
}

/// A program's choice that is about to be made.
pub(crate) struct Choice<'a> {
    pub(crate) id: ChoiceId,
    pub(crate) store: &'a Store,
    /// The legal ones, in order.
    pub(crate) options: &'a [i64],
    pub(crate) is_blind: bool,
    /// The values of its `using` list.
    pub(crate) seen: &'a [i64],
}

/// A blind hole, with values of its `using` list.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Entry {
    pub(crate) hole: ChoiceId,
    pub(crate) seen: Vec<i64>,
}

/// To take an option that they do not permit loses at once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tables {
    given: IndexMap<Entry, i64, FxBuildHasher>,
    barred: FxHashSet<(Entry, i64)>,
    /// An entry that is not given permits nothing. Otherwise it permits all that is not barred.
    is_whole: bool,
}

impl Tables {
    pub(crate) fn whole() -> Self {
        Tables { is_whole: true, ..Tables::default() }
    }

    pub(crate) fn given(&self) -> impl Iterator<Item = (&Entry, i64)> {
        self.given.iter().map(|(entry, &option)| (entry, option))
    }

    /// Whether nothing has been said yet of this option for this entry.
    pub(crate) fn is_open(&self, entry: &Entry, option: i64) -> bool {
        !self.given.contains_key(entry) && !self.barred.contains(&(entry.clone(), option))
    }

    pub(crate) fn give(&mut self, entry: Entry, option: i64) {
        self.given.insert(entry, option);
    }

    pub(crate) fn bar(&mut self, entry: Entry, option: i64) {
        self.barred.insert((entry, option));
    }

    /// Takes back that `option` was given, or else barred.
    pub(crate) fn forget(&mut self, entry: &Entry, option: i64) {
        if self.given.swap_remove(entry).is_none() {
            self.barred.remove(&(entry.clone(), option));
        }
    }

    pub(super) fn permits(&self, entry: Entry, option: i64) -> bool {
        match self.given.get(&entry) {
            Some(&given) => given == option,
            None => !self.is_whole && !self.barred.contains(&(entry, option)),
        }
    }
}
