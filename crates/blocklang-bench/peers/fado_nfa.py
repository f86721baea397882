"""Time FAdo's minimal NFA of binary bitmaps.

Usage: fado_nfa.py SECONDS BITMAP...

Prints a JSON list with the seconds and the states for each bitmap. A run that passes SECONDS is
stopped, and has null states. Importing FAdo and starting the process are not timed.
"""

import json
import multiprocessing
import sys
import time
from multiprocessing.connection import Connection

from FAdo.fl import BitString


def solve(bits: str, out: Connection) -> None:
    language = BitString(len(bits).bit_length() - 1, 2, bits)
    start = time.perf_counter()
    states = len(language.minNFA())
    out.send({"seconds": time.perf_counter() - start, "states": states})


def timed(bits: str, limit: float) -> dict[str, float | None]:
    receiver, sender = multiprocessing.Pipe(duplex=False)
    forking = multiprocessing.get_context("fork")
    worker = forking.Process(target=solve, args=(bits, sender))
    worker.start()
    # With this end closed, a worker that fails raises EOFError here and does not count as slow.
    sender.close()
    result: dict[str, float | None] = {"seconds": limit, "states": None}
    if receiver.poll(limit):
        result = receiver.recv()
    worker.kill()
    worker.join()
    return result


if __name__ == "__main__":
    print(json.dumps([timed(bits, float(sys.argv[1])) for bits in sys.argv[2:]]))
