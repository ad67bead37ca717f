//! The winning region as Graphviz.
