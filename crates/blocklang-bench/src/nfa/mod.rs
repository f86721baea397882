//! Minimal NFAs and set bases.

mod cases;
mod public;
mod random;
mod solve;

use crate::harness::Bench;

pub fn run(bench: &Bench) {
    cases::run(bench);
    random::run(bench);
    public::run(bench);
}
