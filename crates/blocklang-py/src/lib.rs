//! `blocklang._native`. It converts arguments and results; the library does the work.

mod arguments;
mod automaton;
mod code;
mod complexity;
mod errors;
mod files;
mod language;
mod minimize;
mod runner;
mod values;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::code::{Decoder, addable_word, distance, greedy, linear, named, weights};
    #[pymodule_export]
    use crate::complexity::{
        bound, census, karhumaki_okhotin_nfa, merge_census, nsc_bound, paper, sc_bound, witness,
    };
    #[pymodule_export]
    use crate::minimize::{Evidence, set_basis, verify};
    #[pymodule_export]
    use crate::runner::configure;
    #[pymodule_export]
    use crate::values::{Automaton, Language};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
