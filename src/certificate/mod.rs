//! Proofs written down, and their verifier. It shares no logic with the engines.
//!
//! Versions 1 and 2 list `claims` about non-terminals. Version 3 is a `controller`, which also
//! proves goals on infinite plays, and version 4 adds the tables of `blind` holes.
//! `docs/certificates.md` has the formats.

mod blind;
mod check;
pub(crate) mod claims;
mod controller;
mod controller_text;
mod unfolding;
mod verdict;
mod written;

pub(crate) use blind::{BlindProof, Case};
pub(crate) use claims::Reading;
pub(crate) use controller::{Action, Controller, Group, Label, Memory, Step, Table};
pub(crate) use unfolding::{Stop, Unfolding};
pub(crate) use verdict::Verdict;
pub(crate) use written::Written;
