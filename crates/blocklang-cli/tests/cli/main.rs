//! Tests of the command as users run it.

mod common;
mod formats;
mod minimal_nfa;
