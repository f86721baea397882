"""Times FAdo's minimal DFA of the binary bitmap that is the one argument."""

import json
import sys
import time

from FAdo.fl import BitString

bits = sys.argv[1]
start = time.perf_counter()
dfa = BitString(len(bits).bit_length() - 1, 2, bits).minDFA()
seconds = time.perf_counter() - start
print(json.dumps({"seconds": seconds, "sc": len(dfa.trim().States) + 1}))
