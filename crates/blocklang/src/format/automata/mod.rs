//! The formats of automata, and what they share.

pub(super) mod att;
mod export;
pub(super) mod fado;
mod import;
pub(super) mod jflap;
pub(super) mod json;
pub(super) mod mata;
mod state_names;
pub(super) mod symbols;

pub(super) use export::Export;
pub(super) use import::{in_ranks, respell, unroll};
