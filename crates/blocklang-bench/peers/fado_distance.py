"""Times FAdo's edit distance of an automaton file, and gives up after some seconds."""

import json
import signal
import sys
import time

from FAdo.codes import editDistanceW
from FAdo.fio import readOneFromFile

nfa = readOneFromFile(sys.argv[1]).toNFA()
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, float(sys.argv[2]))
try:
    start = time.perf_counter()
    distance = editDistanceW(nfa)[0]
    result = {"seconds": time.perf_counter() - start, "distance": distance}
except KeyboardInterrupt:
    result = {}
signal.setitimer(signal.ITIMER_REAL, 0)
print(json.dumps(result))
