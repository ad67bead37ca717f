//! The winning region as an automaton over sentential forms.
