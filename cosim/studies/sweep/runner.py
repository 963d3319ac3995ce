"""The process in which a worker's runs are solved, one after another.

Jobs come in on standard input and answers go out on standard output, both pickled.
"""

import importlib
import os
import pickle
import queue
import sys
import tempfile
import threading
import traceback
from contextlib import suppress
from pathlib import Path

import cosim
from cosim.studies.sweep.jobs import Answer, Job, unpacked

_PLANT_COLUMNS = ["name", "role", "zone", "lat", "lon", "capacity_mw"]


def answer(job: Job) -> Answer:
    """Solve a run. Any failure is an answer too."""
    if job.version != cosim.__version__:
        return Answer.failed(
            f"The worker has cosim {cosim.__version__}, and the sweep was started with "
            f"{job.version}. Install the same version on both."
        )
    try:
        with tempfile.TemporaryDirectory(prefix="cosim-") as scratch:
            result = cosim.run(
                cosim.Scenario.model_validate_json(job.scenario_json),
                network=unpacked(job.pack),
                overrides={"solver.threads": job.threads},
                out=scratch if job.keep_results else None,
                report=False,
            )
            files = {path.name: path.read_bytes() for path in Path(scratch).iterdir()}
        assert result.plants is not None  # a coupled run has a plan
        plants = result.plants[_PLANT_COLUMNS].to_dict("records")
        return Answer({"summary": result.summary, "plants": plants}, files)
    except cosim.CosimError as error:
        return Answer.failed(str(error), error.exit_status)
    except Exception as error:
        return Answer.failed(f"{type(error).__name__}: {error}", details=traceback.format_exc())


def main() -> None:
    # On Windows, loading a library such as numpy inspects the standard input, and hangs for as
    # long as another thread is reading it. So the jobs move to a descriptor of their own.
    incoming = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a solver may print
    importlib.import_module("cosim.api.running")  # and most libraries load before any thread reads
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()

    def listen() -> None:
        """The input ends when the worker does, and a solve must not outlive it."""
        with suppress(Exception):
            while True:
                jobs.put(pickle.load(incoming))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        pickle.dump(answer(jobs.get()), answers)
        answers.flush()


if __name__ == "__main__":
    main()
