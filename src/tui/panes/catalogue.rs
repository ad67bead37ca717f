//! Each pane's name, its purpose, its sheet, and the analysis that it needs.

use super::scene::Scene;
use super::{
    approximants, attractor, automaton, boxes, cut, definitions, derivation, edits, examples, form,
    goal, grammar, growth, history, moves, origin, positions, program, region, summaries,
    transitions, why,
};
use crate::program::Machine;
use crate::session::{Session, Study};
use crate::tui::sheet::Sheet;
use crate::tui::state::ViewState;
use crate::tui::views::Pane;

impl Pane {
    pub(in crate::tui) fn title(self) -> &'static str {
        self.introduction().0
    }

    pub(in crate::tui) fn purpose(self) -> &'static str {
        self.introduction().1
    }

    #[rustfmt::skip]
    fn introduction(self) -> (&'static str, &'static str) {
        match self {
            Pane::Position => ("Position", "The form: round for refuter's non-terminals and square for prover's"),
            Pane::Goal => ("Goal", "What every play must meet, what prover owes now, and how soon her strategy pays it"),
            Pane::GoalAutomaton => ("Goal's automaton", "The automaton of ensure, as it is written"),
            Pane::Plays => ("Tree of plays", "Every play from here, with the winner after each move"),
            Pane::Places => ("Winning region", "The positions at each choice, and who wins them"),
            Pane::FixedPoints => ("Fixed points", "Prover's winning region, round by round; inner fixed points are indented"),
            Pane::Changed => ("Round", "The positions that the selected round adds or removes"),
            Pane::Moves => ("Moves", "What can be played and who wins then; below, the best play after the selected move"),
            Pane::History => ("History", "What the game is about, and the moves so far with the variations that you tried"),
            Pane::Approximants => ("Approximants", "Each non-terminal's formula, round by round"),
            Pane::Summaries => ("Summaries", "The attractor level and the last approximant of the non-terminals at hand"),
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
            Pane::Board => ("Board", "The global variables, with what the last move changed and what the selected one would"),
            Pane::Calls => ("Calls", "The call stack, innermost first, with each call's line and locals"),
            Pane::Events => ("Events", "What the program has emitted, and whether its language accepts that"),
            Pane::Contract => ("Contract", "What each player can force from the selected call"),
            Pane::Trials => ("What if", "Edits of constants and choices, and who would win the start"),
            Pane::Tables => ("Tables", "Your filling of the blind holes, and the entries that plays still need"),
            Pane::Answer => ("Refuter's answer", "The input that breaks your filling, if there is one"),
            Pane::Filled => ("Filled", "The program with prover's strategy in place of its holes"),
            Pane::Examples => ("Shortest forms won", "The shortest forms that each player wins"),
        }
    }

    pub(in crate::tui) fn sheet(self, scene: Scene) -> Sheet {
        let of_program = |sheet: for<'a> fn(Scene<'a>, &'a Machine) -> Sheet<'a>| {
            scene.machine().map_or(Sheet::text(Vec::new()), |machine| sheet(scene, machine))
        };
        match self {
            Pane::Moves if scene.machine().is_some() => of_program(program::options::sheet),
            Pane::Goal => goal::sheet(scene),
            Pane::GoalAutomaton => goal::automaton(scene),
            Pane::Plays => positions::tree::sheet(scene),
            Pane::Places => positions::region::sheet(scene),
            Pane::FixedPoints => positions::fixed_points::sheet(scene),
            Pane::Changed => positions::fixed_points::changes(scene),
            Pane::Source => of_program(program::source::sheet),
            Pane::Board => of_program(program::board::sheet),
            Pane::Calls => of_program(program::variables::calls),
            Pane::Events => of_program(program::variables::events),
            Pane::Contract => of_program(program::studies::contract),
            Pane::Tables => program::holes::tables(scene),
            Pane::Answer => program::holes::answer(scene),
            Pane::Filled => program::filled::sheet(scene),
            Pane::Trials => program::studies::trials(scene),
            Pane::Position => form::sheet(scene),
            Pane::Summaries => summaries::sheet(scene),
            Pane::Moves => moves::sheet(scene),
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

    /// Whether `Enter` acts on its selection. In the other panes it goes on with the play.
    pub(in crate::tui) fn acts_on_enter(self) -> bool {
        use Pane::*;
        !matches!(
            self,
            Position
                | Goal
                | GoalAutomaton
                | Moves
                | History
                | Automaton
                | Derivation
                | Attractor
                | Source
                | Board
                | Calls
                | Events
                | Contract
                | Filled
        )
    }

    /// What has to be computed for this pane, beyond what always is.
    pub(in crate::tui) fn study(self, session: &Session, state: &ViewState) -> Option<Study> {
        match self {
            Pane::Summaries => Some(Study::Formula { round: state.round(session) }),
            Pane::Moves if state.shows_preview() => {
                Some(Study::Preview(state.selected_move(session)))
            }
            Pane::Goal => Some(Study::Owed),
            Pane::Plays | Pane::Places => Some(Study::Positions),
            Pane::FixedPoints | Pane::Changed => Some(Study::FixedPoints),
            Pane::Origin => state.approximant(session).and_then(|selected| {
                let (clause, named) = selected.atom()?;
                Some(Study::Origin {
                    x: selected.x,
                    round: selected.round,
                    clause,
                    named: named.clone(),
                })
            }),
            Pane::Approximants => Some(Study::Rounds),
            Pane::Contract => Some(Study::Contract(state.selected(Pane::Calls))),
            Pane::Trials => Some(Study::Trials),
            Pane::Tables | Pane::Answer => Some(Study::Tables),
            Pane::Filled => Some(Study::Filled),
            Pane::Grammar => Some(Study::Grammar),
            Pane::Edits => Some(Study::FlippingEdits),
            Pane::Why => Some(Study::Explanation),
            Pane::Cut => Some(Study::Cut { depth: state.depth }),
            Pane::Region | Pane::Examples => Some(Study::Region),
            _ => None,
        }
    }
}
