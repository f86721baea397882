//! The commands on languages, operations and state complexity.

use crate::common::*;
use serde_json::json;

fn split(line: &str) -> Vec<&str> {
    line.split(' ').map(|arg| if arg == "L" { EXAMPLE } else { arg }).collect()
}

/// Checks the exit status of each command line, and the given keys of its JSON.
pub fn expect(folder: &Folder, cases: &[(&str, i32, serde_json::Value)]) {
    for (line, status, expected) in cases {
        let printed = folder.json_with(*status, &split(line));
        for (key, value) in expected.as_object().unwrap() {
            assert_eq!(printed.get(key), Some(value), "{line}: {key}");
        }
    }
}

#[test]
fn languages_and_their_words() {
    let folder = Folder::new();
    assert!(folder.run(&split("dfa L")).stdout.contains("12 states (11 and the sink)"));
    assert_eq!(
        folder.json(&split("dfa L")),
        json!({"alphabet": ["a", "b"], "length": 4, "words": "10", "widths": [1, 3, 4, 2, 1], "sc": 12})
    );
    expect(
        &folder,
        &[
            ("dfa bits:0000", 0, json!({"words": "0", "widths": [0, 0, 0], "sc": 1})),
            ("convert L -o l.blk", 0, json!({"length": 4, "words": "10"})),
            ("equal L l.blk", 0, json!({"result": true})),
            ("equal L regex:[ab]{4}", 1, json!({"result": false, "witness": "aaab"})),
            ("subset L regex:[abc]{4}", 0, json!({"result": true})),
            ("subset regex:[abc]{4} L", 1, json!({"result": false, "witness": "aaab"})),
            ("contains L abba", 0, json!({"result": true})),
            ("contains L bbbb", 1, json!({"result": false})),
            ("nth L 3", 0, json!({"word": "abab"})),
            ("index L abab", 0, json!({"index": "3"})),
            ("index L bbbb", 1, json!({"index": null})),
            ("next L abbb", 0, json!({"word": "babb"})),
            ("previous L aaaa", 1, json!({"word": null})),
            ("sample words:ab -n 2 --seed 1", 0, json!({"sample": ["ab", "ab"]})),
            (
                "random --length 3 --letters 3 --density 1 --seed 1",
                0,
                json!({"words": "27", "sc": 5}),
            ),
        ],
    );
}

#[test]
fn operations_and_their_bounds() {
    expect(
        &Folder::new(),
        &[
            (
                "op union regex:[ac]{4} regex:[bc]{4}",
                0,
                json!({"sc": 12, "bound": "12", "bound_reached": true}),
            ),
            ("op intersection L L", 0, json!({"sc": 12, "bound": "32", "bound_reached": false})),
            ("op concat L words:c", 0, json!({"alphabet": ["a", "b", "c"], "sc": 13})),
            ("op reverse regex:a[ab]{99}", 0, json!({"sc": 102, "bound": null})),
            ("op quotient L aa", 0, json!({"length": 2, "words": "3"})),
            ("op star L", 0, json!({"sc": 11})),
            ("op stencil bits:11111111", 0, json!({"sc": 1})),
            (
                "op remove regex:[ab]{4} aaaa --nfa -o nfa.fado",
                0,
                json!({"states": 8, "bound_reached": true}),
            ),
            ("verify bits:0111111111111111 nfa.fado", 0, json!({"equal": true, "states": 8})),
            ("op stencil L --nfa", 0, json!({"states": 13})),
            ("op plus L -o plus.fado", 0, json!({"sc": 12})),
            ("dfa plus.fado --length 8", 0, json!({"words": "100"})),
        ],
    );
}

#[test]
fn state_complexity() {
    let folder = Folder::new();
    expect(
        &folder,
        &[
            (
                "bound --length 5",
                0,
                json!({"max_sc": "20", "max_nsc": "14", "r": 2, "dfa_widths": ["1", "3", "8", "4", "2", "1"]}),
            ),
            ("witness max --length 5", 0, json!({"sc": 20})),
            ("witness karhumaki-okhotin --length 6 --letters 3 --nfa", 0, json!({"states": 24})),
            (
                "census --length 2",
                0,
                json!({"sc": {"1": 1, "4": 9, "5": 6}, "nsc": {"0": 1, "3": 9, "4": 6}}),
            ),
            ("census --length 3 --shard 1/2 -o 1.json", 0, json!({"shard": "1/2"})),
            ("census --length 3 --shard 2/2 -o 2.json", 0, json!({"shard": "2/2"})),
            ("paper", 0, json!({"result": true})),
        ],
    );
    assert_eq!(
        folder.json(&split("census --merge 2.json 1.json")),
        folder.json(&split("census --length 3"))
    );
    folder.fails(2, &split("census --merge 1.json"), &["2/2 is missing"]);
}

#[test]
fn output_does_not_depend_on_the_threads() {
    for line in [
        "random --length 22 --density 0.1 --seed 3 --to blk",
        "census --length 5 --sample 40",
        "code distance regex:(a[bc]|b[ac]){8} --metric edit",
    ] {
        let output = |threads| {
            Folder::new()
                .command(&split(line))
                .args(["--threads", threads])
                .output()
                .unwrap()
                .stdout
        };
        assert!(!output("1").is_empty() && output("1") == output("3"), "{line}");
    }
}

#[test]
fn misuse_and_limits_have_their_statuses() {
    let folder = Folder::new();
    for (status, line, part) in [
        (2, "op union L bits:10", "different lengths, 4 and 1"),
        (2, "op union L", "two languages"),
        (2, "op reverse L aa", "one language"),
        (2, "op add L abc", "\"c\""),
        (2, "contains L ab", "length 2"),
        (2, "nth L 10", "10 words"),
        (2, "convert L", "-o FILE"),
        (2, "witness karhumaki-okhotin --length 5", "even length"),
        (2, "random --length 3 --density 2", "from 0 to 1"),
        (2, "dfa L --max-memory lots", "500M"),
        (3, "convert regex:[ACGT]{31} -o kmers.bits", "512 PiB"),
        (3, "witness palindromes --length 200", "2^100"),
        (3, "op reverse regex:[ab]*a[ab]{30} --length 1000 --max-memory 1K", "memory limit"),
        (3, "census --length 6", "--sample"),
    ] {
        folder.fails(status, &split(line), &[part]);
    }
}

#[test]
fn every_command_has_an_example_and_completions() {
    let folder = Folder::new();
    for parent in [&[][..], &["code"]] {
        let help = folder.run(&[parent, &["-h"]].concat()).stdout;
        let listed = help
            .lines()
            .skip_while(|line| *line != "Commands:")
            .skip(1)
            .take_while(|line| !line.is_empty());
        let names: Vec<&str> = listed
            .filter(|line| !line.starts_with("   "))
            .filter_map(|line| line.split_whitespace().next())
            .collect();
        assert!(names.len() >= 6);
        for name in names.into_iter().filter(|&name| name != "help") {
            let help = folder.run(&[parent, &[name, "--help"]].concat()).stdout;
            assert!(help.contains("Example") && !help.contains('\x1b'), "{name}");
        }
    }
    assert!(folder.run(&split("completions bash")).stdout.contains("block-complement"));
}

#[test]
fn case_ranges_and_sinks() {
    let folder = Folder::new();
    expect(
        &folder,
        &[
            ("contains words:ab,cd AB --ignore-case", 0, json!({"result": true})),
            ("op add words:ACGT tttt --ignore-case", 0, json!({"words": "2"})),
            (
                "code nearest words:ACGT,TGCA acgn --ignore-case --erasures N",
                0,
                json!({"word": "ACGT", "distance": 1}),
            ),
            (
                "random --length 1 --alphabet a-c0-2-",
                0,
                json!({"alphabet": ["a", "b", "c", "0", "1", "2", "-"]}),
            ),
        ],
    );
    assert!(folder.run(&split("op star bits:1001 --complete --to dot")).stdout.contains('Ω'));
    assert!(folder.run(&split("nfa L -o nfa.blk")).stderr.contains("not its NFA"));
}

#[test]
fn lists_that_could_be_misread() {
    let folder = Folder::new();
    for name in ["cells.tsv", "cells.csv"] {
        let written = folder.json(&["random", "--length", "2", "--letters", "30", "-o", name]);
        assert_eq!(folder.json(&["dfa", name]), written);
    }
    folder.write("edited.tsv", folder.read("cells.tsv").replace("\"length\":2", "\"length\":3"));
    folder.fails(2, &["dfa", "edited.tsv"], &["length"]);
    folder.write("reads.fastq", "@one\nACGT\n+\nIIII\n");
    folder.fails(2, &["dfa", "reads.fastq", "--length", "4"], &["FASTQ"]);
}
