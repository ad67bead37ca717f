//! A global with a few values, for which a table says when to set it.

use super::base::{Base, Outcome};
use super::places::{Moment, place_of_using, places, statement_of};
use crate::program::ChoiceId;
use crate::synthesis::filling::{Memory, fresh_name};
use crate::synthesis::write::source::insertion;

pub(super) const PHASE: &str = "phase";

impl Base<'_> {
    /// A global with `count` values, which may be set after every choice.
    pub(super) fn with_phases(&self, count: usize) -> Outcome {
        let program = self.start.plays.program();
        let (name, mut edits) = (fresh_name(program, PHASE, &[]), self.edits());
        edits.declare(&phase_declaration(&name, count));
        for (number, place) in
            places(program).iter().enumerate().filter(|it| it.1.moment == Moment::Choice)
        {
            edits.add_hole(place.change(&edits.source, &setting(&name, count, ""), ""), number);
        }
        let extension = edits.apply(self.start.task, self.budget)?;
        self.finish(
            self.search(extension, (&name, count), Default::default())?,
            Memory::Phase(name, count),
        )
    }

    /// The same, but the only hole sees nothing else except this `global`, and the value is set only
    /// after it. Such tables are small, so they are found quickly and read well.
    pub(super) fn with_schedule(
        &self,
        hole: ChoiceId,
        count: usize,
        global: Option<&str>,
    ) -> Outcome {
        let program = self.start.plays.program();
        let (name, mut edits) = (fresh_name(program, PHASE, &[]), self.edits());
        let using =
            format!(" using ({})", Vec::from_iter([&*name].into_iter().chain(global)).join(", "));
        let statement = statement_of(program, hole);
        edits.declare(&phase_declaration(&name, count));
        edits.add(insertion(place_of_using(statement), using.clone()));
        edits.add_hole(edits.source.after(statement.span, &setting(&name, count, &using)), 0);
        let extension = edits.apply(self.start.task, self.budget)?;
        self.finish(
            self.search(extension, (&name, count), Default::default())?,
            Memory::Phase(name, count),
        )
    }
}

fn setting(name: &str, count: usize, using: &str) -> String {
    let blocks: String = (0..count).map(|value| format!(" or {{ {name} = {value}; }}")).collect();
    format!("prover{using} {{ }}{blocks}")
}

pub(super) fn phase_declaration(name: &str, count: usize) -> String {
    format!(
        "// `{name}` is what the filled holes remember of the run so far.\nvar {name}: 0..={} = 0;",
        count - 1
    )
}
