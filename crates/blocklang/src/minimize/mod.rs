//! Minimal NFAs, with evidence that can be checked.
//!
//! [`minimal_nfa`] finds an NFA and a lower bound, and [`minimize_nfa`] does so where the DFA may be
//! too large to build. The result gives a [`Certificate`], and [`verify`] checks an NFA and a
//! certificate with code that shares nothing with the search.

mod bounds;
mod certificate;
mod check;
mod classes;
mod encoding;
mod evidence;
mod from_nfa;
mod layers;
mod options;
mod piece;
mod prune;
mod rank_cover;
mod result;
mod search;
mod seed;
mod solve;
mod tables;
mod verify;

pub use crate::cover::Proof;
pub use certificate::Certificate;
pub use evidence::{JointEvidence, RankEvidence};
pub use from_nfa::minimize_nfa;
pub use options::{Method, Options};
pub use result::MinimalNfa;
pub use solve::minimal_nfa;
pub use verify::{Verification, verify};
