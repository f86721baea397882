//! What the Python package adds to the cost of a call.

use crate::dfa::{build, random};
use crate::harness::{Bench, best_of, duration, json_of};
use blocklang::Bitmap;

pub fn run(bench: &Bench) {
    let (bits, path) = (random(2, 20, 1).to_string(), bench.scratch.path().join("million.bits"));
    std::fs::write(&path, &bits).unwrap();
    let (mut rust, mut built, mut look_up) = (f64::INFINITY, f64::INFINITY, f64::INFINITY);
    // The two sides take turns, since a machine's speed drifts by more than they differ.
    for _ in 0..10 {
        let (seconds, dfa) = best_of(100, || build(&Bitmap::parse(&bits, 2).unwrap()));
        let python = json_of(bench.python("python_calls.py").arg(&path));
        assert_eq!(python["sc"], dfa.sc());
        rust = rust.min(seconds);
        built = built.min(python["build"].as_f64().unwrap());
        look_up = look_up.min(python["look_up"].as_f64().unwrap());
    }
    let measured = format!("{}; Rust {}: {:.2} x", duration(built), duration(rust), built / rust);
    bench.row(
        "A million-bit bitmap to its minimal DFA, from Python",
        &measured,
        "at most 1.2 x",
        Some(built <= 1.2 * rust),
    );
    bench.row("`word in L` from Python, l = 20", &duration(look_up), "1 µs", Some(look_up < 1e-6));
}
