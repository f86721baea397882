//! A `Language` as a set: operations, operators and comparisons.

use crate::arguments::Letters;
use crate::runner::{is_small, run_unless_small};
use crate::values::{Automaton, Kind, Language};
use blocklang::{Budget, Language as Inner};
use pyo3::prelude::*;

impl Language {
    fn binary<T: Send>(
        &self,
        py: Python<'_>,
        other: &Self,
        work: fn(&Inner, &Inner, &Budget) -> blocklang::Result<T>,
    ) -> PyResult<T> {
        run_unless_small(py, is_small(&self.inner) && is_small(&other.inner), |budget| {
            work(&self.inner, &other.inner, budget)
        })
    }

    fn general(
        &self,
        py: Python<'_>,
        work: fn(&Inner, &Budget) -> blocklang::Result<blocklang::Automaton>,
    ) -> PyResult<Automaton> {
        Ok(Kind::General(self.unary(py, work)?).into())
    }
}

#[pymethods]
impl Language {
    /// The words of either language.
    fn union(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.binary(py, other, Inner::union).map(Self::from)
    }

    /// The words of both languages.
    fn intersection(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.binary(py, other, Inner::intersection).map(Self::from)
    }

    /// The words of this language that the other lacks.
    fn difference(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.binary(py, other, Inner::difference).map(Self::from)
    }

    /// The words of exactly one of the languages.
    fn xor(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.binary(py, other, Inner::xor).map(Self::from)
    }

    /// Each word of this language followed by each word of the other.
    fn concat(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.binary(py, other, Inner::concat).map(Self::from)
    }

    /// Each word backwards.
    fn reverse(&self, py: Python<'_>) -> PyResult<Self> {
        self.unary(py, Inner::reverse).map(Self::from)
    }

    /// The other words of this length.
    fn block_complement(&self, py: Python<'_>) -> PyResult<Self> {
        self.unary(py, Inner::block_complement).map(Self::from)
    }

    /// The language with this word in it.
    fn add_word(&self, py: Python<'_>, word: &str) -> PyResult<Self> {
        self.unary(py, |inner, budget| inner.add_word(word, budget)).map(Self::from)
    }

    /// The language without this word.
    fn remove_word(&self, py: Python<'_>, word: &str) -> PyResult<Self> {
        self.unary(py, |inner, budget| inner.remove_word(word, budget)).map(Self::from)
    }

    /// The words that may follow a prefix.
    fn quotient(&self, py: Python<'_>, prefix: &str) -> PyResult<Self> {
        self.unary(py, |inner, budget| inner.quotient(prefix, budget)).map(Self::from)
    }

    /// The perfect shuffle of the bitmap: `block` bits from each of `parts` equal parts in turn.
    fn shuffle(&self, py: Python<'_>, parts: usize, block: usize) -> PyResult<Self> {
        self.unary(py, |inner, budget| {
            Inner::from_bitmap(
                inner.alphabet().clone(),
                inner.bitmap(budget)?.shuffle(parts, block, budget)?,
            )
        })
        .map(Self::from)
    }

    /// The same words over an alphabet that has all of these letters.
    fn with_alphabet(&self, py: Python<'_>, alphabet: Letters) -> PyResult<Self> {
        self.unary(py, |inner, budget| inner.with_alphabet(&alphabet.0, budget)).map(Self::from)
    }

    /// The minimal DFA of the Kleene star.
    fn star(&self, py: Python<'_>) -> PyResult<Automaton> {
        self.general(py, Inner::star)
    }

    /// The minimal DFA of the Kleene plus.
    fn plus(&self, py: Python<'_>) -> PyResult<Automaton> {
        self.general(py, Inner::plus)
    }

    /// The minimal DFA of this language together with all words of other lengths.
    fn stencil(&self, py: Python<'_>) -> PyResult<Automaton> {
        self.general(py, Inner::stencil)
    }

    /// The minimal DFA of all words, of any length, that this language lacks.
    fn complement(&self, py: Python<'_>) -> PyResult<Automaton> {
        self.general(py, Inner::complement)
    }

    /// The smallest word of this language that the other lacks; `None` for a subset.
    fn subset_witness(&self, py: Python<'_>, other: &Self) -> PyResult<Option<String>> {
        self.binary(py, other, Inner::subset_witness)
    }

    /// The smallest word that only one of the two has; `None` for equal languages.
    fn equal_witness(&self, py: Python<'_>, other: &Self) -> PyResult<Option<String>> {
        self.binary(py, other, Inner::equal_witness)
    }

    /// Whether the languages have no word in common.
    fn isdisjoint(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        Ok(self.length() != other.length() || self.intersection(py, other)?.inner.is_empty())
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<u64> {
        self.unary(py, Inner::fingerprint)
    }

    fn __eq__(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        Ok(self.length() == other.length() && self.equal_witness(py, other)?.is_none())
    }

    fn __le__(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        Ok(self.subset_witness(py, other)?.is_none())
    }

    fn __lt__(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        Ok(self.__le__(py, other)? && self.count(py) < other.count(py))
    }

    fn __or__(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.union(py, other)
    }

    fn __and__(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.intersection(py, other)
    }

    fn __sub__(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.difference(py, other)
    }

    fn __xor__(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.xor(py, other)
    }

    fn __add__(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.concat(py, other)
    }

    fn __invert__(&self, py: Python<'_>) -> PyResult<Self> {
        self.block_complement(py)
    }
}
