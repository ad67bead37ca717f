//! Searching the focused pane, in the background.

use super::Explorer;
use crate::session::Errand;
use crate::tui::notice::Notice;
use crate::tui::sheet::Cursor;
use crate::tui::views::Pane;

#[derive(Default)]
pub(super) struct Search {
    pub(super) wanted: String,
    running: Option<(Pane, Errand<usize>)>,
}

impl Explorer {
    pub(in crate::tui) fn search(&mut self, wanted: &str) {
        wanted.clone_into(&mut self.search.wanted);
        if !wanted.is_empty() {
            self.find(true);
        }
    }

    /// Looks for the nearest item after the selection, or before it. The search wraps round, and
    /// ignores case unless what is wanted has a capital.
    pub(super) fn find(&mut self, forwards: bool) {
        let (pane, wanted) = (self.focus, self.search.wanted.clone());
        let from = self.selected(pane);
        let (items, text) = self.sheet().into_texts(from);
        let errand = self.session.background().errand(move |budget| {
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
        self.search.running = Some((pane, errand));
    }

    pub(super) fn take_in_search(&mut self) -> Option<Notice> {
        let found = self.search.running.as_ref()?.1.take()?;
        let (pane, _) = self.search.running.take()?;
        match found {
            Ok(index) if pane == self.focus => {
                self.put_cursor(Cursor::at(index, self.cursor(pane)))
            }
            Ok(_) => {}
            Err(error) => return Some(Notice::error(&error)),
        }
        None
    }
}
