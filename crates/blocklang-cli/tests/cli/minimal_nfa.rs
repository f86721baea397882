//! The commands `nfa`, `verify` and `basis`.
