"""The census and minimal NFAs in bulk, on executors."""

import multiprocessing
import os
import signal
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import blocklang
import pytest
from blocklang import InputError, Language
from distributed import Client, LocalCluster

LANGUAGES = [Language.random(5, seed=seed) for seed in range(12)] + [Language.empty(2)]


class Recorder(Executor):
    """Runs jobs at once and counts them. The job of one number fails."""

    def __init__(self, failing=None):
        self.jobs, self.failing = 0, failing

    def submit(self, job):
        self.jobs += 1
        future = Future()
        if self.jobs == self.failing:
            future.set_exception(RuntimeError("lost"))
        else:
            future.set_result(job())
        return future


def test_shards_merge_and_a_missing_one_is_refused():
    shards = [blocklang.census(3, shard=(index, 3)) for index in (1, 2, 3)]
    assert blocklang.merge_census(shards) == blocklang.census(3)
    assert blocklang.census(3).nsc == {0: 1, 4: 27, 5: 36, 6: 192}
    with pytest.raises(InputError, match="2/3 is missing"):
        blocklang.merge_census(shards[::2])


def test_a_rerun_does_only_what_is_missing(tmp_path):
    with pytest.raises(RuntimeError, match="lost"):
        blocklang.census(4, shards=8, executor=Recorder(failing=3), folder=tmp_path)
    rerun = Recorder()
    assert blocklang.census(4, shards=8, executor=rerun, folder=tmp_path) == blocklang.census(4)
    blocklang.minimal_nfas(LANGUAGES[1:], folder=tmp_path)
    results = blocklang.minimal_nfas(LANGUAGES, executor=rerun, folder=tmp_path)
    assert results == [language.minimal_nfa() for language in LANGUAGES]
    assert blocklang.verify(LANGUAGES[0], results[0].nfa, results[0].certificate())
    assert rerun.jobs == 2


def test_damaged_results_are_refused_by_name(tmp_path):
    for job in (
        lambda: blocklang.census(2, shards=1, folder=tmp_path),
        lambda: blocklang.minimal_nfas(LANGUAGES[:1], folder=tmp_path),
    ):
        job()
        (path,) = tmp_path.iterdir()
        path.write_text(
            path.read_text().replace(":9,", ":8,").replace('"lower_bound": ', '"lower_bound": 1')
        )
        with pytest.raises(InputError, match=path.name):
            job()
        path.unlink()


def test_a_stored_result_of_version_1_opens():
    folder, unused = Path(__file__).parent / "stored-v1", Recorder(failing=1)
    (result,) = blocklang.minimal_nfas(
        [Language.from_bitmap("1011011100011110")], executor=unused, folder=folder
    )
    assert (result.states, result.minimal) == (9, True)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_threads_and_forked_processes():
    # The parent's worker threads exist by now, and a forked child must not wait for them.
    expected = blocklang.census(4)
    for executor in (
        ThreadPoolExecutor(3),
        ProcessPoolExecutor(2, multiprocessing.get_context("fork")),
    ):
        with executor:
            assert blocklang.census(4, shards=5, executor=executor) == expected


class Saboteur(Executor):
    """Passes jobs to Dask. The worker that first takes the sixth is killed on the spot."""

    def __init__(self, executor, marker):
        self.executor, self.marker, self.jobs = executor, marker, 0

    def submit(self, job):
        self.jobs += 1
        marker, is_fatal = self.marker, self.jobs == 6

        def run():
            if is_fatal and not marker.exists():
                marker.touch()
                os.kill(os.getpid(), signal.SIGKILL)
            return job()

        return self.executor.submit(run)


def test_dask_survives_a_killed_worker(tmp_path):
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster, Client(cluster) as client:
        executor = Saboteur(client.get_executor(pure=False), tmp_path / "killed")
        assert blocklang.census(
            4, shards=16, executor=executor, folder=tmp_path / "shards"
        ) == blocklang.census(4)
        assert (tmp_path / "killed").exists()
        assert blocklang.minimal_nfas(LANGUAGES, executor=client) == blocklang.minimal_nfas(
            LANGUAGES
        )
