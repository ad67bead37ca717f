//! Reading and writing files.

pub(crate) mod export;
