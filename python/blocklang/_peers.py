"""FAdo's and automata-lib's objects to and from the plain parts of an automaton."""

import importlib
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from blocklang.errors import ArgumentError

Transition = tuple[int, str | None, int]
# The arguments of `Automaton`: alphabet, states, initials, finals, transitions.
Parts = tuple[Sequence[str], int, list[int], list[int], list[Transition]]

_FADO_EPSILON = "@epsilon"


def _load(module: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(f"this needs the package {extra}: pip install {extra}") from error


def _numbered(
    letters: Iterable[object],
    initials: Iterable[Hashable],
    finals: Iterable[Hashable],
    moves: Iterable[tuple[Hashable, object, Hashable]],
) -> Parts:
    """Numbers the states and sorts the letters. The letter `None` is an epsilon move."""
    numbers: dict[Hashable, int] = {}

    def number(state: Hashable) -> int:
        return numbers.setdefault(state, len(numbers))

    starts, ends = [number(state) for state in initials], [number(state) for state in finals]
    steps = [(number(p), None if a is None else str(a), number(q)) for p, a, q in moves]
    texts = sorted({str(a) for a in letters} | {a for _, a, _ in steps if a is not None})
    if all(text.isdecimal() for text in texts):
        texts.sort(key=int)
    return texts or ["a", "b"], len(numbers), starts, ends, steps


def parts_of_fado(source: Any) -> Parts:
    fa = _load("FAdo.fa", "FAdo")
    if not isinstance(source, (fa.DFA, fa.NFA)):
        raise TypeError(f"expected FAdo's DFA, NFA or BitString, not {type(source).__name__}")

    def as_set(states: Any) -> Any:
        return {states} - {None} if isinstance(source, fa.DFA) else states

    moves = (
        (state, None if letter == _FADO_EPSILON else letter, target)
        for state, row in source.delta.items()
        for letter, targets in row.items()
        for target in as_set(targets)
    )
    letters = set(source.Sigma or ()) - {_FADO_EPSILON}
    return _numbered(letters, as_set(source.Initial), source.Final, moves)


def fado_automaton(parts: Parts, as_dfa: bool) -> Any:
    letters, states, initials, finals, transitions = parts
    if _FADO_EPSILON in letters:
        raise ArgumentError(f"FAdo cannot hold the letter {_FADO_EPSILON!r}")
    fa = _load("FAdo.fa", "FAdo")
    result = fa.DFA() if as_dfa else fa.NFA()
    result.setSigma(set(letters))
    # FAdo needs an initial state even for the empty language. addState would be quadratic.
    result.States = list(range(states + (not initials)))
    starts = initials or [states]
    result.setInitial(starts[0] if as_dfa else set(starts))
    result.setFinal(set(finals))
    for state, letter, target in transitions:
        result.addTransition(state, _FADO_EPSILON if letter is None else letter, target)
    return result


def bits_of_fado(source: Any) -> tuple[bytes, int, int]:
    """The packed bits, the number of letters and the length."""
    bits = source.bst.to01()
    padded = bits + "0" * (-len(bits) % 8)
    return (
        int(padded or "0", 2).to_bytes(len(padded) // 8, "big"),
        source.alphsize,
        source.blocksize,
    )


def fado_bits(bits: str, letters: int, length: int) -> Any:
    return _load("FAdo.fl", "FAdo").BitString(length, letters, bits)


def parts_of_automata_lib(source: Any) -> Parts:
    is_dfa = isinstance(source, _load("automata.fa.dfa", "automata-lib").DFA)
    if not is_dfa and not isinstance(source, _load("automata.fa.nfa", "automata-lib").NFA):
        raise TypeError(f"expected automata-lib's DFA or NFA, not {type(source).__name__}")
    moves = (
        (state, None if letter == "" else letter, target)
        for state, row in source.transitions.items()
        for letter, targets in row.items()
        for target in ([targets] if is_dfa else targets)
    )
    return _numbered(source.input_symbols, [source.initial_state], source.final_states, moves)


def automata_lib_automaton(parts: Parts, as_dfa: bool) -> Any:
    letters, states, initials, finals, transitions = parts
    if len(initials) != 1:
        # automata-lib has exactly one initial state.
        transitions = [*transitions, *((states, None, state) for state in initials)]
        initials, states = [states], states + 1
    rows: dict[int, dict[str, Any]] = {state: {} for state in range(states)}
    for state, letter, target in transitions:
        if as_dfa:
            rows[state][letter or ""] = target
        else:
            rows[state].setdefault(letter or "", set()).add(target)
    common = {
        "states": set(rows),
        "input_symbols": set(letters),
        "transitions": rows,
        "initial_state": initials[0],
        "final_states": set(finals),
    }
    if as_dfa:
        return _load("automata.fa.dfa", "automata-lib").DFA(**common, allow_partial=True)
    return _load("automata.fa.nfa", "automata-lib").NFA(**common)
