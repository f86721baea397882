"""NumPy arrays to and from the plain bytes that the native module takes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from blocklang.errors import InputError


def _truth_values(values: ArrayLike) -> NDArray[np.bool_]:
    array = np.asarray(values)
    if array.dtype == np.bool_:
        return array
    if array.dtype.kind not in "iuf" or not ((array == 0) | (array == 1)).all():
        raise InputError(
            "the array may hold only 0 and 1, or truth values; "
            "for words use from_words or from_word_array"
        )
    return array.astype(np.bool_)


def pack_bitmap(values: ArrayLike, letters: int | None) -> tuple[bytes, int, int]:
    """The packed bits, the number of letters and the length."""
    array = _truth_values(values)
    if array.ndim > 1:
        if len(set(array.shape)) > 1:
            raise InputError(
                f"the axes of a bitmap have one size, not {array.shape}; "
                "for a word a row use from_word_array, and for an image from_pixels"
            )
        return np.packbits(array).tobytes(), array.shape[0], array.ndim
    letters, length = letters or 2, 0
    while letters > 1 and letters**length < array.size:
        length += 1
    if letters**length != array.size:
        raise InputError(
            f"the bitmap has {array.size} bits, which is no power of {letters}; "
            "for another number of letters, give the alphabet"
        )
    return np.packbits(array.ravel()).tobytes(), letters, length


def unpack_bitmap(packed: bytes, size: int) -> NDArray[np.bool_]:
    return np.unpackbits(np.frombuffer(packed, np.uint8), count=size).view(np.bool_)


def _table(array: NDArray[Any], what: str) -> tuple[int, int]:
    if array.ndim != 2:
        raise InputError(f"{what} has two axes, not {array.ndim}")
    return array.shape[0], array.shape[1]


def pack_words(values: ArrayLike) -> tuple[bytes, int, int, int]:
    """The letters, the number of words, their length and the fewest letters that fit."""
    array = np.asarray(values)
    count, length = _table(array, "an array of words")
    if array.dtype.kind not in "biu" or array.min(initial=0) < 0 or array.max(initial=0) >= 2**32:
        raise InputError("an array of words holds whole numbers that count the letters from 0")
    # Words of no letters are all the same word.
    count = count if length else min(count, 1)
    return array.astype(np.uint32).tobytes(), count, length, int(array.max(initial=1)) + 1


def unpack_words(letters: bytes, count: int, length: int) -> NDArray[np.uint32]:
    return np.frombuffer(letters, np.uint32).reshape(count, length).copy()


def pack_pixels(values: ArrayLike) -> tuple[bytes, int, int]:
    """A byte a pixel, the height and the width."""
    array = _truth_values(values)
    return array.tobytes(), *_table(array, "an image")


def unpack_pixels(black: bytes, height: int, width: int) -> NDArray[np.bool_]:
    return np.frombuffer(black, np.bool_).reshape(height, width).copy()
