//! The stacks that a search has met, numbered.
//!
//! An *exact* context is one stack. A *shared* one stands for all calls that one recursive
//! function gets from within its recursion, and so has several callers.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::graph::Node;
use crate::arena::Configuration;
use crate::budget::{Exhausted, Meter};
use crate::certificate::{Action, Label, Table};
use crate::game::Interner;

pub(super) type ContextId = usize;
/// The empty stack.
const BOTTOM: ContextId = 0;

/// A frame by its number, and the context that it was pushed in.
type Caller = (usize, ContextId);

#[derive(Default)]
struct Context {
    callers: Vec<Caller>,
    /// If it is shared: the nearest exact context below it.
    shared_below: Option<ContextId>,
}

pub(super) struct Contexts {
    frames: Interner<u8>,
    contexts: Vec<Context>,
    /// With the caller's place among the callee's callers.
    callees: FxHashMap<(Caller, Option<usize>), (ContextId, usize)>,
    /// The shared contexts that can still gain callers, by the exact one below and their function.
    open: FxHashMap<(ContextId, usize), ContextId>,
    /// No context before this one is open.
    first_open: ContextId,
    last_asked: Option<Configuration>,
    /// Its contexts, from the bottom up.
    last_stack: Vec<ContextId>,
}

impl Default for Contexts {
    fn default() -> Self {
        let (frames, callees, open, last_asked, last_stack) = Default::default();
        Contexts {
            frames,
            contexts: vec![Context::default()],
            callees,
            open,
            first_open: 0,
            last_asked,
            last_stack,
        }
    }
}

impl Contexts {
    /// The context after pushing `frame`: an exact one, or the one that calls of `shared` share.
    /// Also tells which of its callers this is.
    pub(super) fn push(
        &mut self,
        below: ContextId,
        frame: &[u8],
        shared: Option<usize>,
        meter: &mut Meter,
    ) -> Result<(ContextId, usize), Exhausted> {
        let caller = (self.frames.intern(frame, meter)?, below);
        meter.make_room(&self.callees)?;
        let slot = match self.callees.entry((caller, shared)) {
            Entry::Occupied(known) => return Ok(*known.get()),
            Entry::Vacant(slot) => slot,
        };
        let (fresh, first) =
            (self.contexts.len(), self.contexts[below].shared_below.unwrap_or(below));
        let callee =
            shared.map_or(fresh, |function| *self.open.entry((first, function)).or_insert(fresh));
        if callee == fresh {
            self.contexts
                .push(Context { callers: Vec::new(), shared_below: shared.map(|_| first) });
        }
        self.contexts[callee].callers.push(caller);
        Ok(*slot.insert((callee, self.contexts[callee].callers.len() - 1)))
    }

    /// The exact contexts of a configuration's stack, from the top down. It costs only the frames that
    /// the last one did not have.
    pub(super) fn of(
        &mut self,
        at: &Configuration,
        meter: &mut Meter,
    ) -> Result<impl Iterator<Item = ContextId>, Exhausted> {
        let known = self.last_asked.take().map_or(0, |last| last.frames_shared_with(at));
        self.last_stack.truncate(known);
        for frame in Vec::from_iter(at.frames().take(1 + at.depth() - known)).into_iter().rev() {
            let (context, _) =
                self.push(self.last_stack.last().copied().unwrap_or(BOTTOM), frame, None, meter)?;
            self.last_stack.push(context);
        }
        self.last_asked = Some(at.clone());
        Ok(self.last_stack.iter().rev().copied())
    }

    pub(super) fn top_of(
        &mut self,
        at: &Configuration,
        meter: &mut Meter,
    ) -> Result<ContextId, Exhausted> {
        Ok(self.of(at, meter)?.next().unwrap_or(BOTTOM))
    }

    /// Each as its frame and its own context.
    pub(super) fn callers(
        &self,
        context: ContextId,
    ) -> impl ExactSizeIterator<Item = (&[u8], ContextId)> {
        self.contexts[context].callers.iter().map(|&(frame, below)| (self.frames.get(frame), below))
    }

    /// The one caller of an exact context.
    pub(super) fn pop(&self, context: ContextId) -> (&[u8], ContextId) {
        self.callers(context).next().expect("the last frame ends the play")
    }

    pub(super) fn is_shared(&self, context: ContextId) -> bool {
        self.contexts[context].shared_below.is_some()
    }

    pub(super) fn is_open(&self, context: ContextId) -> bool {
        context >= self.first_open
    }

    /// Callers that turn up later get new contexts.
    pub(super) fn close(&mut self) {
        self.open.clear();
        self.first_open = self.contexts.len();
    }
}

/// The callers of a context that plays have met, and the returns from it.
type Met = (Vec<(usize, Table)>, Vec<(Label, Node)>);

/// The controller's tables for the calls that contexts stand for.
#[derive(Default)]
pub(super) struct ContextTables {
    met: FxHashMap<ContextId, Met>,
    tables: FxHashMap<(ContextId, usize), Table>,
    /// By the node that a return's edge leads to. Contexts that differ in their frame may share one.
    labels: FxHashMap<(ContextId, Node), Label>,
}

impl ContextTables {
    /// `resume` tells where a caller goes on, from its place and the node of a return.
    pub(super) fn table(
        &mut self,
        context: ContextId,
        caller: usize,
        draft: &mut Draft,
        resume: impl Fn(usize, Node) -> Node,
    ) -> Table {
        *self.tables.entry((context, caller)).or_insert_with(|| {
            let (table, (callers, returns)) =
                (draft.new_table(), self.met.entry(context).or_default());
            returns.iter().for_each(|&(label, to)| draft.fill(table, label, resume(caller, to), 0));
            callers.push((caller, table));
            table
        })
    }

    pub(super) fn leave(
        &mut self,
        context: ContextId,
        to: Node,
        draft: &mut Draft,
        resume: impl Fn(usize, Node) -> Node,
    ) -> Action {
        Action::Return(*self.labels.entry((context, to)).or_insert_with(|| {
            let (label, (callers, returns)) =
                (draft.new_label(), self.met.entry(context).or_default());
            callers
                .iter()
                .for_each(|&(caller, table)| draft.fill(table, label, resume(caller, to), 0));
            returns.push((label, to));
            label
        }))
    }
}
