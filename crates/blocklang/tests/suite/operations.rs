//! Every operation on bitmaps, on DFAs and on NFAs, against plain sets of words.

use crate::common::*;
use blocklang::complexity::{nsc_bound, sc_bound};
use blocklang::{
    Alphabet, Automaton, BigUint, Bitmap, Boolean, Budget, Dfa, ErrorKind, Language, Letter, Nfa,
    Operand, Operation, Outcome,
};
use std::collections::{BTreeSet, HashMap};

type Set = BTreeSet<Vec<Letter>>;

/// One language in each of its forms.
struct Forms {
    set: Set,
    as_bitmap: Language,
    as_dfa: Language,
    nfa: Nfa,
}

impl Forms {
    fn new(bitmap: Bitmap) -> Self {
        let dfa = Dfa::from_bitmap(&bitmap, &budget()).unwrap();
        // The reversal's DFA turned round has real choices.
        let nfa = Nfa::from(&dfa.reverse(&budget()).unwrap()).reverse();
        let set = bitmap.ones().map(|index| bitmap.word_at(index).unwrap()).collect();
        let as_bitmap = language(bitmap);
        Self {
            set,
            as_dfa: Language::from_dfa(as_bitmap.alphabet().clone(), dfa).unwrap(),
            as_bitmap,
            nfa,
        }
    }

    /// A copy that holds the DFA alone, since an operation may leave its operand with both forms.
    fn fresh_dfa(&self) -> Language {
        Language::from_dfa(self.as_dfa.alphabet().clone(), self.dfa().clone()).unwrap()
    }

    fn dfa(&self) -> &Dfa {
        self.as_dfa.minimal_dfa(&budget()).unwrap()
    }
}

fn all_words(letters: usize, length: usize) -> impl Iterator<Item = Vec<Letter>> {
    let shape = Bitmap::empty(letters, length, &budget()).unwrap();
    (0..).map_while(move |index| shape.word_at(index))
}

/// Checks the three results against `expected`, and the bounds.
fn check(
    operation: Operation,
    a: &Forms,
    b: Option<&Forms>,
    word: Option<&[Letter]>,
    expected: &Set,
) {
    let (alphabet, budget) = (a.as_dfa.alphabet(), budget());
    let text = word.map(|word| alphabet.format_word(word));
    fn operand<'a, T>(other: Option<&'a T>, word: Option<&'a String>) -> Operand<'a, T> {
        other.map(Operand::Other).or(word.map(|word| Operand::Word(word))).unwrap_or(Operand::None)
    }
    let Outcome::Block(nfa) = operation
        .apply_to_nfa(alphabet, &a.nfa, operand(b.map(|b| &b.nfa), text.as_ref()), &budget)
        .unwrap()
    else {
        panic!()
    };
    let dfa = Dfa::from_words(alphabet.size(), nfa.length(), expected, &budget).unwrap();
    assert_eq!(nfa.to_dfa(&budget).unwrap(), dfa, "{operation} of {:?}", a.set);
    assert_eq!(nfa.to_bitmap(&budget).unwrap(), dfa.to_bitmap(&budget).unwrap());
    for (first, second) in [
        (a.as_bitmap.clone(), b.map(|b| b.as_bitmap.clone())),
        (a.fresh_dfa(), b.map(Forms::fresh_dfa)),
    ] {
        let Outcome::Block(result) =
            operation.apply(&first, operand(second.as_ref(), text.as_ref()), &budget).unwrap()
        else {
            panic!()
        };
        assert_eq!(result.count(), &expected.len().into());
        assert_eq!(result.minimal_dfa(&budget).unwrap(), &dfa, "{operation} of {:?}", a.set);
    }
    check_bounds(operation, a, b, dfa.sc(), nfa.states());
}

fn check_bounds(operation: Operation, a: &Forms, b: Option<&Forms>, sc: usize, states: usize) {
    let b = b.unwrap_or(a);
    assert!(
        sc_bound(operation, &a.dfa().widths(), &b.dfa().widths())
            .is_none_or(|bound| sc as u128 <= bound),
        "{operation} of {:?}",
        a.set
    );
    assert!(
        nsc_bound(operation, &a.nfa.widths(), &b.nfa.widths())
            .is_none_or(|bound| states as u128 <= bound),
        "{operation} of {:?}",
        a.set
    );
}

fn check_pair(a: &Forms, b: &Forms) {
    check(Operation::Union, a, Some(b), None, &(&a.set | &b.set));
    check(Operation::Intersection, a, Some(b), None, &(&a.set & &b.set));
    check(Operation::Difference, a, Some(b), None, &(&a.set - &b.set));
    check(Operation::Xor, a, Some(b), None, &(&a.set ^ &b.set));
    let text = |set: Set| set.first().map(|word| a.as_dfa.alphabet().format_word(word));
    for (first, second) in [(&a.as_bitmap, &b.as_bitmap), (&a.as_dfa, &b.as_dfa)] {
        assert_eq!(first.subset_witness(second, &budget()).unwrap(), text(&a.set - &b.set));
        assert_eq!(first.equal_witness(second, &budget()).unwrap(), text(&a.set ^ &b.set));
    }
}

fn check_concat(a: &Forms, b: &Forms) {
    check(
        Operation::Concat,
        a,
        Some(b),
        None,
        &a.set.iter().flat_map(|u| b.set.iter().map(move |v| [&u[..], v].concat())).collect(),
    );
}

fn check_one(a: &Forms) {
    let (letters, length) = (a.dfa().letters(), a.dfa().length());
    let reversed: Set = a.set.iter().map(|word| word.iter().rev().copied().collect()).collect();
    check(Operation::Reverse, a, None, None, &reversed);
    assert!(a.dfa().reverse(&budget()).unwrap().words().eq(reversed));
    check(
        Operation::BlockComplement,
        a,
        None,
        None,
        &(&all_words(letters, length).collect() - &a.set),
    );
    for word in all_words(letters, length).step_by(1 + letters.pow(length as u32) / 9) {
        let single = Set::from([word.clone()]);
        check(Operation::Add, a, None, Some(&word), &(&a.set | &single));
        check(Operation::Remove, a, None, Some(&word), &(&a.set - &single));
        for prefix in (0..=length).map(|end| &word[..end]) {
            check(
                Operation::Quotient,
                a,
                None,
                Some(prefix),
                &a.set
                    .iter()
                    .filter_map(|word| Some(word.strip_prefix(prefix)?.to_vec()))
                    .collect(),
            );
        }
    }
    let in_plus = |word: &[Letter]| {
        if word.is_empty() {
            a.set.contains(word)
        } else {
            word.chunks(length.max(1)).all(|piece| a.set.contains(piece))
        }
    };
    check_general(Operation::Star, a, &|word| word.is_empty() || in_plus(word));
    check_general(Operation::Plus, a, &in_plus);
    check_general(Operation::Stencil, a, &|word| word.len() != length || a.set.contains(word));
    check_general(Operation::Complement, a, &|word| !a.set.contains(word));
}

fn check_general(operation: Operation, a: &Forms, member: &dyn Fn(&[Letter]) -> bool) {
    let (letters, length) = (a.dfa().letters(), a.dfa().length());
    let Outcome::General(dfa) = operation.apply(&a.fresh_dfa(), Operand::None, &budget()).unwrap()
    else {
        panic!()
    };
    let Outcome::General(nfa) =
        operation.apply_to_nfa(a.as_dfa.alphabet(), &a.nfa, Operand::None, &budget()).unwrap()
    else {
        panic!()
    };
    let lengths = (0..=2 * length + 2)
        .map(|size| (size, letters.pow(size as u32)))
        .filter(|&(_, count)| count < 1 << 20);
    for (size, count) in lengths {
        let shape = Bitmap::empty(letters, size, &budget()).unwrap();
        for word in (0..count).step_by((count / 64) | 1).map(|index| shape.word_at(index).unwrap())
        {
            assert_eq!(
                [dfa.accepts(&word), nfa.accepts(&word)],
                [member(&word); 2],
                "{operation} of {:?} on {word:?}",
                a.set
            );
        }
    }
    assert!(dfa.is_deterministic());
    assert_eq!(
        moore_classes(&dfa.complete(&budget()).unwrap()),
        dfa.complete_states(),
        "{operation} of {:?}",
        a.set
    );
    check_bounds(operation, a, None, dfa.complete_states(), nfa.states());
}

/// The size of the minimal DFA, by Moore's refinement of the reachable states.
fn moore_classes(dfa: &Automaton) -> usize {
    let rows: Vec<_> = dfa.transitions().chunks(dfa.alphabet().size()).collect();
    let mut classes: Vec<usize> =
        (0..dfa.states() as u32).map(|state| dfa.finals().contains(&state).into()).collect();
    let mut reached = BTreeSet::from([dfa.initials()[0] as usize]);
    for _ in 0..dfa.states() {
        let mut known = HashMap::new();
        let refine = |(state, row): (usize, &&[blocklang::Transition])| {
            let fresh = known.len();
            *known
                .entry((
                    classes[state],
                    row.iter().map(|step| classes[step.2 as usize]).collect::<Vec<_>>(),
                ))
                .or_insert(fresh)
        };
        classes = rows.iter().enumerate().map(refine).collect();
        reached.extend(
            reached.clone().iter().flat_map(|&state| rows[state]).map(|step| step.2 as usize),
        );
    }
    reached.iter().map(|&state| classes[state]).collect::<BTreeSet<_>>().len()
}

fn all_forms(letters: usize, length: usize) -> Vec<Forms> {
    all_bitmaps(letters, length).map(Forms::new).collect()
}

#[test]
fn all_small_languages() {
    for (letters, length) in [(1, 0), (1, 3), (2, 0), (2, 1), (2, 2), (2, 3), (3, 1)] {
        all_forms(letters, length).iter().for_each(check_one);
    }
}

#[test]
fn all_pairs_of_small_languages() {
    for (letters, length) in [(1, 0), (1, 3), (2, 0), (2, 1), (2, 2), (2, 3)] {
        let all = all_forms(letters, length);
        all.iter().for_each(|a| all.iter().for_each(|b| check_pair(a, b)));
    }
}

#[test]
fn all_concatenations_of_small_languages() {
    let all: Vec<Forms> = (0..=3).flat_map(|length| all_forms(2, length)).collect();
    all.iter().for_each(|a| all.iter().for_each(|b| check_concat(a, b)));
}

#[test]
fn seeded_larger_languages() {
    let mut rng = rng(5);
    for (letters, length) in [(2, 4), (2, 7), (3, 3), (3, 4), (4, 3), (5, 2), (5, 3), (8, 2)] {
        for density in [0.05, 0.3, 0.6, 0.95] {
            let [a, b] = [density, 0.5]
                .map(|density| Forms::new(random_bitmap(letters, length, density, &mut rng)));
            check_one(&a);
            check_pair(&a, &b);
            check_concat(&a, &b);
        }
    }
}

#[test]
fn wide_products_agree_with_bitmaps() {
    for (letters, length, density) in
        [(2, 21, 0.5), (2, 21, 0.02), (3, 12, 0.4), (6, 7, 0.1), (9, 5, 0.3)]
    {
        let bitmaps =
            [1, 2].map(|seed| Bitmap::random(letters, length, density, seed, &budget()).unwrap());
        let [a, b] = bitmaps.each_ref().map(|bitmap| Dfa::from_bitmap(bitmap, &budget()).unwrap());
        for operation in [Boolean::Union, Boolean::Intersection, Boolean::Difference, Boolean::Xor]
        {
            let expected = Dfa::from_bitmap(
                &bitmaps[0].combine(operation, &bitmaps[1], &budget()).unwrap(),
                &budget(),
            )
            .unwrap();
            assert_eq!(a.combine(operation, &b, &budget()).unwrap(), expected);
        }
    }
}

#[test]
fn reversal_in_place_moves_every_bit() {
    let shapes = (0..=22).map(|length| (2, length)).chain((1..=13).map(|length| (3, length)));
    for (letters, length) in shapes.chain([
        (4, 11),
        (5, 9),
        (7, 5),
        (26, 4),
        (33, 4),
        (100, 3),
        (1024, 2),
        (1100, 2),
        (2500, 2),
    ]) {
        let bitmap = Bitmap::random(letters, length, 0.1, 6, &budget()).unwrap();
        let mut reversed = bitmap.clone();
        reversed.reverse_in_place();
        let mirror = |index: usize| {
            (0..length)
                .fold((0, index), |(mirror, rest), _| {
                    (mirror * letters + rest % letters, rest / letters)
                })
                .0
        };
        assert_eq!(reversed.count(), bitmap.count());
        assert!(bitmap.ones().all(|index| reversed.get(mirror(index))), "{letters}^{length}");
    }
}

#[test]
fn the_shuffles_of_the_papers_example() {
    let first = Bitmap::parse("10011000", 2).unwrap().shuffle(2, 1, &budget()).unwrap();
    let second = first.shuffle(2, 2, &budget()).unwrap();
    assert_eq!([first, second.clone()].map(|bitmap| bitmap.to_string()), ["11000010", "11000010"]);
    assert!(second.shuffle(3, 1, &budget()).is_err() && second.shuffle(2, 0, &budget()).is_err());
}

#[test]
fn order_and_positions() {
    for bitmap in
        all_bitmaps(2, 3).chain(all_bitmaps(2, 0)).chain([random_bitmap(8, 3, 0.1, &mut rng(7))])
    {
        let (forms, budget) = (Forms::new(bitmap), budget());
        let (language, text) =
            (&forms.as_bitmap, |word: &Vec<Letter>| forms.as_dfa.alphabet().format_word(word));
        for word in all_words(forms.dfa().letters(), forms.dfa().length()) {
            let position = forms.set.iter().position(|member| *member == word).map(BigUint::from);
            assert_eq!(language.index(&text(&word), &budget).unwrap(), position);
            assert!(position.is_none_or(
                |position| language.nth(&position, &budget).unwrap() == Some(text(&word))
            ));
            assert_eq!(
                language.next_word(&text(&word), &budget).unwrap(),
                forms.set.iter().find(|&member| *member > word).map(text)
            );
            assert_eq!(
                language.previous_word(&text(&word), &budget).unwrap(),
                forms.set.iter().rfind(|&member| *member < word).map(text)
            );
        }
        assert_eq!(language.nth(language.count(), &budget).unwrap(), None);
    }
}

#[test]
fn length_100_is_no_barrier() {
    let (budget, last) = (budget(), "b".repeat(100));
    let most = Language::full("ab".parse().unwrap(), 100, &budget)
        .unwrap()
        .remove_word(&"a".repeat(100), &budget)
        .unwrap();
    assert_eq!(most.count(), &((BigUint::from(1u8) << 100) - 1u8));
    assert_eq!(most.reverse(&budget).unwrap().minimal_dfa(&budget).unwrap().sc(), 201);
    assert_eq!(most.index(&last, &budget).unwrap(), Some(most.count() - 1u8));
    assert_eq!(most.nth(&(most.count() - 1u8), &budget).unwrap(), Some(last));
    assert!(most.sample(20, 1, &budget).unwrap().iter().any(|word| word.starts_with('b')));
}

#[test]
fn a_list_of_long_words_is_reversed() {
    let words: Vec<Vec<Letter>> =
        (0..50).map(|seed| (0..40).map(|place| seed * place * place % 7).collect()).collect();
    let dfa = Dfa::from_words(7, 40, words, &budget()).unwrap();
    let reversed = Language::from_dfa(Alphabet::standard(7).unwrap(), dfa.clone())
        .unwrap()
        .reverse(&budget())
        .unwrap();
    assert_eq!(reversed.minimal_dfa(&budget()).unwrap(), &dfa.reverse(&budget()).unwrap());
}

#[test]
fn samples_are_uniform() {
    let sample = bits(EXAMPLE, 2).sample(20_000, 1, &budget()).unwrap();
    let counts = bits(EXAMPLE, 2)
        .words(&budget())
        .unwrap()
        .map(|word| sample.iter().filter(|&drawn| *drawn == word).count() as f64);
    // With 9 degrees of freedom, a fair sampler passes 34 once in 10,000 seeds.
    assert!(counts.map(|count| (count - 2000.0).powi(2) / 2000.0).sum::<f64>() < 34.0);
    assert!(bits("0000", 2).sample(1, 1, &budget()).is_err());
}

#[test]
fn operands_meet_over_the_union_of_their_letters() {
    let over = |letters: &str, text| {
        Language::from_bitmap(letters.parse::<Alphabet>().unwrap(), Bitmap::parse(text, 2).unwrap())
            .unwrap()
    };
    let union = over("ca", "1100").union(&over("ab", "0001"), &budget()).unwrap();
    assert_eq!(union.words(&budget()).unwrap().collect::<Vec<_>>(), ["bb", "ca", "cc"]);
    assert_eq!(over("ba", "1000").equal_witness(&over("ab", "0001"), &budget()).unwrap(), None);
}

#[test]
fn misfits_and_explosions_are_errors() {
    let message = |result: blocklang::Result<Language>| result.unwrap_err().to_string();
    assert!(
        message(bits("1011", 2).union(&bits("10", 2), &budget()))
            .contains("different lengths, 2 and 1")
    );
    assert!(message(bits("1011", 2).add_word("aaa", &budget())).contains("length 3"));
    assert!(message(bits("1011", 2).remove_word("ax", &budget())).contains("\"x\""));
    assert!(message(bits("1011", 2).quotient("aaa", &budget())).contains("length 3"));
    let half = |parity| {
        blocklang::complexity::witness(
            blocklang::complexity::Family::HalfPalindromes,
            &"ab".parse().unwrap(),
            56,
            parity,
            &budget(),
        )
        .unwrap()
    };
    let error =
        half(0).intersection(&half(1), &Budget::default().with_max_memory(8 << 20)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}
