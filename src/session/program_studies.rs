//! What is found out about a program, while someone looks at it.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;

use super::background::{Job, Slot};
use super::evaluation::Shared;
use super::stage::Stage;
use super::{Answer, Controller, Edit, NodeId, Query, Session};
use crate::analysis::Analyst;
use crate::budget::{Budget, Exhausted};
use crate::explain::program;
use crate::explain::program::{Coach, Why};
use crate::format;
use crate::game::{Game, Player, Position};
use crate::program::Turn;
use crate::synthesis::{Synthesis, SynthesisError};

/// For compiling and solving the program with one more edit.
const PATIENCE: Duration = Duration::from_secs(5);
const GROWTH_MIB: u64 = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ProgramStudy {
    Why,
    /// Of a call on the stack, counted from the innermost.
    Contract(usize),
    Trials,
    Filled,
}

pub(crate) struct ProgramStudies {
    /// Not the one that evaluates the play, which would have to wait for it.
    coach: Arc<Shared<Coach>>,
    pub(crate) why: Query<NodeId, Why>,
    /// By position, the number of statements run, and call.
    pub(crate) contract: Query<(NodeId, u64, usize), Vec<String>>,
    pub(crate) filled: Query<(), Result<Synthesis, SynthesisError>>,
    trials: Arc<[Trial]>,
    trying: Option<Job>,
}

/// An edit, and who wins the start once it is toggled; `None` if that leaves no program.
pub(crate) struct Trial {
    pub(crate) edit: Edit,
    pub(crate) winner: Slot<Option<Player>>,
}

impl ProgramStudies {
    pub(super) fn new(game: &Arc<Game>) -> Self {
        let (why, contract, filled, trials) = Default::default();
        let coach = Arc::new(Shared::new(game, Coach::new));
        ProgramStudies { coach, why, contract, filled, trials, trying: None }
    }

    /// A question for the coach about `turn`, to be asked on another thread.
    pub(super) fn question<T, Q>(
        &self,
        turn: Option<&Turn>,
        question: Q,
    ) -> impl FnOnce(&Budget) -> Result<T, Exhausted> + use<T, Q>
    where
        Q: FnOnce(&mut Coach, &Turn, &Budget) -> Result<T, Exhausted>,
    {
        let (coach, turn) = (Arc::clone(&self.coach), turn.cloned().ok_or(Exhausted::Work));
        move |budget| coach.consult(|coach| question(coach, &turn?, budget))
    }

    pub(crate) fn trials(&self) -> &[Trial] {
        &self.trials
    }

    pub(super) fn withdraw(&mut self, study: ProgramStudy) {
        match study {
            ProgramStudy::Why => self.why.withdraw(),
            ProgramStudy::Contract(_) => self.contract.withdraw(),
            ProgramStudy::Trials => self.trying = None,
            ProgramStudy::Filled => self.filled.withdraw(),
        }
    }
}

impl Session {
    pub(super) fn study_the_program(&mut self, study: ProgramStudy) {
        let (id, game) = (self.history.current(), self.shared_game());
        let (machine, turn) = (self.machine().cloned(), self.node().stage.program_turn().cloned());
        let (studies, background) = (&mut self.studies.program, &self.background);
        match (study, machine) {
            (ProgramStudy::Why, _) => {
                let why =
                    |coach: &mut _, turn: &_, budget: &_| program::why(coach, turn, false, budget);
                let question = studies.question(turn.as_ref(), why);
                studies.why.ask(id, background, question);
            }
            (ProgramStudy::Contract(call), Some(machine)) => {
                let call = call.min(machine.depth() - 1);
                let key = (id, machine.steps(), call);
                let question =
                    move |budget: &Budget| program::contract(&game, &machine, call, budget);
                studies.contract.ask(key, background, question);
            }
            (ProgramStudy::Filled, _) => {
                studies.filled.ask((), background, move |budget| match game.synthesize(budget) {
                    Err(SynthesisError::Exhausted(why)) => Err(why),
                    other => Ok(other),
                });
            }
            (ProgramStudy::Trials, _) if studies.trying.is_none() => self.try_edits(),
            _ => {}
        }
    }

    fn try_edits(&mut self) {
        let (what_if, studies) = (self.what_if.clone(), &mut self.studies.program);
        if studies.trials.is_empty() {
            let possible = what_if.original().program().map(|program| program.possible_edits());
            let mut edits: Vec<_> = possible.into_iter().flatten().map(Edit::Program).collect();
            let typed: Vec<_> =
                what_if.edits().iter().filter(|it| !edits.contains(it)).cloned().collect();
            edits.extend(typed);
            let trial = |edit| Trial { edit, winner: Slot::default() };
            studies.trials = edits.into_iter().map(trial).collect();
        }
        let trials = Arc::clone(&studies.trials);
        studies.trying = Some(self.background.start(move |worker| {
            for Trial { edit, winner } in trials.iter() {
                worker.fill(winner, |budget| {
                    let budget = budget.part().with_timeout(PATIENCE).with_growth_mib(GROWTH_MIB);
                    let mut what_if = what_if.clone();
                    what_if.toggle(edit.clone());
                    let Ok(game) = what_if.game(&budget) else {
                        return budget.check().map(|()| None);
                    };
                    Analyst::new(Arc::clone(&game))
                        .winner(&Position::start(&game), &budget)
                        .map(Some)
                });
            }
        }));
    }

    /// Makes the moves of the play that explains refuter's win, if there is one.
    pub(crate) fn follow_the_explanation(&mut self) -> bool {
        let is_current = self.studies.program.why.key() == Some(&self.history.current());
        let why = self.studies.program.why.get().known().filter(|_| is_current);
        let Some(play) = why.map(|why| &why.play).filter(|play| !play.is_empty()) else {
            return false;
        };
        for ((turn, option), (next, _)) in play.iter().zip(&play[1..]) {
            let Some(option) = *option else { break };
            let stage = Stage::reached(&self.analysis.game, turn, option, Some(next.clone()));
            self.history.play(&self.analysis.game, option, stage, Controller::Strategy);
        }
        self.go_to(self.history.current());
        true
    }

    pub(crate) fn filled(&self) -> Option<&Synthesis> {
        match self.studies.program.filled.get() {
            Answer::Known(filled) => filled.as_ref().ok(),
            _ => None,
        }
    }

    /// Writes the program with its holes filled, and never over an existing file.
    pub(crate) fn save_filled(&self, path: &Path) -> anyhow::Result<()> {
        Ok(format::write_new(path, &self.filled().context("there is no filled program")?.text)?)
    }
}
