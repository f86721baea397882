// Both minimal automata of the running example of arXiv:2404.11746.

use blocklang::minimize::{Options, minimal_nfa};
use blocklang::{Bitmap, Budget, Language};
use std::time::Duration;

fn main() -> blocklang::Result<()> {
    let budget = Budget::default().with_time_limit(Duration::from_secs(10));
    let language = Language::from_bitmap("ab".parse()?, Bitmap::parse("1011011100011110", 2)?)?;
    let result = minimal_nfa(&language, &Options::default(), &budget)?;
    assert!(result.is_minimal());
    println!("sc {}, nsc {}", language.minimal_dfa(&budget)?.sc(), result.states());
    Ok(())
}
