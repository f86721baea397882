"""FAdo reads what blocklang writes, and blocklang reads what FAdo writes."""

import json

import pytest

fa = pytest.importorskip("FAdo.fa", reason="FAdo is not installed: pip install FAdo")
fio = pytest.importorskip("FAdo.fio")
reex = pytest.importorskip("FAdo.reex")


def accepted(automaton, words):
    return {word for word in words if automaton.evalWordP(word)}


@pytest.mark.parametrize("command", [["dfa"], ["dfa", "--complete"], ["nfa"]], ids=" ".join)
def test_fado_reads_ours(blocklang, language, command, tmp_path):
    blocklang(*command, *language.arguments, "-o", "ours.fado")
    automaton = fio.readOneFromFile(str(tmp_path / "ours.fado"))
    assert automaton.Sigma == set(language.letters)
    others = [word[1:] for word in language.universe] + [language.universe[0] + language.letters[0]]
    assert accepted(automaton, language.universe + others) == language.words


def test_fado_finds_our_dfa_minimal(blocklang, language, tmp_path):
    summary = json.loads(blocklang("dfa", *language.arguments, "-o", "ours.fado", "--json"))
    automaton = fio.readOneFromFile(str(tmp_path / "ours.fado"))
    assert len(automaton.toDFA().minimal(complete=True).complete()) == summary["sc"]


@pytest.mark.parametrize("form", ["nfa", "dfa", "complete"])
def test_we_read_fados(blocklang, language, form, tmp_path):
    automaton = fa.NFA()
    automaton.setSigma(set(language.letters))
    automaton.addInitial(automaton.addState())
    for word in sorted(language.words):
        states = [automaton.addState() for _ in range(len(word) + 1)]
        automaton.addInitial(states[0])
        automaton.addFinal(states[-1])
        for at, letter in enumerate(word):
            automaton.addTransition(states[at], letter, states[at + 1])
    if form != "nfa":
        automaton = automaton.toDFA().minimal(complete=form == "complete").renameStates()
    fio.saveToFile(str(tmp_path / "theirs.fa"), automaton, "w")
    assert blocklang("dfa", "theirs.fa", *language.flags, "--to", "bits") == language.bits


def test_we_cut_fados_thompson_automaton(blocklang, tmp_path):
    automaton = reex.str2regexp("(a+ab)*b").nfaThompson().renameStates()
    fio.saveToFile(str(tmp_path / "theirs.fa"), automaton, "w")
    words = blocklang("dfa", "theirs.fa", "--length", 4, "--to", "words")
    assert words.split() == ["aaab", "aabb", "abab"]
