"""OpenFst's tools read what blocklang writes, and blocklang reads what they print."""

import json
import shutil
import subprocess

import pytest

pytestmark = pytest.mark.skipif(
    not shutil.which("fstcompile"), reason="OpenFst is not installed: apt install libfst-tools"
)


@pytest.fixture
def shell(tmp_path):
    def run(script):
        command = ["bash", "-euo", "pipefail", "-c", script]
        return subprocess.run(command, cwd=tmp_path, stdout=subprocess.PIPE, check=True).stdout

    return run


def compile_paths(language, shell, folder):
    """Compiles a path for each word, behind an epsilon move, into theirs.fst."""
    table = [f"{name} {number}" for number, name in enumerate(["<eps>", *language.letters])]
    lines, state = ["0 Infinity"], 0
    for word in sorted(language.words):
        for at, label in enumerate(["<eps>", *word]):
            lines.append(f"{state if at else 0} {state + 1} {label}")
            state += 1
        lines.append(str(state))
    (folder / "table").write_text("\n".join(table) + "\n", encoding="utf-8")
    (folder / "paths").write_text("\n".join(lines) + "\n", encoding="utf-8")
    shell("fstcompile --acceptor --isymbols=table paths theirs.fst")


@pytest.mark.parametrize("command", [["dfa"], ["dfa", "--complete"], ["nfa"]], ids=" ".join)
def test_openfst_reads_ours(blocklang, language, command, shell, tmp_path):
    compile_paths(language, shell, tmp_path)
    blocklang(*command, *language.arguments, "-o", "ours.att")
    shell("fstcompile --acceptor --isymbols=ours.att.syms ours.att ours.fst")
    for name in ["ours", "theirs"]:
        shell(f"fstrmepsilon {name}.fst | fstdeterminize | fstminimize > {name}.min")
    assert shell("fstequivalent ours.min theirs.min && echo same") == b"same\n"


def test_openfst_minimises_to_our_size(blocklang, language, shell, tmp_path):
    compile_paths(language, shell, tmp_path)
    info = shell("fstrmepsilon theirs.fst | fstdeterminize | fstminimize | fstinfo").decode()
    states = next(line for line in info.splitlines() if line.startswith("# of states"))
    summary = json.loads(blocklang("dfa", *language.arguments, "--json"))
    assert summary["sc"] == int(states.split()[-1]) + 1


@pytest.mark.parametrize(
    ("printer", "flags"),
    [
        ("fstprint --acceptor --isymbols=table", []),
        ("fstprint --isymbols=table --osymbols=table", []),
        ("fstprint --acceptor --isymbols=table --show_weight_one", []),
        ("fstprint --isymbols=table --osymbols=table --show_weight_one", []),
        ("fstprint --acceptor --isymbols=table", ["--symbols", "table"]),
        ("fstprint", ["--symbols", "table"]),
        (
            "fstrmepsilon | fstdeterminize | fstminimize | fstprint --acceptor",
            ["--symbols", "table"],
        ),
    ],
)
def test_we_read_openfsts(blocklang, language, printer, flags, shell, tmp_path):
    compile_paths(language, shell, tmp_path)
    shell(f"cat theirs.fst | {printer} > theirs.att")
    bits = blocklang("dfa", "theirs.att", *flags, *language.flags, "--to", "bits")
    assert bits == language.bits
