"""The command under test, and the languages that the peers exchange with it."""

import itertools
import os
import random
import subprocess

import pytest


def random_words(letters, length, seed):
    rng = random.Random(seed)
    words = map("".join, itertools.product(letters, repeat=length))
    return {word for word in words if rng.random() < 0.5}


LANGUAGES = {
    "empty": ("ab", 3, set()),
    "epsilon": ("ab", 0, {""}),
    "binary": ("ab", 5, random_words("ab", 5, 1)),
    "digits": ("01", 4, random_words("01", 4, 2)),
    "unsorted": ("TGCA", 3, random_words("TGCA", 3, 3)),
    "marks": ('",0<%\\#$*😀', 2, random_words('",0<%\\#$*😀', 2, 4)),
}


class Language:
    """A block language, with the arguments that give it to the command as a bitmap."""

    def __init__(self, letters, length, words):
        self.letters, self.length, self.words = letters, length, words
        self.universe = ["".join(word) for word in itertools.product(letters, repeat=length)]
        self.bits = "".join(str(int(word in words)) for word in self.universe)
        quoted = ",".join('"' + letter.replace('"', '""') + '"' for letter in letters)
        self.flags = ["--alphabet", quoted, "--length", length]
        self.arguments = ["bits:" + self.bits, *self.flags]


@pytest.fixture(params=LANGUAGES)
def language(request):
    return Language(*LANGUAGES[request.param])


@pytest.fixture
def blocklang(tmp_path):
    """Runs the command in a scratch folder, and returns what it prints."""
    if not os.environ.get("BLOCKLANG_BIN"):
        pytest.skip("set BLOCKLANG_BIN to the blocklang command")
    binary = os.path.abspath(os.environ["BLOCKLANG_BIN"])

    def run(*arguments):
        command = [binary, *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode().strip()

    return run
