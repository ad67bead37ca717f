//! What the verifier says.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Holds,
    /// With the first flaw.
    Fails(String),
}
