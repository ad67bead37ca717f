//! Boxes and the formulas over them.
