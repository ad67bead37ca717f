//! The board of a program: a move is an option of a choice, and runs on to the next choice.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use super::edit::Site;
use super::position::BoardPosition;
use super::{Board, Edit, NamedEdit, Status, Turn};
use crate::arena::Arena;
use crate::budget::{Budget, Exhausted};
use crate::format::diagnostic::Diagnostic;
use crate::format::source::Source;
use crate::game::ensure::Ensure;
use crate::game::{Game, Player};
use crate::program::code::Among;
use crate::program::{
    self, Attempt, ChoiceId, CompileError, Edit as ProgramEdit, Heading, Machine, Program, Variable,
};

/// The effort, some seconds, after which a program is no longer followed to its next choice.
const LONGEST_RUN: u64 = 1 << 27;

#[derive(Debug)]
pub(crate) struct ProgramBoard {
    program: Arc<Program>,
    heading: Heading,
    arena: Arena,
}

impl ProgramBoard {
    pub(crate) fn of(program: impl Into<Arc<Program>>) -> Arc<dyn Board> {
        let program = program.into();
        let (heading, arena) =
            (Heading::of(program.text()), Arena::of_program(program.clone()).waiting_at_choices());
        Arc::new(ProgramBoard { program, heading, arena })
    }
}

/// Whether an attempt from a saved play, or from before a reload, still suits its hole.
fn fits(program: &Program, attempt: &Attempt) -> bool {
    let site = &program.choices[attempt.hole().index()];
    let is_in_range = match attempt {
        Attempt::Expression(..) => true,
        Attempt::Entry(_, seen, option) => {
            let mut values = site.seen().iter().zip(seen);
            site.options.contains(*option)
                && seen.len() == site.seen().len()
                && values.all(|(it, &raw)| it.declared.contains(raw))
        }
    };
    site.using.is_some() && is_in_range && program.check_attempt(attempt).is_ok()
}

impl Board for ProgramBoard {
    fn title(&self) -> Option<&str> {
        self.heading.title.as_deref()
    }

    fn description(&self) -> Option<&str> {
        self.heading.description.as_deref()
    }

    fn has_choice(&self, player: Player) -> bool {
        self.program.choices.iter().any(|choice| choice.player == player)
    }

    fn ensure(&self) -> Option<&Arc<Ensure>> {
        self.program.ensure.as_ref()
    }

    fn arena(&self) -> Option<&Arena> {
        Some(&self.arena)
    }

    fn start(&self, budget: &Budget) -> Result<Turn, Exhausted> {
        let in_arena = (self.arena.clone(), self.arena.start(budget)?);
        Ok(Turn::new(Run::from(Machine::start(&self.program), budget)?, Some(in_arena)))
    }

    /// No text spells a position of a program.
    fn start_from(&self, _: &str, _: &Budget) -> Result<Option<Turn>, Exhausted> {
        Ok(None)
    }

    fn program(&self) -> Option<&Arc<Program>> {
        Some(&self.program)
    }

    fn whole(
        &self,
        budget: &Budget,
        progress: &AtomicUsize,
    ) -> anyhow::Result<(Arc<Game>, Vec<Diagnostic>)> {
        let source = Source::clone(&self.program.source);
        match program::compile_watched(source, &self.program.settings, budget, progress) {
            Ok((game, warnings)) => Ok((Arc::new(game), warnings)),
            Err(CompileError::Refused(error)) => Err(error.into()),
            Err(CompileError::Exhausted { cause, during }) => {
                Err(anyhow::Error::new(cause).context(during))
            }
        }
    }

    fn text(&self) -> String {
        self.program.edited_text(&[])
    }

    fn listed_edits(&self) -> Vec<Edit> {
        self.program.possible_edits().into_iter().map(Edit::Program).collect()
    }

    fn edited(&self, edits: &[Edit]) -> anyhow::Result<Arc<dyn Board>> {
        let edits = Vec::from_iter(edits.iter().filter_map(Edit::of_program).cloned());
        let source = Source::new(self.program.file(), &self.program.edited_text(&edits));
        Ok(ProgramBoard::of(program::read(source, &[])?.0))
    }

    fn restricted_by(&self, edit: &Edit) -> Option<Player> {
        let (ProgramEdit::Fix(it, _) | ProgramEdit::Give(it)) = edit.of_program()? else {
            return None;
        };
        Some(self.program.choices[it.index()].player)
    }

    fn describe_edit(&self, edit: &Edit) -> String {
        edit.of_program().map(|edit| edit.describe(&self.program)).unwrap_or_default()
    }

    fn name_edit(&self, edit: &Edit) -> Option<NamedEdit> {
        let site = |choice| Site::of(choice, &self.program);
        Some(match *edit.of_program()? {
            ProgramEdit::Fix(choice, option) => NamedEdit::Fix(site(choice), option),
            ProgramEdit::Give(choice) => match self.program.choices[choice.index()].player {
                Player::Prover => NamedEdit::ChoiceToRefuter(site(choice)),
                Player::Refuter => NamedEdit::ChoiceToProver(site(choice)),
            },
            ProgramEdit::Attempt(Attempt::Expression(hole, ref text)) => {
                NamedEdit::Fill(site(hole), text.clone())
            }
            ProgramEdit::Attempt(Attempt::Entry(hole, ref seen, option)) => {
                NamedEdit::Entry(site(hole), seen.clone(), option)
            }
            ProgramEdit::Set(ref setting) => NamedEdit::Set(setting.clone()),
        })
    }

    fn find_edit(&self, named: &NamedEdit, made: &[Edit]) -> Option<Edit> {
        let program = &*self.program;
        let attempt = |it: Attempt| fits(program, &it).then_some(ProgramEdit::Attempt(it));
        let edit = Edit::Program(match named {
            NamedEdit::Fix(site, option) => {
                let has_it = |it: &ChoiceId| program.choices[it.index()].options.contains(*option);
                ProgramEdit::Fix(site.find(program).filter(has_it)?, *option)
            }
            NamedEdit::ChoiceToRefuter(site) | NamedEdit::ChoiceToProver(site) => {
                ProgramEdit::Give(site.find(program)?)
            }
            NamedEdit::Fill(site, text) => {
                attempt(Attempt::Expression(site.find(program)?, text.clone()))?
            }
            NamedEdit::Entry(site, seen, option) => {
                attempt(Attempt::Entry(site.find(program)?, seen.clone(), *option))?
            }
            NamedEdit::Set(setting) => {
                let constant = program.constants.iter().find(|it| it.name == setting.name)?;
                (constant.value != setting.value).then(|| ProgramEdit::Set(setting.clone()))?
            }
            _ => return None,
        });
        (self.name_edit(&edit).as_ref() == Some(named) && !made.contains(&edit)).then_some(edit)
    }
}

/// The statements from one move to the next choice or the end.
#[derive(Debug)]
struct Run {
    first: Machine,
    /// The same as `first` if the run is too long.
    last: Machine,
}

impl Run {
    fn from(first: Machine, budget: &Budget) -> Result<Run, Exhausted> {
        let mut last = first.clone();
        if budget.attempt(LONGEST_RUN, |part| last.run(part))?.is_none() {
            last = first.clone();
        }
        Ok(Run { first, last })
    }
}

impl BoardPosition for Run {
    fn status(&self) -> Status {
        match self.last.status() {
            program::Status::Running => Status::OutOfReach,
            program::Status::Choice(choice) => {
                Status::Choice { player: choice.player, options: choice.options.len() }
            }
            program::Status::Ended(end) if end.is_endless() => Status::Endless(end.winner()),
            program::Status::Ended(end) => Status::Over(end.winner()),
        }
    }

    fn after(&self, option: usize, budget: &Budget) -> Result<Arc<dyn BoardPosition>, Exhausted> {
        let mut first = self.last.clone();
        first.choose(option);
        Ok(Arc::new(Run::from(first, budget)?))
    }

    fn label(&self, option: usize) -> String {
        self.last.option_label(option)
    }

    fn line(&self, option: usize) -> Option<usize> {
        Some(self.last.option_line(option))
    }

    fn stored_name(&self, option: usize) -> String {
        let (program, choice) = (self.last.program(), self.last.choice().expect("it has options"));
        let Site(function, number) = Site::of(choice.id, program);
        let option = match program.choices[choice.id.index()].among {
            Among::Blocks(_) => format!("block {}", choice.options[option] + 1),
            Among::Values { .. } => self.label(option),
        };
        format!("{function} #{number}: {option}")
    }

    fn place(&self) -> String {
        let function = &self.last.program().function_at(self.last.pc()).name;
        format!("{function}:{}", self.last.line())
    }

    fn summary(&self) -> String {
        let mut variables = self.last.frames().next().map_or(Vec::new(), |frame| frame.locals);
        variables.extend(self.last.globals());
        Variable::list(&variables)
    }

    fn word(&self) -> Vec<&str> {
        self.last.events(usize::MAX)
    }

    fn depth(&self) -> usize {
        self.last.depth()
    }

    fn machines(&self) -> Option<[&Machine; 2]> {
        Some([&self.first, &self.last])
    }
}
