//! Bilevel images as languages.
