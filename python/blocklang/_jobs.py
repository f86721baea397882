"""Jobs that run here or on an executor, and whose results a folder keeps."""

import os
import tempfile
from collections.abc import Callable, Mapping
from concurrent.futures import Executor, as_completed
from pathlib import Path


def run_jobs(
    jobs: Mapping[str, Callable[[], str]],
    executor: Executor | None,
    folder: str | os.PathLike[str] | None,
) -> dict[str, tuple[str, str]]:
    """For each job's name, where its text came from and the text.

    Only this process writes to the folder, so workers need no shared disk.
    """
    paths = {name: Path(folder or "", f"{name}.json") for name in jobs}
    texts: dict[str, str] = {}
    if folder is not None:
        Path(folder).mkdir(parents=True, exist_ok=True)
        kept = [name for name in jobs if paths[name].exists()]
        texts = {name: paths[name].read_text("utf-8", "replace") for name in kept}
    pending = {name: job for name, job in jobs.items() if name not in texts}

    def keep(name: str, text: str) -> None:
        texts[name] = text
        if folder is not None:
            _replace(paths[name], text)

    if executor is None:
        for name, job in pending.items():
            keep(name, job())
    else:
        _run_on(executor, pending, keep)
    return {name: (str(paths[name]), texts[name]) for name in jobs}


def _run_on(
    executor: Executor, jobs: Mapping[str, Callable[[], str]], keep: Callable[[str, str], None]
) -> None:
    # A Dask client is no executor itself, but it makes one.
    executor = executor.get_executor() if hasattr(executor, "get_executor") else executor
    futures = {executor.submit(job): name for name, job in jobs.items()}
    try:
        for future in as_completed(futures):
            if future.exception() is None:
                keep(futures[future], future.result())
    finally:
        for future in futures:
            future.cancel()
    # A failure is raised last, so that it costs none of the other jobs.
    for future in futures:
        future.result()


def _replace(path: Path, text: str) -> None:
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        draft = Path(scratch, path.name)
        draft.write_text(text, "utf-8")
        draft.replace(path)
