//! What pictures are made of.

/// What a piece of a picture is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ink {
    Plain,
    Strong,
    Faint,
    Border,
    /// What the selected move would change.
    Proposed,
    /// What is current or selected.
    Lit,
    Refuter,
    Prover,
}

/// One line of a picture, as runs of text.
pub(crate) type Row = Vec<(String, Ink)>;
