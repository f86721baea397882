//! State complexity: bounds, witnesses, a census, and the paper's claims checked.

mod bound;
pub mod finite;
mod operational;
mod witness;

pub(crate) use bound::log2_of_max_width;
pub use bound::{Bound, bound, max_width};
pub use operational::{nsc_bound, sc_bound};
pub use witness::{Family, karhumaki_okhotin_nfa, witness};
