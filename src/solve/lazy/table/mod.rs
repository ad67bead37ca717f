//! The table of V(X, K): the state sets from which refuter forces X to end in the family K.
//!
//! A form is read from the right. A letter takes a family to the one before it, and a non-terminal
//! X looks up the *entry* (X, K), where K is called the entry's *target*. Entries are made on
//! demand, and their *values* grow to the least fixed point.
//!
//! | File | Job |
//! |---|---|
//! | `steps` | rules, cut into the pieces that are evaluated at once |
//! | `entries` | the data: entries, their slots, and the facts that record each growth |
//! | `agenda` | what is up to date and what comes next; it states the protocol |
//! | `fixpoint` | [`Table`], which evaluates. Nothing else can change the other three |
//! | `proof`, `lane`, `rounds` | what is done with a table |

mod agenda;
mod entries;
mod fixpoint;
mod lane;
mod proof;
mod rounds;
mod steps;

pub(super) use entries::EntryId;
pub(super) use fixpoint::{Root, Table};
pub(super) use lane::{Asked, TableLane};
pub(super) use rounds::Rounds;
pub(super) use steps::StepId;
