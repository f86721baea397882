//! From any automaton to a ranked NFA.
