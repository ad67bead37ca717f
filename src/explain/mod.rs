//! Why a position stands as it does.

pub(crate) mod cut;
pub(crate) mod provenance;
pub(crate) mod region;
