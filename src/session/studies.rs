//! Analysis that is only done while someone looks at it.

use std::sync::Arc;
use std::time::Duration;

use super::background::{Background, Job, Query, Slot};
use super::evaluation::SharedAnalysis;
use super::history::NodeId;
use super::what_if::WhatIf;
use crate::algebra::{Formula, NamedBox};
use crate::analysis::cut::Cut;
use crate::analysis::fixed_points::FixedPoints;
use crate::analysis::provenance::Provenance;
use crate::analysis::region::Region;
use crate::analysis::tables::Tables;
use crate::analysis::{Analysis, Flips, Needed, Positions, Scope, StrategyPlays, edited_winner};
use crate::board::{Board, Edit, Turn};
use crate::budget::{Budget, Exhausted};
use crate::explain::preview::{self, Preview};
use crate::explain::{self, Explanation, goal};
use crate::game::{Game, NonTerminal, Player, Position};
use crate::program::Machine;
use crate::solve::formulas::{Approximants, Reduction};
use crate::strategy::Memory;
use crate::synthesis::{self, Synthesis, SynthesisError};

/// The effort, a fraction of a second, for a formula that a pane could never show whole anyway.
const FORMULA_STEPS: u64 = 1 << 26;
const PATIENCE: Duration = Duration::from_secs(10);
const GROWTH_MIB: u64 = 512;
const MOST_POSITIONS: usize = 2000;

/// Unless it says otherwise, a study is of the current position.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Study {
    /// Once they are begun, they go on.
    Rounds,
    Formula {
        round: u32,
    },
    Explanation,
    FlippingEdits,
    /// The rules that the winner needs, and who wins from each non-terminal.
    Grammar,
    Cut {
        depth: u32,
    },
    Origin {
        x: NonTerminal,
        round: u32,
        clause: usize,
        named: NamedBox,
    },
    Region,
    /// The best line, after this option if there is one.
    Preview(Option<usize>),
    /// The nearest positions with their winners.
    Positions,
    /// Those of the positions, which it asks for too.
    FixedPoints,
    /// What prover owes, and how soon her strategy meets it.
    Owed,
    /// Of a call on the stack, counted from the innermost.
    Contract(usize),
    /// Who wins the start after each of the board's listed edits.
    Trials,
    Filled,
    /// What comes of the user's filling of the blind holes.
    Tables,
}

impl Study {
    pub(super) fn needs_rounds(&self) -> bool {
        matches!(self, Study::Rounds | Study::Formula { .. } | Study::Cut { .. })
    }
}

/// An edit, and who wins the start once it is toggled; `None` if that leaves no board.
pub(crate) struct Trial {
    pub(crate) edit: Edit,
    pub(crate) winner: Slot<Option<Player>>,
}

/// Where the user stands.
pub(super) struct Subject<'a> {
    pub(super) id: NodeId,
    pub(super) turn: Turn,
    pub(super) memory: Option<Memory>,
    pub(super) machine: Option<Machine>,
    pub(super) approximants: &'a Approximants,
    pub(super) what_if: &'a WhatIf,
}

/// A position in one round of the exact or the reduced approximants.
type Round = (NodeId, u32, Reduction);

#[derive(Default)]
pub(crate) struct Studies {
    /// Not the one that evaluates the play, which would have to wait for it.
    analysis: Option<Arc<SharedAnalysis>>,
    asked: Vec<Study>,
    pub(crate) formula: Query<Round, Formula>,
    pub(crate) explanation: Query<NodeId, Arc<Explanation>>,
    pub(crate) flipping_edits: Query<NodeId, Flips>,
    pub(crate) needed_rules: Query<NodeId, Needed>,
    pub(crate) cut: Query<Round, Arc<Cut>>,
    /// The position's formula in the round that has the number of the cut's depth.
    pub(crate) cut_approximant: Query<(Round, bool), Formula>,
    /// Of the box, and of its clause if that holds more.
    pub(crate) origin: Query<(Study, Reduction), Arc<Vec<Provenance>>>,
    pub(crate) region: Query<(), Region>,
    pub(crate) preview: Query<(NodeId, Option<usize>), Preview>,
    pub(crate) fixed_points: Query<NodeId, FixedPoints>,
    pub(crate) owed: Query<NodeId, Vec<String>>,
    /// Each formula with the most moves that it stays owed.
    pub(crate) waits: Query<NodeId, Vec<(String, usize)>>,
    pub(crate) positions: Query<NodeId, Arc<Positions>>,
    /// By position, the number of statements run, and call.
    pub(crate) contract: Query<(NodeId, u64, usize), Vec<String>>,
    pub(crate) filled: Query<(), Result<Synthesis, SynthesisError>>,
    /// With the play that breaks them.
    pub(crate) tables: Query<(), (Tables, Option<Preview>)>,
    pub(crate) trials: Arc<[Trial]>,
    trying: Option<Job>,
}

impl Studies {
    pub(super) fn shows_every_winner(&self) -> bool {
        self.asked
            .iter()
            .any(|study| matches!(study, Study::Grammar | Study::Trials | Study::Tables))
    }

    /// Starts those of `wanted` that are not done or under way, and stops all others.
    pub(super) fn ask(
        &mut self,
        wanted: Vec<Study>,
        board: &Arc<dyn Board>,
        subject: &Subject,
        background: &Background,
    ) {
        for study in std::mem::take(&mut self.asked).iter().filter(|it| !wanted.contains(it)) {
            self.withdraw(study);
        }
        wanted.iter().for_each(|study| self.start(study, board.clone(), subject, background));
        self.asked = wanted;
    }

    fn withdraw(&mut self, study: &Study) {
        match study {
            Study::Rounds => {}
            Study::Formula { .. } => self.formula.withdraw(),
            Study::Explanation => self.explanation.withdraw(),
            Study::FlippingEdits => self.flipping_edits.withdraw(),
            Study::Grammar => self.needed_rules.withdraw(),
            Study::Cut { .. } => {
                self.cut.withdraw();
                self.cut_approximant.withdraw();
            }
            Study::Origin { .. } => self.origin.withdraw(),
            Study::Region => self.region.withdraw(),
            Study::Preview(_) => self.preview.withdraw(),
            Study::Owed => {
                self.owed.withdraw();
                self.waits.withdraw();
            }
            Study::FixedPoints => {
                self.positions.withdraw();
                self.fixed_points.withdraw();
            }
            Study::Positions => self.positions.withdraw(),
            Study::Contract(_) => self.contract.withdraw(),
            Study::Tables => self.tables.withdraw(),
            Study::Trials => self.trying = None,
            Study::Filled => self.filled.withdraw(),
        }
    }

    fn start(&mut self, study: &Study, board: Arc<dyn Board>, at: &Subject, on: &Background) {
        let analysis = self.analysis.get_or_insert_with(|| SharedAnalysis::new(&board).into());
        let about = About { analysis: analysis.clone(), turn: at.turn.clone() };
        let (id, approximants) = (at.id, at.approximants.clone());
        let (reduction, form) = (approximants.reduction(), at.turn.form().map(|it| it.1.clone()));
        match (study.clone(), form, at.machine.clone()) {
            (Study::Explanation, ..) => {
                let explain = about.question(|analysis, turn, budget| {
                    explain::explain(analysis, turn, Scope::FirstFew, budget).map(Arc::new)
                });
                self.explanation.ask(id, on, explain);
            }
            (Study::FlippingEdits, ..) => {
                let flips = about.question(|it, turn, budget| it.flips(turn, Scope::All, budget));
                self.flipping_edits.ask(id, on, flips);
            }
            (Study::Grammar, ..) => {
                let needed = about.question(Analysis::needed_rules);
                self.needed_rules.ask(id, on, |budget| needed(budget)?.ok_or(Exhausted::Work));
            }
            (Study::Preview(option), ..) => {
                let preview = about.question(move |analysis, turn, budget| {
                    Preview::after(analysis, turn, option, budget)
                });
                self.preview.ask((id, option), on, preview);
            }
            (Study::FixedPoints, ..) => {
                self.start(&Study::Positions, board, at, on);
                match self.positions.get().known().cloned() {
                    Some(positions) => self
                        .fixed_points
                        .ask(id, on, move |it| FixedPoints::new(&positions, &limited(it))),
                    None => self.fixed_points = Query::default(),
                }
            }
            (Study::Tables, ..) => {
                let attempts = Vec::from_iter(at.what_if.attempts().cloned());
                let tables = about.question(move |analysis, turn, budget| {
                    let tables = analysis.tables(turn, &attempts, budget)?;
                    let told =
                        tables.broken_by.clone().map(|line| Preview::of(&*board, line, budget));
                    Ok((tables, told.transpose()?))
                });
                self.tables.ask((), on, tables);
            }
            (Study::Owed, ..) => {
                let turn = at.turn.clone();
                self.owed.ask(id, on, move |_| Ok(goal::owed(&turn)));
                let strategy = at.memory.as_ref().and_then(Memory::strategy).cloned();
                match strategy.filter(|it| it.winner() == Player::Prover) {
                    Some(strategy) => self.waits.ask(id, on, move |budget| {
                        let plays =
                            StrategyPlays::following(strategy, &about.turn, &limited(budget))?;
                        Ok(preview::bounds(&about.turn, &plays.waits(&mut budget.meter())?))
                    }),
                    None => self.waits = Query::default(),
                }
            }
            (Study::Positions, ..) => {
                let positions = about.question(|analysis, turn, budget| {
                    analysis.positions(turn, MOST_POSITIONS, &limited(budget)).map(Arc::new)
                });
                self.positions.ask(id, on, positions);
            }
            (Study::Formula { round }, Some(position), _) => {
                self.formula.ask(
                    (id, round, reduction),
                    on,
                    formula(approximants, round, position),
                );
            }
            (Study::Cut { depth }, Some(position), _) => {
                let (key, has_round) = ((id, depth, reduction), has_round(&approximants, depth));
                let approximant = formula(approximants.clone(), depth, position.clone());
                self.cut_approximant.ask((key, has_round), on, approximant);
                self.cut.ask(key, on, move |budget| {
                    Cut::new(&approximants, &position, depth, &limited(budget)).map(Arc::new)
                });
            }
            (Study::Origin { x, round, clause, named }, ..) => {
                self.origin.ask((study.clone(), reduction), on, move |budget| {
                    origin(&approximants, (x, round), clause, &named, &limited(budget))
                        .map(Arc::new)
                });
            }
            (Study::Region, ..) => {
                self.region.ask((), on, move |it| Region::new(approximants.game(), &limited(it)));
            }
            (Study::Contract(call), _, Some(machine)) => {
                let call = call.min(machine.depth() - 1);
                self.contract.ask((id, machine.steps(), call), on, move |budget| {
                    explain::contract(&*whole(&*board, budget)?, &machine, call, budget)
                });
            }
            (Study::Filled, ..) => {
                self.filled.ask((), on, move |budget| {
                    let program = board.program().ok_or(SynthesisError::NoProgram);
                    match program.and_then(|program| synthesis::fill(program, budget)) {
                        Err(SynthesisError::Exhausted(why)) => Err(why),
                        other => Ok(other),
                    }
                });
            }
            (Study::Trials, ..) if self.trying.is_none() => self.try_edits(at.what_if.clone(), on),
            _ => {}
        }
    }

    fn try_edits(&mut self, what_if: WhatIf, background: &Background) {
        if self.trials.is_empty() {
            let listed = what_if.board().listed_edits();
            let typed = what_if.edits().iter().filter(|edit| !listed.contains(edit));
            let trial = |edit: &Edit| Trial { edit: edit.clone(), winner: Slot::default() };
            self.trials = listed.iter().chain(typed).map(trial).collect();
        }
        let trials = Arc::clone(&self.trials);
        self.trying = Some(background.start(move |worker| {
            for Trial { edit, winner } in trials.iter() {
                let mut what_if = what_if.clone();
                what_if.toggle(edit.clone());
                worker.fill(winner, |budget| {
                    let budget = limited(budget).with_timeout(PATIENCE / 2);
                    edited_winner(&**what_if.board(), what_if.edits(), None, &budget)
                });
            }
        }));
    }
}

/// A turn, and the analysis to ask about it on another thread.
struct About {
    analysis: Arc<SharedAnalysis>,
    turn: Turn,
}

impl About {
    fn question<T>(
        self,
        question: impl FnOnce(&mut Analysis, &Turn, &Budget) -> Result<T, Exhausted>,
    ) -> impl FnOnce(&Budget) -> Result<T, Exhausted> {
        move |budget| self.analysis.ask(|analysis| question(analysis, &self.turn, budget))
    }
}

fn whole(board: &dyn Board, budget: &Budget) -> Result<Arc<Game>, Exhausted> {
    let compiled = board.whole(budget, &Default::default());
    compiled.map(|it| it.0).map_err(|error| error.downcast().unwrap_or(Exhausted::Work))
}

/// For what can be exponentially larger than any screen.
fn limited(budget: &Budget) -> Budget {
    budget.part().with_timeout(PATIENCE).with_growth_mib(GROWTH_MIB)
}

fn has_round(approximants: &Approximants, round: u32) -> bool {
    approximants.is_complete() || round <= approximants.last_round()
}

fn formula(
    approximants: Approximants,
    round: u32,
    position: Position,
) -> impl FnOnce(&Budget) -> Result<Formula, Exhausted> {
    move |budget| match has_round(&approximants, round) {
        true => approximants.formula_of(
            round,
            &position.form(),
            &budget.part().with_steps(FORMULA_STEPS),
        ),
        // The answer stays pending, and is asked for again when the round is there.
        false => Err(Exhausted::Cancelled),
    }
}

fn origin(
    approximants: &Approximants,
    (x, round): (NonTerminal, u32),
    clause: usize,
    named: &NamedBox,
    budget: &Budget,
) -> Result<Vec<Provenance>, Exhausted> {
    let mut found = Vec::from_iter(Provenance::of_box(approximants, x, named, budget)?);
    let formula = approximants.formula(round, x);
    if let Some(clause) = formula.clauses().nth(clause).filter(|clause| clause.boxes().len() > 1) {
        found.extend(Provenance::of_clause(approximants, x, clause, budget)?);
    }
    Ok(found)
}
