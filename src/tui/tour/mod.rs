//! The guided tour. Each lesson sets the board, asks for a few moves, and says what they showed.

mod guide;
mod lessons;

pub(super) use guide::{beside, check, lesson, sheet, title};
