//! Searching a pane, in the background.

use super::sheet::Sheet;
use super::views::Pane;
use crate::session::{Background, Task};

#[derive(Default)]
pub(super) struct Search {
    pub(super) wanted: String,
    running: Option<(Pane, Task<usize>)>,
}

impl Search {
    /// Looks for the nearest item after `from`, or before it. The search wraps round, and ignores
    /// case unless what is wanted has a capital.
    pub(super) fn start(
        &mut self,
        (pane, sheet): (Pane, Sheet),
        from: usize,
        forwards: bool,
        background: &Background,
    ) {
        let (wanted, (items, text)) = (self.wanted.clone(), sheet.into_texts(from));
        let task = background.task(move |budget| {
            let ignores_case = !wanted.chars().any(char::is_uppercase);
            let (len, from) = (items.len(), from.saturating_sub(items.start));
            for step in 1..=len {
                budget.check()?;
                let index = items.start + (from + if forwards { step } else { len - step }) % len;
                let text = text(index);
                if if ignores_case { text.to_lowercase() } else { text }.contains(&wanted) {
                    return Ok(index);
                }
            }
            anyhow::bail!("{wanted} is not in {}.", pane.title())
        });
        self.running = Some((pane, task));
    }

    /// The item that was found, once the search is done.
    pub(super) fn take_result(&mut self) -> Option<(Pane, anyhow::Result<usize>)> {
        let found = self.running.as_ref()?.1.take()?;
        Some((self.running.take()?.0, found))
    }
}
