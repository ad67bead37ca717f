//! Where the selected item of a pane leads.

use super::scene::Scene;
use super::{examples, why};
use crate::game::{NonTerminal, Position};
use crate::session::Session;
use crate::tui::notice::Notice;
use crate::tui::state::ViewState;
use crate::tui::views::Pane;

const NOT_READY: &str = "Nothing is selected here.";

/// In Why or the tree of plays: the item's position, and those of the items above it, upwards.
pub(in crate::tui) fn position(scene: Scene) -> Result<(Position, Vec<Position>), Notice> {
    let ViewState { focus, trees, .. } = scene.state;
    let preamble = if *focus == Pane::Why { why::preamble(scene) } else { Vec::new() };
    let at = scene.state.selected(*focus);
    let positions: Vec<_> = match (at.checked_sub(preamble.len()), focus, &trees.why, &trees.cut) {
        (None, ..) => preamble[..=at].iter().rev().map(|line| line.position.as_ref()).collect(),
        (Some(at), Pane::Why, Some(tree), _) => {
            tree.back_from(at).map(|node| node.position.as_ref()).collect()
        }
        (Some(at), Pane::Cut, _, Some(tree)) => {
            tree.back_from(at).map(|node| Some(&node.position)).collect()
        }
        _ => Vec::new(),
    };
    let (target, above) = positions.split_first().ok_or(Notice::hint(NOT_READY))?;
    let target = target.ok_or(Notice::hint("This is not about one position. `→` unfolds it."))?;
    Ok((target.clone(), above.iter().flatten().copied().cloned().collect()))
}

/// In Origin: the approximant that the step is about.
pub(in crate::tui) fn origin(state: &ViewState) -> Result<(NonTerminal, u32), Notice> {
    let mut steps =
        state.trees.origin.iter().flat_map(|it| it.back_from(state.selected(Pane::Origin)));
    let (_, step) = steps.next().ok_or(Notice::hint(NOT_READY))?;
    Ok((step.non_terminal, step.round))
}

/// In the winning region: the selected form.
pub(in crate::tui) fn form(session: &Session, state: &ViewState) -> Result<Position, Notice> {
    let selected = state.selected(state.focus);
    let form = session.studies().region.get().known().and_then(|region| match state.focus {
        Pane::Examples => examples::listed(region).get(selected).map(|(_, form)| form.to_vec()),
        _ => (selected < region.state_count()).then(|| region.example(selected)),
    });
    Ok(Position::new(session.game(), &form.ok_or(Notice::hint(NOT_READY))?))
}
