//! The methods of `Language`.

use crate::arguments::{Keywords, Letters, alphabet_of, call, items, strings};
use crate::errors::{ArgumentError, OrRaise};
use crate::runner::{is_small, run, run_on, run_unless_small};
use crate::values::{Automaton, Kind, Language};
use crate::{files, minimize};
use blocklang::format::{self, Format, Source, Subject};
use blocklang::{Alphabet, BigUint, Bitmap, Budget, Dfa, Language as Inner};
use num_bigint::{BigInt, Sign};
use pyo3::exceptions::{PyIndexError, PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyList, PySlice, PyString, PyTuple};
use std::path::PathBuf;

type Object<'py> = Bound<'py, PyAny>;

#[pyclass(module = "blocklang")]
struct Words(blocklang::Words);

#[pymethods]
impl Words {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<String>> {
        py.check_signals().map(|()| self.0.next())
    }
}

impl Language {
    fn dfa(&self, py: Python<'_>) -> PyResult<&Dfa> {
        run_on(py, &self.inner, |budget| self.inner.minimal_dfa(budget))
    }

    fn unary<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Inner, &Budget) -> blocklang::Result<T> + Send,
    ) -> PyResult<T> {
        run_unless_small(py, is_small(&self.inner), |budget| work(&self.inner, budget))
    }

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

    fn nth(&self, py: Python<'_>, index: &BigUint) -> PyResult<Option<String>> {
        run_on(py, &self.inner, |budget| self.inner.nth(index, budget))
    }

    fn of_packed(
        py: Python<'_>,
        packed: &[u8],
        alphabet: Alphabet,
        length: usize,
    ) -> PyResult<Self> {
        let bitmap = run_unless_small(py, packed.len() <= 1 << 20, |budget| {
            Bitmap::from_packed(packed, alphabet.size(), length, budget)
        })?;
        Ok(Inner::from_bitmap(alphabet, bitmap).or_raise()?.into())
    }

    fn of_foreign(
        py: Python<'_>,
        parts: Object<'_>,
        options: Option<&Keywords<'_>>,
    ) -> PyResult<Self> {
        let automaton = py.get_type::<Automaton>().call1(parts.cast::<PyTuple>()?)?;
        automaton.cast::<Automaton>()?.get().language(py, options)
    }
}

#[pymethods]
impl Language {
    /// The language of a bitmap in `0` and `1`, over `ab` unless an alphabet is given.
    #[staticmethod]
    #[pyo3(signature = (bits, alphabet=None))]
    fn from_bitmap(py: Python<'_>, bits: &str, alphabet: Option<Letters>) -> PyResult<Self> {
        let alphabet = alphabet_of(alphabet, None, 2)?;
        let bitmap =
            run_unless_small(py, bits.len() <= 1 << 22, |_| Bitmap::parse(bits, alphabet.size()))?;
        Ok(Inner::from_bitmap(alphabet, bitmap).or_raise()?.into())
    }

    /// The language of some words, each a string or a sequence of letters, in any order.
    #[staticmethod]
    #[pyo3(signature = (words, alphabet=None, **options))]
    fn from_words(
        py: Python<'_>,
        words: &Object<'_>,
        alphabet: Option<Letters>,
        options: Option<&Keywords<'_>>,
    ) -> PyResult<Self> {
        if words.is_instance_of::<PyString>() {
            return Err(PyTypeError::new_err("give a list of words, not one string"));
        }
        let words = items(words, Ok)?;
        let over = |options: &format::ReadOptions| {
            let mut options = options.clone();
            options.alphabet = alphabet.map(|letters| letters.0);
            options
        };
        if words.iter().all(|word| word.is_instance_of::<PyString>()) {
            let texts: Vec<&str> =
                words.iter().map(|word| word.extract()).collect::<PyResult<_>>()?;
            return files::load(py, options, |options, budget| {
                format::from_words(texts, &over(options), budget)
            });
        }
        let lists: Vec<Vec<String>> = words.iter().map(strings).collect::<PyResult<_>>()?;
        files::load(py, options, |options, budget| {
            format::from_letter_lists(lists, &over(options), budget)
        })
    }

    /// The language of a pattern. With `length=`, its words of that length.
    #[staticmethod]
    #[pyo3(signature = (pattern, **options))]
    fn from_regex(
        py: Python<'_>,
        pattern: String,
        options: Option<&Keywords<'_>>,
    ) -> PyResult<Self> {
        files::load(py, options, |options, budget| {
            format::read(&Source::Inline(Format::Regex, pattern), options, budget)
        })
    }

    /// The language of an array of truth values: the flat bitmap, or l axes of k entries each.
    #[staticmethod]
    #[pyo3(signature = (array, alphabet=None))]
    fn from_numpy(py: Python<'_>, array: Object<'_>, alphabet: Option<Letters>) -> PyResult<Self> {
        let given = alphabet.as_ref().map(|letters| letters.0.size());
        let (packed, letters, length): (Object<'_>, usize, usize) =
            call(py, "_arrays", "pack_bitmap", (array, given))?.extract()?;
        Self::of_packed(py, packed.extract()?, alphabet_of(alphabet, Some(letters), 2)?, length)
    }

    /// The language of an array with a row for each word, whose entries number the letters from 0.
    #[staticmethod]
    #[pyo3(signature = (array, alphabet=None))]
    fn from_word_array(
        py: Python<'_>,
        array: Object<'_>,
        alphabet: Option<Letters>,
    ) -> PyResult<Self> {
        let (bytes, count, length, letters): (Object<'_>, usize, usize, usize) =
            call(py, "_arrays", "pack_words", (array,))?.extract()?;
        let (alphabet, cells) =
            (alphabet_of(alphabet, None, letters)?, bytes.extract::<&[u8]>()?.as_chunks().0);
        let word = |row: usize| {
            cells[row * length..][..length]
                .iter()
                .map(|&cell| u32::from_ne_bytes(cell))
                .collect::<Vec<_>>()
        };
        let dfa = run(py, |budget| {
            Dfa::from_words(alphabet.size(), length, (0..count).map(word), budget)
        })?;
        Ok(Inner::from_dfa(alphabet, dfa).or_raise()?.into())
    }

    /// The language of an image: a two-dimensional array that is true where a pixel is black.
    #[staticmethod]
    fn from_pixels(py: Python<'_>, array: Object<'_>) -> PyResult<Self> {
        let (bytes, height, width): (Object<'_>, u32, u32) =
            call(py, "_arrays", "pack_pixels", (array,))?.extract()?;
        let black: &[u8] = bytes.extract()?;
        Ok(run(py, |budget| {
            Inner::from_pixels(
                width,
                height,
                |x, y| black[y as usize * width as usize + x as usize] != 0,
                budget,
            )
        })?
        .into())
    }

    /// The language of a FAdo `DFA`, `NFA` or `BitString`.
    #[staticmethod]
    #[pyo3(signature = (source, **options))]
    fn from_fado(
        py: Python<'_>,
        source: Object<'_>,
        options: Option<&Keywords<'_>>,
    ) -> PyResult<Self> {
        if !source.hasattr("bst")? {
            return Self::of_foreign(py, call(py, "_peers", "parts_of_fado", (source,))?, options);
        }
        let (packed, letters, length): (Object<'_>, usize, usize) =
            call(py, "_peers", "bits_of_fado", (source,))?.extract()?;
        let alphabet = crate::arguments::read_options(options)?.alphabet.map(Letters);
        Self::of_packed(py, packed.extract()?, alphabet_of(alphabet, Some(letters), 2)?, length)
    }

    /// The language of an automata-lib `DFA` or `NFA`.
    #[staticmethod]
    #[pyo3(signature = (source, **options))]
    fn from_automata_lib(
        py: Python<'_>,
        source: Object<'_>,
        options: Option<&Keywords<'_>>,
    ) -> PyResult<Self> {
        Self::of_foreign(py, call(py, "_peers", "parts_of_automata_lib", (source,))?, options)
    }

    /// Read a file of any format. The options are the command line's.
    #[staticmethod]
    #[pyo3(signature = (path, **options))]
    fn read(py: Python<'_>, path: PathBuf, options: Option<&Keywords<'_>>) -> PyResult<Self> {
        files::load(py, options, |options, budget| {
            format::read(&Source::Path(path), options, budget)
        })
    }

    /// Read the contents of a file of any format.
    #[staticmethod]
    #[pyo3(signature = (data, **options))]
    fn from_bytes(py: Python<'_>, data: &[u8], options: Option<&Keywords<'_>>) -> PyResult<Self> {
        files::load(py, options, |options, budget| {
            format::read(&Source::Bytes(data.to_vec()), options, budget)
        })
    }

    /// The language of no words.
    #[staticmethod]
    #[pyo3(signature = (length, alphabet=None))]
    fn empty(length: usize, alphabet: Option<Letters>) -> PyResult<Self> {
        Ok(Inner::empty(alphabet_of(alphabet, None, 2)?, length).or_raise()?.into())
    }

    /// The language of all words.
    #[staticmethod]
    #[pyo3(signature = (length, alphabet=None))]
    fn full(py: Python<'_>, length: usize, alphabet: Option<Letters>) -> PyResult<Self> {
        let alphabet = alphabet_of(alphabet, None, 2)?;
        Ok(run(py, |budget| Inner::full(alphabet, length, budget))?.into())
    }

    /// A language that has each word with probability `density`.
    #[staticmethod]
    #[pyo3(signature = (length, letters=None, *, alphabet=None, density=0.5, seed=0))]
    fn random(
        py: Python<'_>,
        length: usize,
        letters: Option<usize>,
        alphabet: Option<Letters>,
        density: f64,
        seed: u64,
    ) -> PyResult<Self> {
        let alphabet = alphabet_of(alphabet, letters, 2)?;
        let bitmap =
            run(py, |budget| Bitmap::random(alphabet.size(), length, density, seed, budget))?;
        Ok(Inner::from_bitmap(alphabet, bitmap).or_raise()?.into())
    }

    /// The letters in order.
    #[getter]
    fn alphabet<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.inner.alphabet().letters())
    }

    /// The length of the words.
    #[getter]
    fn length(&self) -> usize {
        self.inner.length()
    }

    /// The number of words, exactly. Unlike `len`, it has no upper limit.
    #[getter]
    fn count(&self, py: Python<'_>) -> BigUint {
        py.detach(|| self.inner.count().clone())
    }

    /// The number of states of the minimal DFA, sink included.
    #[getter]
    fn sc(&self, py: Python<'_>) -> PyResult<usize> {
        Ok(self.dfa(py)?.sc())
    }

    /// The minimal DFA's states in each rank, from rank 0, the final state.
    #[getter]
    fn widths(&self, py: Python<'_>) -> PyResult<Vec<usize>> {
        Ok(self.dfa(py)?.widths())
    }

    /// The width and height of the image that the language came from.
    #[getter]
    fn image_size(&self) -> Option<(u32, u32)> {
        self.inner.image_size()
    }

    /// The minimal DFA, without its sink.
    fn minimal_dfa(&self, py: Python<'_>) -> PyResult<Automaton> {
        self.dfa(py).map(|_| Kind::Dfa(self.inner.clone()).into())
    }

    /// Search for a smallest NFA. Out of time, the result is the best so far.
    ///
    /// `method` is `"exact"`, `"rank-cover"` (the paper's Algorithm 3) or `"quick"`.
    #[pyo3(signature = (*, method="exact", time_limit=Some(10.0)), text_signature = "($self, *, method='exact', time_limit=10.0)")]
    fn minimal_nfa<'py>(
        &self,
        py: Python<'py>,
        method: &str,
        time_limit: Option<f64>,
    ) -> PyResult<Object<'py>> {
        minimize::minimal_nfa(py, self, method, time_limit)
    }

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

    /// The position of a word among the language's words.
    fn index(&self, py: Python<'_>, word: &str) -> PyResult<BigUint> {
        let index = run_on(py, &self.inner, |budget| self.inner.index(word, budget))?;
        index.ok_or_else(|| ArgumentError::new_err(format!("{word:?} is not in the language")))
    }

    /// The smallest word of the language after `word`, which need not be in it.
    fn next_word(&self, py: Python<'_>, word: &str) -> PyResult<Option<String>> {
        run_on(py, &self.inner, |budget| self.inner.next_word(word, budget))
    }

    /// The largest word of the language before `word`, which need not be in it.
    fn previous_word(&self, py: Python<'_>, word: &str) -> PyResult<Option<String>> {
        run_on(py, &self.inner, |budget| self.inner.previous_word(word, budget))
    }

    /// `size` words drawn exactly uniformly, with replacement.
    #[pyo3(signature = (size, seed=0))]
    fn sample(&self, py: Python<'_>, size: usize, seed: u64) -> PyResult<Vec<String>> {
        run(py, |budget| self.inner.sample(size, seed, budget))
    }

    /// The paper's set B_i: the distinct segments of a rank that are not all zero.
    fn segments(&self, py: Python<'_>, rank: usize) -> PyResult<Vec<String>> {
        self.unary(py, |inner, budget| {
            Ok(inner.bitmap(budget)?.segments(rank)?.iter().map(Bitmap::to_string).collect())
        })
    }

    /// The bitmap in `0` and `1`.
    fn to_bitmap(&self, py: Python<'_>) -> PyResult<String> {
        let mut text = String::from_utf8(self.to_bytes(py, "bits", None)?)?;
        text.retain(|symbol| !symbol.is_whitespace());
        Ok(text)
    }

    /// The bitmap as a flat array of truth values.
    fn to_numpy<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let (packed, size) = self.unary(py, |inner, budget| {
            inner.bitmap(budget).map(|bitmap| (bitmap.to_packed(), bitmap.size()))
        })?;
        call(py, "_arrays", "unpack_bitmap", (packed, size))
    }

    /// An array with a row for each word, whose entries number the letters from 0.
    fn to_word_array<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let bytes = self.unary(py, |inner, budget| {
            Ok(inner
                .to_letters(budget)?
                .into_iter()
                .flat_map(u32::to_ne_bytes)
                .collect::<Vec<u8>>())
        })?;
        call(py, "_arrays", "unpack_words", (bytes, self.count(py), self.length()))
    }

    /// The picture of a language over four letters, true where a pixel is black.
    fn to_pixels<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let pixels = self.unary(py, Inner::to_pixels)?;
        call(
            py,
            "_arrays",
            "unpack_pixels",
            (
                pixels.black.into_iter().map(u8::from).collect::<Vec<u8>>(),
                pixels.height,
                pixels.width,
            ),
        )
    }

    /// The bitmap as FAdo's `BitString`. For its `DFA`, use `minimal_dfa().to_fado()`.
    fn to_fado<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        call(
            py,
            "_peers",
            "fado_bits",
            (self.to_bitmap(py)?, self.inner.alphabet().size(), self.length()),
        )
    }

    /// The language in any format.
    #[pyo3(signature = (format="blk", **options))]
    fn to_bytes(
        &self,
        py: Python<'_>,
        format: &str,
        options: Option<&Keywords<'_>>,
    ) -> PyResult<Vec<u8>> {
        files::to_bytes(py, Subject::Language(&self.inner), format, options)
    }

    /// Write a file, whole or not at all, in the format of its extension unless one is given.
    #[pyo3(signature = (path, format=None, **options))]
    fn write(
        &self,
        py: Python<'_>,
        path: PathBuf,
        format: Option<&str>,
        options: Option<&Keywords<'_>>,
    ) -> PyResult<()> {
        files::write(py, Subject::Language(&self.inner), &path, format, options)
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<String> {
        files::svg(py, Subject::Language(&self.inner))
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        let count = self.count(py);
        let words = if count.bits() <= 128 {
            count.to_string()
        } else {
            format!("at least 2^{}", count.bits() - 1)
        };
        format!(
            "<Language of {words} words of length {} over {}>",
            self.length(),
            self.inner.alphabet()
        )
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Object<'py>, (Vec<u8>,))> {
        Ok((py.get_type::<Self>().getattr("from_bytes")?, (self.to_bytes(py, "blk", None)?,)))
    }

    fn __contains__(&self, word: &Object<'_>) -> bool {
        if let Ok(text) = word.cast::<PyString>() {
            return text.to_str().is_ok_and(|text| self.inner.accepts(text));
        }
        let alphabet = self.inner.alphabet();
        let letters = word.extract::<Vec<String>>().ok().and_then(|texts| {
            texts.iter().map(|text| alphabet.position(text)).collect::<Option<Vec<_>>>()
        });
        letters.is_some_and(|letters| self.inner.accepts(&alphabet.format_word(&letters)))
    }

    fn __len__(&self, py: Python<'_>) -> PyResult<usize> {
        let count = isize::try_from(self.count(py));
        count
            .map(isize::unsigned_abs)
            .map_err(|_| PyOverflowError::new_err("there are too many words for len(); use .count"))
    }

    fn __bool__(&self) -> bool {
        !self.inner.is_empty()
    }

    fn __iter__(&self, py: Python<'_>) -> PyResult<Words> {
        run_on(py, &self.inner, |budget| self.inner.words(budget)).map(Words)
    }

    fn __getitem__<'py>(this: &Bound<'py, Self>, index: &Object<'py>) -> PyResult<Object<'py>> {
        let (py, language) = (this.py(), this.get());
        if index.is_instance_of::<PySlice>() {
            let positions = py
                .import("builtins")?
                .call_method1("range", (language.count(py),))?
                .get_item(index)?;
            return Ok(PyList::new(
                py,
                items(&positions, |position| Self::__getitem__(this, &position))?,
            )?
            .into_any());
        }
        let index: BigInt = index.extract()?;
        let from_start = if index.sign() == Sign::Minus {
            index + BigInt::from(language.count(py))
        } else {
            index
        };
        let word =
            from_start.to_biguint().map(|index| language.nth(py, &index)).transpose()?.flatten();
        Ok(PyString::new(
            py,
            &word.ok_or_else(|| {
                PyIndexError::new_err("the language has no word at that position")
            })?,
        )
        .into_any())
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
