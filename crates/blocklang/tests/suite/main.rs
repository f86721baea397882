//! Tests of the public interface, in one program so that they link once.

mod common;
mod formats;
mod minimal_nfa;
