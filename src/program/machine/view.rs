//! What a machine shows of itself.

use super::{Choice, Machine, Status};
use crate::budget::{Budget, Exhausted};
use crate::game::{Letter, Player};
use crate::program::code::Among;
use crate::program::execute::Store;
use crate::program::monitor::Standing;
use crate::program::value::Variable;

/// A function that has been called and has not returned.
#[derive(Clone, Debug)]
pub(crate) struct FrameView<'m> {
    pub(crate) function: &'m str,
    /// The statement that it is about to run, or the call that it waits for.
    pub(crate) line: usize,
    /// Those in scope, parameters first.
    pub(crate) locals: Vec<Variable>,
}

impl Machine {
    /// Innermost first.
    pub(crate) fn frames(&self) -> impl Iterator<Item = FrameView<'_>> {
        let callers = self.callers.iter().map(|caller| (caller.call, &caller.slots));
        [(self.pc, &self.store.slots)].into_iter().chain(callers).map(|(pc, slots)| FrameView {
            function: &self.program.function_at(pc).name,
            line: self.program.at(pc).line,
            locals: self.program.locals_in(pc, slots),
        })
    }

    pub(crate) fn globals(&self) -> Vec<Variable> {
        self.program.globals_in(&self.store.world)
    }

    /// The globals, and the locals of the innermost call.
    pub(crate) fn store(&self) -> &Store {
        &self.store
    }

    /// The globals and the language's state, packed.
    pub(crate) fn world(&self) -> &[u64] {
        &self.store.world
    }

    /// What the outermost call has returned, if it has and its function has a result.
    pub(crate) fn returned(&self) -> i64 {
        self.store.returned
    }

    pub(crate) fn event_count(&self) -> usize {
        self.events.len()
    }

    /// The last `most` events, in the order in which they were emitted.
    pub(crate) fn events(&self, most: usize) -> Vec<&str> {
        let latest = self.events.iter().take(most);
        let mut events: Vec<_> = latest.map(|event| &*self.program.events[event.index()]).collect();
        events.reverse();
        events
    }

    /// The globals that differ from those of an `earlier` moment, and the events since, as in
    /// `heap[1] = 0, emits put`.
    pub(crate) fn changes_since(&self, earlier: &Machine) -> String {
        const MOST: usize = 6;
        let mut changes = Vec::new();
        for (now, before) in self.globals().iter().zip(earlier.globals()) {
            let cells = now.values.iter().zip(before.values).enumerate();
            changes.extend(cells.filter(|(_, (now, before))| *now != before).map(
                |(cell, (&value, _))| format!("{} = {}", now.cell_name(cell), now.spell(value)),
            ));
        }
        if changes.len() > MOST {
            changes.splice(MOST - 1.., ["…".to_owned()]);
        }
        let count = self.event_count().saturating_sub(earlier.event_count());
        let (cut, events) = (if count > MOST { "… " } else { "" }, self.events(count.min(MOST)));
        changes.extend((count > 0).then(|| format!("emits {cut}{}", events.join(" "))));
        changes.join(", ")
    }

    /// `None` if the program has no language.
    pub(crate) fn language(&self) -> Option<Standing> {
        let monitor = self.program.language().and(self.program.monitor.as_ref())?;
        Some(monitor.standing(monitor.state(&self.store.world)))
    }

    /// An option of the present choice, as `k = 2` or `{ emit put; }`.
    pub(crate) fn option_label(&self, index: usize) -> String {
        let choice = self.choice().expect("the machine is at a choice");
        self.program.describe_option(choice.id, choice.options[index])
    }

    /// If the next statement is a choice with one legal option: whose it is, and that option.
    pub(crate) fn forced_option(&self) -> Option<(Player, String)> {
        let id =
            self.program.choice_at(self.pc).filter(|_| matches!(self.status, Status::Running))?;
        let only = self.forced?;
        Some((self.program.choices[id.index()].player, self.program.describe_option(id, only)))
    }

    /// At a blind hole, the values of its `using` list; `None` elsewhere, or if reading them is a fault.
    pub(crate) fn seen(&self, budget: &Budget) -> Result<Option<Vec<i64>>, Exhausted> {
        let is_blind = |it: &&Choice| self.program.choices[it.id.index()].using.is_some();
        let Some(choice) = self.choice().filter(is_blind) else { return Ok(None) };
        let mut values = Vec::new();
        match self.program.seen(choice.id, &self.store, &mut values, &mut budget.meter()) {
            Ok(()) => Ok(Some(values)),
            Err(halt) => halt.winner().map(|_| None),
        }
    }

    /// The events that the language allows next, if there is a language.
    pub(crate) fn allowed_events(&self) -> Vec<&str> {
        let (Some(monitor), events) = (&self.program.monitor, &self.program.events) else {
            return Vec::new();
        };
        let after = |event| monitor.after(monitor.state(&self.store.world), Letter::new(event));
        let is_allowed = |&event: &usize| monitor.standing(after(event)) != Standing::Lost;
        (0..events.len()).filter(is_allowed).map(|event| &*events[event]).collect()
    }

    pub(crate) fn option_line(&self, index: usize) -> usize {
        let choice = self.choice().expect("the machine is at a choice");
        match &self.program.choices[choice.id.index()].among {
            Among::Blocks(blocks) => blocks[choice.options[index] as usize].1,
            Among::Values { .. } => choice.line,
        }
    }
}
