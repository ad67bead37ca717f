//! Analysis that is only done while someone looks at it.

use std::sync::Arc;
use std::time::Duration;

use super::evaluation::Shared;
use super::program_studies::{ProgramStudies, ProgramStudy};
use super::{NodeId, Query, Session};
use crate::algebra::{Formula, NamedBox};
use crate::analysis::cut::Cut;
use crate::analysis::provenance::Provenance;
use crate::analysis::region::Region;
use crate::analysis::{Analyst, Flips, Needed};
use crate::budget::{Budget, Exhausted};
use crate::explain::{Explanation, program};
use crate::game::{Game, NonTerminal, Position};
use crate::solve::formulas::{Approximants, Reduction};

/// The effort, a fraction of a second, for a formula that a pane could never show whole anyway.
const FORMULA_STEPS: u64 = 1 << 26;
const PATIENCE: Duration = Duration::from_secs(10);
const GROWTH_MIB: u64 = 512;

/// Unless it says otherwise, a study is of the current position.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Study {
    /// Once they are begun, they go on.
    Rounds,
    Formula {
        round: u32,
    },
    Explanation,
    WhyNot(usize),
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
    OfProgram(ProgramStudy),
}

/// A position in one round of the exact or the reduced approximants.
type Round = (NodeId, u32, Reduction);

pub(crate) struct Studies {
    /// Not the one that evaluates the play, which would have to wait for it.
    analyst: Arc<Shared<Analyst>>,
    asked: Vec<Study>,
    pub(crate) formula: Query<Round, Formula>,
    pub(crate) explanation: Query<NodeId, Arc<Explanation>>,
    pub(crate) why_not: Query<(NodeId, usize), Vec<String>>,
    pub(crate) flipping_edits: Query<NodeId, Flips>,
    pub(crate) needed_rules: Query<NodeId, Needed>,
    pub(crate) cut: Query<Round, Arc<Cut>>,
    /// The position's formula in the round that has the number of the cut's depth.
    pub(crate) cut_approximant: Query<(Round, bool), Formula>,
    /// Of the box, and of its clause if that holds more.
    pub(crate) origin: Query<(Study, Reduction), Arc<Vec<Provenance>>>,
    pub(crate) region: Query<(), Region>,
    pub(crate) program: ProgramStudies,
}

impl Studies {
    pub(super) fn new(game: Arc<Game>) -> Studies {
        Studies {
            analyst: Arc::new(Shared::new(&game, Analyst::new)),
            asked: Vec::new(),
            formula: Query::default(),
            explanation: Query::default(),
            why_not: Query::default(),
            flipping_edits: Query::default(),
            needed_rules: Query::default(),
            cut: Query::default(),
            cut_approximant: Query::default(),
            origin: Query::default(),
            region: Query::default(),
            program: ProgramStudies::new(&game),
        }
    }

    pub(super) fn shows_every_winner(&self) -> bool {
        self.asked.contains(&Study::Grammar)
            || self.asked.contains(&Study::OfProgram(ProgramStudy::Trials))
    }

    fn withdraw(&mut self, study: &Study) {
        match study {
            Study::Formula { .. } => self.formula.withdraw(),
            Study::Explanation => self.explanation.withdraw(),
            Study::WhyNot(_) => self.why_not.withdraw(),
            Study::FlippingEdits => self.flipping_edits.withdraw(),
            Study::Grammar => self.needed_rules.withdraw(),
            Study::Cut { .. } => {
                self.cut.withdraw();
                self.cut_approximant.withdraw();
            }
            Study::Origin { .. } => self.origin.withdraw(),
            Study::Region => self.region.withdraw(),
            Study::OfProgram(study) => self.program.withdraw(*study),
            Study::Rounds => {}
        }
    }

    /// A question for the analyst about `position`, to be asked on another thread.
    fn question<T, Q>(
        &self,
        position: &Position,
        question: Q,
    ) -> impl FnOnce(&Budget) -> Result<T, Exhausted> + use<T, Q>
    where
        Q: FnOnce(&mut Analyst, &Position, &Budget) -> Result<T, Exhausted>,
    {
        let (analyst, position) = (self.analyst.clone(), position.clone());
        move |budget| analyst.consult(|analyst| question(analyst, &position, budget))
    }
}

impl Session {
    pub(crate) fn studies(&self) -> &Studies {
        &self.studies
    }

    /// Starts those of `wanted` that are not done or under way, and stops all others.
    pub(crate) fn study(&mut self, wanted: Vec<Study>) {
        for study in std::mem::take(&mut self.studies.asked) {
            if !wanted.contains(&study) {
                self.studies.withdraw(&study);
            }
        }
        wanted.iter().cloned().for_each(|study| self.start(study));
        self.studies.asked = wanted;
        self.evaluate_the_position();
    }

    fn start(&mut self, study: Study) {
        if matches!(study, Study::Rounds | Study::Formula { .. } | Study::Cut { .. }) {
            self.rounds.begin(&self.background);
        }
        let Session { studies, history, background, .. } = self;
        let (id, approximants) = (history.current(), self.rounds.approximants().clone());
        let (position, reduction) = (&history[id].stage.position, approximants.reduction());
        match study {
            Study::Rounds => {}
            Study::OfProgram(study) => self.study_the_program(study),
            Study::Formula { round } => {
                studies.formula.ask(
                    (id, round, reduction),
                    background,
                    formula(approximants, round, position),
                );
            }
            Study::Explanation => {
                let question = studies.question(position, Analyst::explain);
                studies.explanation.ask(id, background, |budget| question(budget).map(Arc::new));
            }
            Study::WhyNot(option) if let Some(turn) = history[id].stage.program_turn() => {
                let question = studies.program.question(Some(turn), move |coach, turn, budget| {
                    program::why_not(coach, turn, option, budget)
                });
                studies.why_not.ask((id, option), background, question);
            }
            Study::WhyNot(rule) => {
                let question = studies.question(position, move |analyst, position, budget| {
                    analyst.why_not(position, rule, budget)
                });
                studies.why_not.ask((id, rule), background, question);
            }
            Study::FlippingEdits => {
                let question = studies.question(position, Analyst::flipping_edits);
                studies.flipping_edits.ask(id, background, question);
            }
            Study::Grammar => {
                let question = studies.question(position, Analyst::needed_rules);
                studies.needed_rules.ask(id, background, question);
            }
            Study::Cut { depth } => {
                let (key, has_round) = ((id, depth, reduction), has_round(&approximants, depth));
                studies.cut_approximant.ask(
                    (key, has_round),
                    background,
                    formula(approximants.clone(), depth, position),
                );
                let position = position.clone();
                studies.cut.ask(key, background, move |budget| {
                    Cut::new(&approximants, &position, depth, &modest(budget)).map(Arc::new)
                });
            }
            Study::Origin { x, round, clause, named } => {
                let key = (Study::Origin { x, round, clause, named: named.clone() }, reduction);
                studies.origin.ask(key, background, move |budget| {
                    origin(&approximants, (x, round), clause, &named, &modest(budget)).map(Arc::new)
                });
            }
            Study::Region => {
                let game = Arc::clone(&self.analysis.game);
                studies
                    .region
                    .ask((), background, move |budget| Region::new(&game, &modest(budget)));
            }
        }
    }
}

/// For what can be exponentially larger than any screen.
fn modest(budget: &Budget) -> Budget {
    budget.part().with_timeout(PATIENCE).with_growth_mib(GROWTH_MIB)
}

fn has_round(approximants: &Approximants, round: u32) -> bool {
    approximants.is_complete() || round <= approximants.last_round()
}

fn formula(
    approximants: Approximants,
    round: u32,
    position: &Position,
) -> impl FnOnce(&Budget) -> Result<Formula, Exhausted> + use<> {
    let position = position.clone();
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
