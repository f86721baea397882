//! `blk`, with its checksum mended, so that mutations reach the fields behind it.
#![no_main]

use blocklang::format::{Format, ReadOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ReadOptions::default();
    options.format = Some(Format::Blk);
    blocklang_fuzz::check(bytes, &options);
    let body = &bytes[..bytes.len().saturating_sub(4)];
    blocklang_fuzz::check(&[body, &crc32fast::hash(body).to_le_bytes()].concat(), &options);
});
