"""Handing jobs to a Dask cluster, and taking their answers."""

import logging
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

from cosim.errors import CosimError
from cosim.studies.sweep.jobs import Answer, Job
from cosim.workers.cluster import client_of, quiet_dask  # which says so if Dask is missing

# isort: split
from dask.system import CPU_COUNT
from distributed import Client, Future, KilledWorker, LocalCluster

from cosim.studies.sweep import worker

LOOPBACK = "127.0.0.1"
_POLL_S = 0.02
_COUNT_WORKERS_EVERY_S = 1.0


def default_workers(threads: int) -> int:
    return max(int(CPU_COUNT) // threads, 1)


@contextmanager
def connect(scheduler: str | None, workers: int) -> Iterator[Client]:
    """A client of the scheduler at that address, or else of a new cluster on loopback."""
    with ExitStack() as stack:
        stack.enter_context(quiet_dask())
        address = scheduler or stack.enter_context(_local_cluster(workers)).scheduler_address
        yield stack.enter_context(client_of(address))


def _local_cluster(workers: int) -> LocalCluster:
    """One Dask worker is enough, since each of its threads solves in a process of its own."""
    return LocalCluster(
        n_workers=1,
        threads_per_worker=workers,
        processes=False,
        protocol="tcp",
        host=LOOPBACK,
        scheduler_kwargs={"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"},
        memory_limit=0,
        silence_logs=logging.CRITICAL,
    )


def solve_all(
    client: Client,
    jobs: Sequence[Job],
    on_answer: Callable[[Job, Answer], None],
    say: Callable[[str], None],
) -> None:
    """Only as many jobs are out as there are threads, so the scheduler holds few packs.

    Dask gives the job of a lost worker to another.
    """
    sweep_id, waiting = uuid.uuid4().hex, deque(jobs)
    running: dict[Future[Answer], Job] = {}
    slots, counted_at = None, 0.0
    try:
        while waiting or running:
            if slots is None or time.monotonic() - counted_at > _COUNT_WORKERS_EVERY_S:
                before, slots, counted_at = slots, _count_slots(client), time.monotonic()
                if slots != before:
                    say(f"Runs at once: {slots}" if slots else "Waiting for a worker")
            while waiting and len(running) < slots:
                job = waiting.popleft()
                key = f"cosim-{sweep_id}{job.input_hash}"
                running[client.submit(worker.solve, job, sweep_id, key=key)] = job
            done = [future for future in running if future.done()]
            for future in done:
                on_answer(running.pop(future), _answer_of(future))
            time.sleep(0 if done else _POLL_S)
    finally:
        with suppress(Exception):  # the scheduler may be gone
            if client.status == "running":
                client.cancel(list(running))
                client.run(worker.dismiss, sweep_id, on_error="ignore")


def _count_slots(client: Client) -> int:
    with suppress(OSError):
        if client.status == "running":
            return int(sum(client.nthreads().values()))
    raise _lost_scheduler()


def _answer_of(future: "Future[Answer]") -> Answer:
    if future.cancelled():
        raise _lost_scheduler()
    try:
        answer: Answer = future.result()
    except KilledWorker:
        return Answer.failed("Every worker that took this run was lost.")
    except Exception as error:
        return Answer.failed(f"The worker could not start the run: {error!r}")
    return answer


def _lost_scheduler() -> CosimError:
    return CosimError(
        "The scheduler was lost, or cannot import cosim. Finished runs are kept: "
        "repeat the command to go on."
    )
