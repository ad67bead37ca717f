//! One file a pane. Each turns the explorer's state into a [`Sheet`], and changes nothing.

mod approximants;
mod attractor;
mod automaton;
mod boxes;
mod cut;
mod definitions;
mod derivation;
pub(super) mod edits;
pub(super) mod examples;
mod formula;
pub(super) mod grammar;
mod growth;
mod history;
mod moves;
mod origin;
pub(super) mod parts;
mod position;
mod region;
mod strategy;
pub(super) mod transitions;
mod why;

use super::explorer::Explorer;
use super::row::Row;
use super::sheet::{Room, Sheet};
use super::theme::{Ink, Theme};
use crate::game::Game;
use crate::session::{Answer, Session, Study};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Pane {
    Position,
    /// The position without its analysis.
    Form,
    Moves,
    Strategy,
    History,
    Approximants,
    Attractor,
    Box,
    Origin,
    Growth,
    /// The grammar to look at, where [`Pane::Grammar`] is for editing.
    Definitions,
    Grammar,
    Automaton,
    Transitions,
    Edits,
    Why,
    Derivation,
    Cut,
    Region,
    Examples,
}

/// What a pane is drawn from.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    explorer: &'a Explorer,
    session: &'a Session,
    game: &'a Game,
    theme: Theme,
    width: usize,
    height: usize,
}

impl<'a> Scene<'a> {
    pub(super) fn new(explorer: &'a Explorer, Room { width, height }: Room) -> Self {
        let session = &explorer.session;
        Scene { explorer, session, game: session.game(), theme: explorer.theme, width, height }
    }

    fn row(self) -> Row {
        self.theme.row()
    }

    /// A sentence of the program's own, with keys between backticks.
    fn aside(self, text: &str) -> Vec<Row> {
        self.row().keyed(text, Ink::Faint).wrap(self.width, 0)
    }

    /// A sheet that only says why `subject`, such as "The region is", cannot be shown.
    fn awaiting<T>(self, subject: &str, answer: Answer<T>) -> Sheet<'a> {
        let why = parts::known(self.theme, answer).err().unwrap_or(self.row());
        Sheet::text(self.row().faint(subject).plain(" ").then(why).wrap(self.width, 0))
    }

    /// A line across the pane, with `label` at its right end.
    fn divider(self, label: Row) -> Row {
        let label =
            self.row().when(label.width() > 0, |row| row.plain(" ").then(label)).clip(self.width);
        self.row()
            .with("─".repeat(self.width.saturating_sub(label.width())), Ink::Border)
            .then(label)
    }
}

impl Pane {
    pub(super) fn title(self) -> &'static str {
        match self {
            Pane::Position | Pane::Form => "Position",
            Pane::Moves => "Moves",
            Pane::Strategy => "Strategy",
            Pane::History => "History",
            Pane::Approximants => "Approximants",
            Pane::Attractor => "Attractor",
            Pane::Box => "Box",
            Pane::Origin => "Origin",
            Pane::Growth => "Growth",
            Pane::Definitions | Pane::Grammar => "Grammar",
            Pane::Automaton => "Automaton",
            Pane::Transitions => "Transitions",
            Pane::Edits => "What if",
            Pane::Why => "Why",
            Pane::Derivation => "Derivation",
            Pane::Cut => "Tree of plays",
            Pane::Region => "Winning region",
            Pane::Examples => "Shortest forms won",
        }
    }

    pub(super) fn sheet(self, scene: Scene) -> Sheet {
        match self {
            Pane::Position => position::sheet(scene),
            Pane::Form => position::form_only(scene),
            Pane::Moves => moves::sheet(scene),
            Pane::Strategy => strategy::sheet(scene),
            Pane::History => history::sheet(scene),
            Pane::Approximants => approximants::sheet(scene),
            Pane::Attractor => attractor::sheet(scene),
            Pane::Box => boxes::sheet(scene),
            Pane::Origin => origin::sheet(scene),
            Pane::Growth => growth::sheet(scene),
            Pane::Definitions => definitions::sheet(scene),
            Pane::Grammar => grammar::sheet(scene),
            Pane::Automaton => automaton::sheet(scene),
            Pane::Transitions => transitions::sheet(scene),
            Pane::Edits => edits::sheet(scene),
            Pane::Why => why::sheet(scene),
            Pane::Derivation => derivation::sheet(scene),
            Pane::Cut => cut::sheet(scene),
            Pane::Region => region::sheet(scene),
            Pane::Examples => examples::sheet(scene),
        }
    }

    /// What has to be computed for this pane, beyond what always is.
    pub(super) fn study(self, explorer: &Explorer) -> Option<Study> {
        match self {
            Pane::Position => Some(Study::Formula { round: explorer.round() }),
            Pane::Attractor => Some(Study::Levels),
            Pane::Origin => explorer.selection().and_then(|selected| {
                let (clause, named) = selected.atom()?;
                Some(Study::Origin {
                    x: selected.x,
                    round: selected.round,
                    clause,
                    named: named.clone(),
                })
            }),
            Pane::Grammar => Some(Study::Grammar),
            Pane::Edits => Some(Study::FlippingEdits),
            Pane::Why => Some(Study::Explanation),
            Pane::Cut => Some(Study::Cut { depth: explorer.depth }),
            Pane::Region | Pane::Examples => Some(Study::Region),
            _ => None,
        }
    }
}
