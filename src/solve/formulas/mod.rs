//! The engines that compute summaries as formulas.
