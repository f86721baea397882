//! Block languages: the sets of words of one length.

#![deny(missing_docs)]

mod alphabet;
mod automaton;
mod bitmap;
mod boolean;
mod budget;
pub mod code;
pub mod complexity;
pub mod cover;
mod dfa;
mod draw;
mod edges;
mod error;
pub mod format;
mod image;
mod language;
pub mod minimize;
mod nfa;
mod operation;
mod pages;
mod random;
mod threads;

pub use crate::image::Pixels;
pub use alphabet::{Alphabet, Letter, MAX_LENGTH, MAX_LETTERS};
pub use automaton::{Automaton, Transition};
pub use bitmap::Bitmap;
pub use boolean::Boolean;
pub use budget::{Budget, Progress};
pub use dfa::Dfa;
pub use edges::State;
pub use error::{Error, ErrorKind, Result};
pub use language::{Language, Words};
pub use nfa::Nfa;
pub use num_bigint::BigUint;
pub use operation::{Operand, Operation, Outcome};
