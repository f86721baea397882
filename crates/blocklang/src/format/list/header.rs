//! Whether the first entry of a list is a word or the name of the list.

use crate::alphabet::nfc;
use unicode_segmentation::UnicodeSegmentation;

/// What speaks for a first entry being a header.
#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    /// It is a name that people give to such lists.
    pub is_usual_name: bool,
    /// The others share a length that it does not have.
    pub has_other_length: bool,
    /// The others repeat a few letters often, and half of its own are not among them.
    pub has_other_letters: bool,
    /// The others are DNA or numbers, and it is not.
    pub is_of_other_kind: bool,
}

impl Evidence {
    pub fn new(first: &str, others: &[&str]) -> Self {
        let (mut known, mut total) = (foldhash::HashSet::default(), 0);
        let (mut shortest, mut longest) = (usize::MAX, 0);
        for word in others {
            let word = nfc(word);
            known.extend(word.chars().map(fold).inspect(|_| total += 1));
            let length = if word.is_ascii() { word.len() } else { word.graphemes(true).count() };
            (shortest, longest) = (shortest.min(length), longest.max(length));
        }
        let first = nfc(first);
        let foreign = first.chars().filter(|&letter| !known.contains(&fold(letter))).count();
        let all_within = |letters: &str| known.iter().all(|&letter| letters.contains(letter));
        let leaves = |letters: &str| {
            let outside = first.chars().filter(|&letter| !letters.contains(fold(letter)));
            all_within(letters) && outside.filter(|letter| letter.is_alphabetic()).count() >= 2
        };
        let has_words = !known.is_empty();
        Self {
            is_usual_name: is_usual_name(&first),
            has_other_length: shortest == longest && first.graphemes(true).count() != longest,
            has_other_letters: has_words
                && total >= 20 * known.len()
                && 2 * foreign >= first.chars().count().max(1),
            is_of_other_kind: has_words
                && (known.len() >= 3 && leaves("acgtun") || leaves("0123456789.-")),
        }
    }

    pub fn is_strong(self) -> bool {
        self.has_other_letters && self.is_of_other_kind
            || self.is_usual_name && (self.has_other_letters || self.is_of_other_kind)
    }

    pub fn is_any(self) -> bool {
        self.is_usual_name || self.has_other_letters || self.is_of_other_kind
    }
}

fn fold(letter: char) -> char {
    letter.to_ascii_lowercase()
}

fn is_usual_name(entry: &str) -> bool {
    #[rustfmt::skip]
    const NAMES: &[&str] = &[
        "answer", "barcode", "code", "codeword", "guess", "id", "index", "kmer", "k-mer", "name",
        "seq", "sequence", "string", "value", "whitelist", "word", "wordlist",
    ];
    let entry = entry.to_lowercase();
    let last = entry.trim_end_matches(':').rsplit([' ', '_', '.']).next().unwrap_or("");
    NAMES.contains(&last) || last.strip_suffix('s').is_some_and(|one| NAMES.contains(&one))
}

/// The first entries of a list: enough to judge it by, whatever its size.
pub(super) fn sample<T>(entries: impl Iterator<Item = T>, size: impl Fn(&T) -> usize) -> Vec<T> {
    let mut bytes = 0;
    let within = entries.take(1000).enumerate().take_while(|(count, entry)| {
        bytes += size(entry);
        bytes < 1 << 20 || *count < 3
    });
    within.map(|entry| entry.1).collect()
}
