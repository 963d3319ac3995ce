"""Jobs on a Dask cluster. Each worker has a scratch folder of its own, and jobs return to it."""

import logging
import shutil
import threading
import uuid
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from cosim.errors import CosimError, InputError
from cosim.workers import Job, Key

try:
    import dask
    from distributed import Client, KilledWorker, Worker, as_completed, get_worker
    from distributed.utils import silence_logging_cmgr
except ModuleNotFoundError as error:
    raise InputError(
        "--scheduler needs Dask. Install cosim with its extra 'sweep', or run: "
        'pip install "dask[distributed]"'
    ) from error

_SETTINGS = {"distributed.admin.large-graph-warning-threshold": "1 GB"}  # a job holds its pack
_ONE_AT_A_TIME = threading.Lock()  # linopy's and PyPSA's options are those of the whole process


@contextmanager
def quiet_dask() -> Iterator[None]:
    """Failures are told in words."""
    with dask.config.set(_SETTINGS), silence_logging_cmgr(logging.CRITICAL):
        yield


def client_of(address: str) -> Client:
    try:
        return Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: cannot connect. {error}") from error


@contextmanager
def on_cluster(address: str, say: Callable[[str], None]) -> Iterator["Cluster"]:
    with ExitStack() as stack:
        stack.enter_context(quiet_dask())
        client, run_id = stack.enter_context(client_of(address)), uuid.uuid4().hex
        if not client.nthreads():
            say("The scheduler has no worker yet. The run waits for one.")
        try:
            yield Cluster(client, run_id)
        finally:
            with suppress(Exception):  # the scheduler may be gone
                client.run(_clear_scratch, run_id, on_error="ignore")


class Cluster:
    """Dask gives the job of a lost worker to another."""

    def __init__(self, client: Client, run_id: str) -> None:
        self._client, self._run_id = client, run_id
        self._homes: dict[Hashable, str] = {}

    def run(self, jobs: Mapping[Key, Job]) -> Iterator[tuple[Key, Any]]:
        running = {self._submit(key, job): key for key, job in jobs.items()}
        for future in as_completed(list(running), loop=self._client.loop):
            key = running.pop(future)
            if future.cancelled():
                raise CosimError("The scheduler was lost. Repeat the command with --resume.")
            try:
                self._homes[key], answer = future.result()
            except KilledWorker:
                raise CosimError(
                    "Every worker that took one year was lost, perhaps for lack of memory."
                ) from None
            yield key, answer

    def _submit(self, key: Hashable, job: Job) -> Any:
        home = self._homes.get(key)
        where = {} if home is None else {"workers": [home], "allow_other_workers": True}
        name = f"cosim-{uuid.uuid4().hex}"
        return self._client.submit(_run_job, job, self._run_id, key=name, **where)


def _scratch(run_id: str, worker: Worker) -> Path:
    return Path(worker.local_directory, f"cosim-{run_id}")


def _run_job(job: Job, run_id: str) -> tuple[str, Any]:
    worker = get_worker()
    scratch = _scratch(run_id, worker)
    scratch.mkdir(mode=0o700, exist_ok=True)
    with _ONE_AT_A_TIME:
        return worker.address, job(scratch)


def _clear_scratch(run_id: str, dask_worker: Worker) -> None:
    shutil.rmtree(_scratch(run_id, dask_worker), ignore_errors=True)
