"""Arrays that are slow to compute, kept in the user's cache folder.

An entry is written whole or not at all, and holds numbers only, so reading one runs no code.
Whatever goes wrong with the folder costs time and nothing else: the arrays are computed again.
"""

import logging
import math
import os
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from io import BytesIO
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import platformdirs
from filelock import FileLock
from numpy.typing import NDArray

from cosim.errors import InputError
from cosim.files import replacing

logger = logging.getLogger(__name__)

Arrays: TypeAlias = dict[str, NDArray[Any]]

FOLDER_VARIABLE, LIMIT_VARIABLE = "COSIM_CACHE_DIR", "COSIM_CACHE_MB"
_DEFAULT_LIMIT_MB = 500
_BLOCK_BYTES = 4096  # the least that a file takes on a disk
_LONGEST_WAIT_S = 300  # the process that computes an entry may have been suspended
_OWN_FILE = re.compile(r"(\.partial-\w+-)?[0-9a-f]{64}\.(npz|lock|seen)")


def cached(key: str, compute: Callable[[], Arrays]) -> Arrays:
    """What `compute` gives. `key` is a SHA-256, in hex, of everything that it depends on."""
    if (limit_mb := cache_limit_mb()) == 0:
        return compute()
    path = cache_folder() / f"{key}.npz"
    if (arrays := _read(path)) is not None:
        return arrays
    with _one_process_at_a_time(path.with_suffix(".lock")):
        if (arrays := _read(path)) is None:
            arrays = compute()
            _write(path, arrays)
    with suppress(OSError):
        _drop_least_recently_used(path.parent, limit_mb)
    return arrays


def was_seen(key: str) -> bool:
    """Whether this key has been asked about before. It is a hint, and no result may rest on it."""
    if cache_limit_mb() == 0:
        return False
    mark = cache_folder() / f"{key}.seen"
    is_there = False
    with suppress(OSError):
        is_there = mark.exists()
        mark.parent.mkdir(parents=True, exist_ok=True)
        mark.touch()
    return is_there


def cache_folder() -> Path:
    chosen = os.environ.get(FOLDER_VARIABLE)
    return Path(chosen).expanduser() if chosen else platformdirs.user_cache_path("cosim", False)


def cache_limit_mb() -> float:
    text = os.environ.get(LIMIT_VARIABLE) or str(_DEFAULT_LIMIT_MB)
    with suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise InputError(f"{LIMIT_VARIABLE} is '{text}'. Give a number of MB, or 0 for no cache.")


def _read(path: Path) -> Arrays | None:
    """None if it is missing or damaged. The archive has a checksum for each array."""
    try:
        with zipfile.ZipFile(path) as archive:
            arrays = {
                name.removesuffix(".npy"): np.load(BytesIO(archive.read(name)), allow_pickle=False)
                for name in archive.namelist()
            }
        if sorted(arrays.pop("names")) != sorted(arrays):
            return None
    except Exception:  # damage can raise nearly anything, depending on where it is
        return None
    with suppress(OSError):
        os.utime(path)  # marks it as recently used
    logger.info("Taken from the cache: %s", path)
    return arrays


def _write(path: Path, arrays: Arrays) -> None:
    try:
        with replacing(path) as scratch:
            np.savez(scratch, allow_pickle=False, names=list(arrays), **arrays)
    except (OSError, InputError) as error:
        logger.warning("The cache cannot be written, so the next run gains nothing: %s", error)


@contextmanager
def _one_process_at_a_time(lock_file: Path) -> Iterator[None]:
    """Others that need the same entry wait for it. Without the lock, each computes its own."""
    with ExitStack() as held:
        with suppress(OSError, NotImplementedError):  # a time-out, or a folder without locks
            held.enter_context(FileLock(lock_file, timeout=_LONGEST_WAIT_S))
        yield


def _drop_least_recently_used(folder: Path, limit_mb: float) -> None:
    """Only the cache's own files: the user may have chosen a folder with others in it."""
    files = []
    for path in folder.iterdir():
        with suppress(FileNotFoundError):  # another process was quicker
            if _OWN_FILE.fullmatch(path.name):
                files.append((path.stat(), path))
    room_bytes = limit_mb * 1e6
    for status, path in sorted(files, key=lambda file: -file[0].st_mtime_ns):
        room_bytes -= max(status.st_size, _BLOCK_BYTES)
        if room_bytes < 0:
            path.unlink(missing_ok=True)
