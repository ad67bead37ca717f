//! One file a pane. Each turns the explorer's state into a [`Sheet`], and changes nothing.

mod about;
mod approximants;
mod attractor;
mod automaton;
mod boxes;
mod cut;
mod definitions;
mod derivation;
pub(super) mod edits;
pub(super) mod examples;
mod form;
mod formula;
mod grammar;
mod growth;
mod history;
mod moves;
mod origin;
pub(super) mod parts;
mod position;
mod program;
mod region;
mod room;
mod strategy;
pub(super) mod transitions;
pub(super) mod why;

use super::explorer::Explorer;
use super::row::Row;
use super::sheet::{Room, Sheet};
use super::theme::{Ink, Theme};
use super::views::Pane;
use crate::game::Game;
use crate::program::Machine;
use crate::session::{Answer, ProgramStudy, Session, Study};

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
        self.introduction().0
    }

    pub(super) fn purpose(self) -> &'static str {
        self.introduction().1
    }

    #[rustfmt::skip]
    fn introduction(self) -> (&'static str, &'static str) {
        match self {
            Pane::Position => ("Position", "The form, the automaton's states after its prefix, and the boxes that it can end in"),
            Pane::Form => ("Position", "The form: round for refuter's non-terminals and square for prover's, each above its deadline"),
            Pane::Moves => ("Moves", "What can be played, who wins then, and in how many moves"),
            Pane::About => ("About", "What the game is about, and something to try"),
            Pane::Strategy => ("Strategy", "Why the strategy moves as it does, and what it remembers"),
            Pane::Memory => ("Memory", "What the winner's strategy keeps between moves"),
            Pane::History => ("History", "The moves so far, with the variations that you tried"),
            Pane::Approximants => ("Approximants", "Each non-terminal's formula, round by round"),
            Pane::Attractor => ("Attractor", "The first round in which a formula is not false; at ∞, prover can keep it from ending"),
            Pane::Box => ("Box", "The pairs of states between which the selected box's words lead"),
            Pane::Origin => ("Origin", "The rules that brought the selected box into its approximant"),
            Pane::Growth => ("Growth", "The size of all approximants together, round by round"),
            Pane::Definitions => ("Grammar", "The rules; in a large game, those near the position first"),
            Pane::Grammar => ("Grammar", "The rules to edit, and who wins from each non-terminal alone"),
            Pane::Automaton => ("Automaton", "What judges the word; ● marks the states after the prefix"),
            Pane::Transitions => ("Transitions", "The automaton's states and transitions, to edit"),
            Pane::Edits => ("What if", "Your edits, and single edits that would change the winner"),
            Pane::Why => ("Why", "The reason for the verdict, and its proof to unfold"),
            Pane::Derivation => ("Derivation", "The play so far as a tree: below a non-terminal, the rule that replaced it"),
            Pane::Cut => ("Tree of plays", "Every play from here, up to a number of moves"),
            Pane::Region => ("Winning region", "An automaton that reads a form and tells who wins it"),
            Pane::Source => ("Source", "The program: ▸ runs next, and › waits for a call to return"),
            Pane::Globals => ("Globals", "The global variables; • marks what the last step or move changed"),
            Pane::Calls => ("Calls", "The call stack, innermost first, with each call's line and locals"),
            Pane::Events => ("Events", "What the program has emitted, and whether its language accepts that"),
            Pane::Contract => ("Contract", "What each player can force from the selected call"),
            Pane::ProgramWhy => ("Why", "The reason for the verdict, in the terms of the source"),
            Pane::Trials => ("What if", "Edits of constants and choices, and who would win the start"),
            Pane::Filled => ("Filled", "The program with prover's strategy in place of its holes"),
            Pane::Examples => ("Shortest forms won", "The shortest forms that each player wins"),
        }
    }

    pub(super) fn sheet(self, scene: Scene) -> Sheet {
        let of_program = |sheet: for<'a> fn(Scene<'a>, &'a Machine) -> Sheet<'a>| {
            scene.session.machine().map_or(Sheet::text(Vec::new()), |machine| sheet(scene, machine))
        };
        match self {
            Pane::Moves if scene.explorer.is_program() => of_program(program::options::sheet),
            Pane::Source => of_program(program::source::sheet),
            Pane::Globals => of_program(program::variables::globals),
            Pane::Calls => of_program(program::variables::calls),
            Pane::Events => of_program(program::variables::events),
            Pane::Contract => of_program(program::studies::contract),
            Pane::Filled => program::filled::sheet(scene),
            Pane::ProgramWhy => program::studies::verdict(scene),
            Pane::Trials => program::studies::trials(scene),
            Pane::Position => position::sheet(scene),
            Pane::Form => form::sheet(scene),
            Pane::About => about::sheet(scene),
            Pane::Memory => strategy::memory_only(scene),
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
            Pane::Position if position::has_formula(explorer) => {
                Some(Study::Formula { round: explorer.round() })
            }
            Pane::Origin => explorer.selection().and_then(|selected| {
                let (clause, named) = selected.atom()?;
                Some(Study::Origin {
                    x: selected.x,
                    round: selected.round,
                    clause,
                    named: named.clone(),
                })
            }),
            Pane::Approximants => Some(Study::Rounds),
            Pane::ProgramWhy => Some(Study::OfProgram(ProgramStudy::Why)),
            Pane::Contract => {
                Some(Study::OfProgram(ProgramStudy::Contract(explorer.selected(Pane::Calls))))
            }
            Pane::Trials => Some(Study::OfProgram(ProgramStudy::Trials)),
            Pane::Filled => Some(Study::OfProgram(ProgramStudy::Filled)),
            Pane::Grammar => Some(Study::Grammar),
            Pane::Edits => Some(Study::FlippingEdits),
            Pane::Why => Some(Study::Explanation),
            Pane::Cut => Some(Study::Cut { depth: explorer.depth }),
            Pane::Region | Pane::Examples => Some(Study::Region),
            _ => None,
        }
    }
}
