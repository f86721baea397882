//! Telling a file's format from its name and its first bytes.

use super::automata::att;
use super::blk;
use super::kind::Format;
use super::stamp::Stamp;
use super::text::content_lines;
use crate::{Error, Result};

/// The format of a file that starts with a binary signature.
pub(super) fn by_magic(head: &[u8]) -> Option<Format> {
    if head.starts_with(&blk::MAGIC[..4]) {
        Some(Format::Blk)
    } else if head.starts_with(b"\x89PNG") {
        Some(Format::Png)
    } else {
        is_netpbm(head).then_some(Format::Pbm)
    }
}

/// `P1` to `P6`, then a width and a height on one line: with a line each, they may be three words.
fn is_netpbm(head: &[u8]) -> bool {
    let [b'P', kind @ b'1'..=b'6', b' ' | b'\t' | b'\r' | b'\n', rest @ ..] = head else {
        return false;
    };
    let text = String::from_utf8_lossy(rest);
    let is_number = |field: &str| field.parse::<u32>().is_ok();
    let first = content_lines(&text).next().map_or("", |line| line.1);
    let numbers = first.split_whitespace().take_while(|field| is_number(field)).count();
    numbers >= 2 || numbers == 1 && *kind >= b'4' && (!rest.is_ascii() || rest.contains(&0))
}

/// Refuses the binary files that people may take for readable, by name.
pub(super) fn refuse_foreign(head: &[u8]) -> Result<()> {
    const SPREADSHEET: &str = "save the sheet as CSV, and name the words' column with --column";
    const UNPACK: &str = "unpack it first, since only gzip is opened";
    const SIGNATURES: &[(&[u8], &str, &str)] = &[
        (b"PK\x03\x04", "a spreadsheet (xlsx, ods) or another zip archive", SPREADSHEET),
        (b"\xd0\xcf\x11\xe0", "a spreadsheet (xls)", SPREADSHEET),
        (b"BZh91AY&SY", "packed with bzip2", UNPACK),
        (b"\xfd7zXZ", "packed with xz", UNPACK),
        (b"\x28\xb5\x2f\xfd", "packed with zstd", UNPACK),
        (b"\x1f\x8b\x08", "zipped twice", "unpack it once"),
        (b"\xd6\xfd\xb2\x7e", "a binary file of OpenFst", "turn it into text with fstprint"),
        (b"\x93NUMPY", "a NumPy array", "save numpy.packbits(array) with tofile, as .packed"),
        (b"\xff\xd8\xff", "a JPEG image", "save it as PNG"),
        (b"%PDF-", "a PDF document", "save the words as text"),
    ];
    if let [[b'@', ..], read, [b'+', ..], quality, ..] =
        head.splitn(5, |&byte| byte == b'\n').collect::<Vec<_>>()[..]
        && read.trim_ascii_end().len() == quality.trim_ascii_end().len()
        && read.trim_ascii_end().iter().all(|base| b"ACGTUNacgtun".contains(base))
    {
        return Err(Error::input(
            "the file is FASTQ; take its reads with awk 'NR % 4 == 2', or turn it into FASTA",
        ));
    }
    match SIGNATURES.iter().find(|known| head.starts_with(known.0)) {
        Some((_, what, way_out)) => {
            Err(Error::input(format!("the file is {what}, not text; {way_out}")))
        }
        None => Ok(()),
    }
}

/// The format of a text that says what it is.
pub(super) fn by_declaration(head: &str) -> Option<Format> {
    Stamp::format_in(head).or_else(|| {
        let first = content_lines(head).next()?.1;
        let keyword = first.split(|c: char| c.is_whitespace() || "*$#".contains(c)).next()?;
        match keyword.split_once('-') {
            Some(("@NFA" | "@DFA" | "@AFA" | "@NFT", _)) => Some(Format::Mata),
            _ if ["@DFA", "@NFA", "@Transducer"].contains(&keyword) => Some(Format::Fado),
            _ if first.starts_with("<?xml") || first.starts_with("<structure") => {
                Some(Format::Jflap)
            }
            _ => None,
        }
    })
}

/// The format that a text looks like, where neither it nor its name says more than "text".
pub(super) fn by_looks(head: &str) -> Option<Format> {
    if looks_like_fasta(head) {
        Some(Format::Fasta)
    } else {
        att::looks_like(head).then_some(Format::Att)
    }
}

/// A title and then a sequence, unless all lines are as long as each other, as words are.
fn looks_like_fasta(head: &str) -> bool {
    let lines = content_lines(head).map(|line| line.1).filter(|line| !line.starts_with(';'));
    let lines: Vec<&str> = lines.take(200).collect();
    let [title, sequence, ..] = lines[..] else { return false };
    let is_sequence = |line: &str| line.bytes().all(|byte| byte.is_ascii_alphabetic());
    let alternates = lines.len() >= 4
        && lines.chunks_exact(2).all(|pair| pair[0].starts_with('>') && is_sequence(pair[1]));
    let is_ragged = lines.iter().any(|line| line.chars().count() != sequence.len());
    title.starts_with('>') && is_sequence(sequence) && (alternates || is_ragged)
}
