//! The program with its holes filled. `+` marks the lines that are new.

use crate::game::capitalised;
use crate::session::Answer;
use crate::synthesis::SynthesisError;
use crate::tui::panes::scene::Scene;
use crate::tui::sheet::Sheet;
use crate::tui::theme::Ink;
use crate::tui::views::Pane;

const NO_FILLING: &str = "Refuter wins, however the holes are filled. `w` says why.";

pub(in crate::tui::panes) fn sheet(scene: Scene) -> Sheet {
    let (filled, listing) = match (scene.session.studies().filled.get(), &scene.state.filled) {
        (Answer::Known(Ok(filled)), Some(listing)) => (filled, listing),
        (Answer::Known(Err(SynthesisError::RefuterWins)), _) => {
            return Sheet::text(scene.aside(NO_FILLING));
        }
        (Answer::Known(Err(failure)), _) => {
            return Sheet::text(scene.row().plain(capitalised(failure)).wrap(scene.width, 0));
        }
        (unknown, _) => return scene.awaiting("The filling is", unknown),
    };
    let rows = move |item: usize| {
        let is_new =
            filled.changes.iter().any(|it| it.after.contains(&(listing.line_at(item) - 1)));
        let mark = scene.row().when(is_new, |row| row.with("+", Ink::Lit));
        let rows = listing
            .rows(
                scene.theme,
                item,
                (mark, is_new || item == scene.state.selected(Pane::Filled)),
                &(0..0),
                scene.width,
            )
            .into_iter();
        rows.map(|row| row.when(is_new, |row| row.pad_to(scene.width).on(scene.theme.highlight())))
            .collect()
    };
    let summary = scene.row().plain(format!("{}. ", capitalised(filled.summary())));
    let summary = summary.with(filled.caveat().map(capitalised).unwrap_or_default(), Ink::Lit);
    let mut head = summary.wrap_within(scene.width, 0, 5);
    head.push(scene.divider(scene.row()));
    let searched = listing.clone();
    let sheet = Sheet::paragraphs(listing.len(), rows).head(head).margin(scene.height / 4);
    sheet.texts(move |item| searched.text(item).to_owned())
}

/// Whether filling the holes replaces this line of the source.
pub(super) fn replaces(scene: Scene, line: usize) -> bool {
    let mut changes = scene.session.filled().into_iter().flat_map(|filled| &filled.changes);
    changes.any(|change| change.before.contains(&(line - 1)))
}

/// The line of the source that stands for the selected one.
pub(super) fn line_in_source(scene: Scene) -> Option<usize> {
    let line = scene.state.filled.as_ref()?.line_at(scene.state.selected(Pane::Filled)) - 1;
    let last = scene.session.filled()?.changes.iter().rfind(|change| change.after.start <= line);
    Some(
        1 + match last {
            Some(change) if line < change.after.end => change.before.start,
            Some(change) => change.before.end + line - change.after.end,
            None => line,
        },
    )
}
