//! Certificates of versions 1 and 2: claims about non-terminals and sets of states.

mod check;
mod list;
mod sets;

pub(crate) use check::check;
pub(crate) use list::{ClaimList, Reading};
