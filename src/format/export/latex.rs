//! The approximants and the boxes as LaTeX.
