"""Pictures, read by the real programs."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from blocklang import ArgumentError, Language

L = Language.from_bitmap("1011011100011110")
MARKS = Language.from_words([[a, b] for a, b in zip(' ",0<%\\&_{#', "é~^$}α-ß'>|", strict=True)])
SUBJECTS = {
    "dfa": L,
    "nfa": L.minimal_nfa().nfa,
    "star": L.star(),
    "stencil": L.stencil(),
    "empty": Language.empty(3),
    "epsilon": Language.full(0),
    "marks": MARKS,
    "plot": Language.random(14),
    "long plot": Language.full(2000).plus(),
}
pytestmark = pytest.mark.filterwarnings("ignore:.*too large to draw")


def texts(svg):
    return [node.text for node in ElementTree.fromstring(svg).iter() if node.tag.endswith("}text")]


def program(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def test_svg_has_ranks_segments_and_merged_labels():
    assert {"rank 4", "rank 0", "a,b", "10110111", "01"} <= set(
        texts(L.to_bytes("svg", segments=True))
    )
    assert "a-e,x" in texts(Language.from_regex("[a-ex]").to_bytes("svg"))
    assert "A,C,G" in texts(Language.from_regex("[ACG]").to_bytes("svg"))
    assert "Ω" in texts(L.to_bytes("svg", complete=True))
    assert {"' '", "','", "<", "&", "\\", '"'} <= set(texts(MARKS.to_bytes("svg")))


def test_a_large_automaton_gets_a_plot_and_a_note():
    nfa = Language.random(14).minimal_nfa(method="quick").nfa
    with pytest.warns(UserWarning, match="too large to draw"):
        legend = texts(nfa.to_bytes("svg"))
    assert {f"NFA, {nfa.states} states", "largest possible"} <= set(legend)


@pytest.mark.parametrize("name", SUBJECTS)
def test_pdflatex_compiles_tikz_alone_and_in_a_paper(name, tmp_path):
    SUBJECTS[name].write(tmp_path / "figure.tex", segments=True)
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{tikz}"
        r"\begin{document}\input{figure}\typeout{went on}\end{document}"
    )
    for source in ("figure", "paper") if name == "dfa" else ("figure",):
        command = [program("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", source]
        log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
        assert f"Output written on {source}.pdf (1 page" in log, log
        assert ("went on" in log) == (source == "paper")


def test_tikz_refuses_what_pdflatex_cannot_set():
    with pytest.raises(ArgumentError, match="cannot hold"):
        Language.from_words(["😀"]).to_bytes("tikz")


def test_graphviz_keeps_ranks_and_letters():
    def render(language, form):
        command = [program("dot"), f"-T{form}"]
        return subprocess.run(
            command, input=language.to_bytes("dot"), capture_output=True, check=True
        ).stdout

    columns = [
        line.split()[2] for line in render(L, "plain").splitlines() if line.startswith(b"node q")
    ]
    assert [columns.count(x) for x in sorted(set(columns), key=float)] == L.widths[::-1]
    assert {"<", "&", "\\", '"', "é"} <= set(texts(render(MARKS, "svg")))
