//! State complexity: bounds, witnesses, a census, and the paper's claims checked.

mod bound;

pub(crate) use bound::log2_of_max_width;
pub use bound::{Bound, bound, max_width};
