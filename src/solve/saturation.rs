//! Cachat's saturation, the paper's baseline.
