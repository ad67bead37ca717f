//! What is found out about a program: why it is won, its contracts, and what edits would do.

use crate::game::{Player, capitalised};
use crate::program::{Edit as ProgramEdit, Machine};
use crate::session::{Answer, Edit, Trial};
use crate::tui::panes::parts;
use crate::tui::panes::scene::Scene;
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::theme::Ink;
use crate::tui::views::Pane;

/// What `○ refuter wins` takes, and a gap.
const WINNER_WIDTH: usize = 16;

pub(in crate::tui::panes) fn contract<'a>(scene: Scene<'a>, machine: &'a Machine) -> Sheet<'a> {
    let call = machine.frames().nth(scene.state.selected(Pane::Calls));
    let note =
        scene.row().faint(call.map_or(String::new(), |call| format!("of {}", call.function)));
    let sheet = match scene.session.studies().contract.get() {
        Answer::Known(sentences) => {
            let rows = |it: &String| parts::quoting(scene.row(), it).wrap(scene.width, 2);
            Sheet::text(sentences.iter().flat_map(rows).collect())
        }
        unknown => scene.awaiting("The contract is", unknown),
    };
    sheet.note(note)
}

pub(in crate::tui::panes) fn trials(scene: Scene) -> Sheet {
    let (what_if, trials) = (scene.session.what_if(), &scene.session.studies().trials);
    let now = scene.session.evaluator().start.known().copied();
    let rows = move |index: usize| {
        let Trial { edit, winner } = &trials[index];
        let is_made = what_if.edits().contains(edit);
        let mark = scene.row().with(
            if is_made { "[x] " } else { "[ ] " },
            if is_made { Ink::Lit } else { Ink::Faint },
        );
        let described = parts::quoting(mark, &capitalised(what_if.board().describe_edit(edit)));
        let mut rows = described.wrap_within(scene.width.saturating_sub(WINNER_WIDTH), 4, 3);
        rows[0] = rows[0].clone().against(outcome(scene, winner.get(), now), scene.width);
        rows
    };
    let standing = now
        .filter(|_| !scene.state.hides_values)
        .map(|winner| parts::wins(scene.theme, winner).faint(" the start now"));
    let heading = match standing {
        Some(standing) => standing.against(scene.row().faint("and if toggled ↓"), scene.width),
        None => scene.row().keyed("`x` makes an edit, or takes it back", Ink::Faint),
    };
    Sheet::paragraphs(trials.len(), rows).head(vec![heading])
}

/// Only a change of the winner stands out.
fn outcome(scene: Scene, winner: Answer<&Option<Player>>, now: Option<Player>) -> Row {
    match winner {
        _ if scene.state.hides_values => scene.row(),
        Answer::Known(&Some(winner)) if Some(winner) == now => scene.row().faint("the same"),
        Answer::Known(&Some(winner)) => parts::wins(scene.theme, winner).bold(),
        Answer::Known(None) => scene.row().faint("no program"),
        Answer::Pending => scene.row().faint("…"),
        Answer::OverBudget(_) => scene.row().faint("over budget"),
    }
}

pub(super) fn line_of_trial(scene: Scene, index: usize) -> Option<usize> {
    let program = scene.session.what_if().board().program()?;
    match &scene.session.studies().trials.get(index)?.edit {
        Edit::Program(ProgramEdit::Fix(choice, _) | ProgramEdit::Give(choice)) => {
            Some(program.choices[choice.index()].line)
        }
        Edit::Program(ProgramEdit::Attempt(attempt)) => {
            Some(program.choices[attempt.hole().index()].line)
        }
        Edit::Program(ProgramEdit::Set(setting)) => {
            Some(program.constants.iter().find(|it| it.name == setting.name)?.line)
        }
        Edit::Game(_) => None,
    }
}
