//! Minimal NFAs and set bases.

use crate::harness::Bench;

pub fn run(_bench: &Bench) {}
