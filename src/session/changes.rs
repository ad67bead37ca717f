//! Which winners the edits have changed.

use super::what_if::WhatIf;
use super::{Answer, Session};
use crate::game::{NonTerminal, Player, Symbol};

/// Comparing the winners of more non-terminals would take longer than a frame.
const MOST_COMPARED: usize = 20_000;

/// The winners that differ from those before the edits, or before the file was saved.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Changes {
    /// Who wins the start now, if that has changed.
    pub(crate) start: Option<Player>,
    pub(crate) non_terminals: Vec<(NonTerminal, Player)>,
    /// Whether some winner, old or new, is not known.
    pub(crate) is_partial: bool,
}

impl Session {
    pub(crate) fn what_if(&self) -> &WhatIf {
        &self.what_if
    }

    /// Who won `x` before the change, if there was a change and `x` was there.
    fn winner_before(&self, x: NonTerminal) -> Option<Answer<&Player>> {
        let baseline = self.baseline.as_ref()?;
        let (old, name) =
            (&baseline.game.grammar, self.game().grammar.name(Symbol::NonTerminal(x)));
        // An edit leaves every non-terminal in its place.
        let is_in_place =
            x.index() < old.non_terminals().len() && old.name(Symbol::NonTerminal(x)) == name;
        Some(baseline.winner(if is_in_place { x } else { old.symbol(name)?.non_terminal()? }).get())
    }

    pub(crate) fn has_changed(&self, x: NonTerminal) -> bool {
        let winners =
            self.winner_before(x).and_then(Answer::known).zip(self.analysis.winner(x).known());
        winners.is_some_and(|(before, now)| before != now)
    }

    /// `None` if the game is as it was opened.
    pub(crate) fn changes(&self) -> Option<Changes> {
        let mut is_partial = false;
        let mut compare = |before: Answer<&Player>, now: Answer<&Player>| {
            let winners = before.known().zip(now.known());
            is_partial |= winners.is_none();
            winners.filter(|(before, now)| before != now).map(|(_, &now)| now)
        };
        let start = compare(self.baseline.as_ref()?.start.get(), self.analysis.start.get());
        let all = self.game().grammar.non_terminals();
        let count = if self.game().program().is_some() { 0 } else { all.len() };
        let compared = all.take(count.min(MOST_COMPARED));
        let changed =
            |x| Some((x, compare(self.winner_before(x)?, self.analysis.winner(x).get())?));
        let non_terminals = compared.filter_map(changed).collect();
        let is_partial = is_partial || count > MOST_COMPARED;
        Some(Changes { start, non_terminals, is_partial })
    }
}
