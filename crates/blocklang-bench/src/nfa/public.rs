//! Public data: word lists, barcodes, a truth table and role-mining matrices.

use super::solve::{solve, standing, verified, within};
use crate::harness::{Bench, duration, timed};
use blocklang::cover::{Matrix, set_basis};
use blocklang::format::{self, Format, ReadOptions, Source};
use blocklang::minimize::Method;
use blocklang::{Budget, Language};

fn read(bench: &Bench, name: &str, adjust: fn(&mut ReadOptions)) -> Option<Language> {
    let mut options = ReadOptions::default();
    adjust(&mut options);
    let source = Source::Path(bench.data(name)?);
    Some(format::read(&source, &options, &Budget::default()).unwrap().language)
}

pub fn run(bench: &Bench) {
    word_lists(bench);
    open_questions(bench);
    matrices(bench);
}

fn word_lists(bench: &Bench) {
    for (name, nsc) in
        [("sgb-words", 569), ("wordle-guesses", 718), ("wordle-answers-alphabetical", 460)]
    {
        let Some(language) = read(bench, &format!("words/{name}.txt"), |_| {}) else { continue };
        let (seconds, result) = solve(&language, Method::Exact, 10.0);
        let checked = verified(&language, &result);
        bench.row(
            &format!("minimal NFA, `{name}.txt`"),
            &format!(
                "{} in {}; `verify` checks {}",
                standing(&result),
                duration(seconds),
                checked.checked_lower_bound
            ),
            &format!("{nsc}, checked in full"),
            Some(checked.is_minimal() && checked.states == nsc),
        );
    }
}

fn open_questions(bench: &Bench) {
    type Adjust = fn(&mut ReadOptions);
    let inputs: [(&str, Adjust); 7] = [
        ("truth/ex47.truth", |options| options.format = Some(Format::Bits)),
        ("dna/737K-august-2016.txt.gz", |_| {}),
        ("dna/Quartz-seq2_cell_barcodes.txt", |_| {}),
        ("dna/inDrop_barcode1_list.txt", |options| options.length = Some(8)),
        ("dna/inDrop_barcode2_list.txt", |_| {}),
        ("dna/SPLiT-seq_Round1_bc.csv", |options| options.column = Some("Sequence".into())),
        ("dna/STRT_bc.fa", |_| {}),
    ];
    for (name, adjust) in inputs {
        let Some(language) = read(bench, name, adjust) else { continue };
        let (seconds, result) = solve(&language, Method::Exact, 60.0);
        let checked = verified(&language, &result).checked_lower_bound;
        bench.row(
            &format!("minimal NFA, `{name}`"),
            &format!("{} in {}; `verify` checks {checked}", standing(&result), duration(seconds)),
            "proven, or the gap after 60 s",
            result.is_minimal().then_some(true),
        );
    }
}

fn matrices(bench: &Bench) {
    let published = include_str!("../../../blocklang/tests/cases/role-mining.tsv");
    for (name, size) in published.lines().skip(1).filter_map(|line| line.split_once('\t')) {
        let size: usize = size.parse().unwrap();
        let Some(path) = bench.data(&format!("matrices/{name}.txt.gz")) else { continue };
        let text =
            format::read_text(&Source::Path(path), &ReadOptions::default(), &Budget::default());
        let matrix = Matrix::parse_pairs(&text.unwrap()).unwrap();
        let (seconds, basis) = timed(|| set_basis(&matrix, &within(10.0)).unwrap());
        assert!(basis.lower_bound() <= size, "{name} has a published basis of {size}");
        bench.row(
            &format!("set basis, `{name}` ({} x {})", matrix.height(), matrix.width()),
            &format!(
                "{} sets, at least {}, in {}",
                basis.size(),
                basis.lower_bound(),
                duration(seconds)
            ),
            &format!("{size}, proven within 10 s"),
            Some(basis.is_minimal() && basis.size() == size),
        );
    }
}
