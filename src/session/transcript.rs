//! Going through a saved play to tell it.

use std::time::Duration;

use super::exercise::Description;
use super::history::{History, NodeId};
use super::narration::narration;
use super::state::Session;
use crate::budget::{Budget, Exhausted};
use crate::export::play::{Diagram, Slide, Transcript};

/// Each position repeats the tree of the moves before it, and nobody turns more slides.
const MOST_POSITIONS: usize = 5000;

/// Every position with a heading: the main line first, and then the variations.
pub(crate) fn positions_to_tell(history: &History) -> anyhow::Result<Vec<(NodeId, String)>> {
    let (count, ply) = (history.len(), |id: NodeId| history[id].turn.ply());
    anyhow::ensure!(
        count <= MOST_POSITIONS,
        "the play has {count} positions; the limit is {MOST_POSITIONS}"
    );
    let mut outline = history.outline();
    // A form that the user started from may follow a start without moves, which is then no play.
    if let [(first, _), (second, _), ..] = outline[..]
        && ply(second) == 0
        && history.comment(first).is_empty()
    {
        outline.remove(0);
    }
    outline.sort_by_key(|&(_, depth)| depth);
    let heading = |at: usize, id: NodeId, depth: usize| match ply(id) {
        0 if at == 0 => "The start".to_owned(),
        0 => "From another position".to_owned(),
        ply if history.opens_variation(id) => format!("Variation: another move {ply}"),
        ply if depth > 0 => format!("Variation: move {ply}"),
        ply => format!("Move {ply}"),
    };
    Ok((0..).zip(outline).map(|(at, (id, depth))| (id, heading(at, id, depth))).collect())
}

/// Goes to a position, and waits until its winner is known or over budget.
pub(crate) fn await_position(
    session: &mut Session,
    id: NodeId,
    budget: &Budget,
) -> Result<(), Exhausted> {
    session.go_to(id);
    session.update();
    while session.node().evaluation.value.winner.is_pending() && session.background().is_busy() {
        budget.check()?;
        std::thread::sleep(Duration::from_micros(200));
    }
    budget.check()
}

pub(crate) fn transcript(session: &mut Session, budget: &Budget) -> anyhow::Result<Transcript> {
    let mut slides = Vec::new();
    for (id, heading) in positions_to_tell(session.history())? {
        await_position(session, id, budget)?;
        slides.push(Slide {
            heading,
            narration: narration(session, true).into_iter().map(|(text, _)| text).collect(),
            comment: session.history().comment(id).to_owned(),
            diagram: Diagram::of(&**session.board(), &session.node().turn, budget)?,
        });
    }
    let (board, title) = (&**session.board(), session.title());
    Ok(Transcript::new(board, title, Description::of(board).introduction, slides))
}
