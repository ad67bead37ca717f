//! How a session is looked at: the view, the focus, what is selected and what is unfolded.

mod holes;
mod move_order;
mod positions;
mod rounds;
mod trees;
mod view_state;

pub(super) use holes::TableRow;
pub(super) use move_order::MoveOrder;
pub(super) use positions::{PlayNode, RegionList};
pub(super) use rounds::{RoundCursor, Selected};
pub(super) use view_state::{LessonProgress, ViewState};
