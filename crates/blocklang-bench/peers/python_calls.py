"""Times the Python package on the bitmap in the file that is the one argument."""

import json
import sys
import timeit
from pathlib import Path

from blocklang import Language

bits = Path(sys.argv[1]).read_text()
language = Language.from_bitmap(bits)
build = min(timeit.repeat(lambda: Language.from_bitmap(bits).minimal_dfa(), number=1, repeat=100))
words = language.sample(1000)
look_up = min(timeit.repeat(lambda: [word in language for word in words], number=1, repeat=100))
print(json.dumps({"sc": language.sc, "build": build, "look_up": look_up / len(words)}))
