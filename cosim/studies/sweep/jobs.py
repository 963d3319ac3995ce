"""What a worker needs for a run, and what it sends back. No path of the client's is in either."""

import pickle
import zlib
from dataclasses import dataclass, field
from typing import Any

from cosim import __version__


@dataclass(frozen=True)
class Job:
    input_hash: str
    scenario_json: str
    pack: bytes
    """Packed, so that neither scheduler nor worker has to import the modelling libraries."""
    threads: int
    keep_results: bool
    version: str = __version__


@dataclass(frozen=True)
class Answer:
    """`record` has the run's `summary` and `plants`, or an `error` with its `exit_status`."""

    record: dict[str, Any]
    files: dict[str, bytes] = field(default_factory=dict)
    """The results folder, if it was asked for."""

    @classmethod
    def failed(cls, message: str, exit_status: int = 1, details: str = "") -> "Answer":
        return cls({"error": message, "exit_status": exit_status, "details": details})


def packed(content: object) -> bytes:
    return zlib.compress(pickle.dumps(content), 1)


def unpacked(data: bytes) -> Any:
    return pickle.loads(zlib.decompress(data))
