"""The cores and the memory that this process uses."""

import ctypes
import platform
import sys

# glibc's settings for `mallopt`, by their numbers.
_REUSING = {
    -1: 2**31 - 1,  # M_TRIM_THRESHOLD: freed memory is kept for the next solve
    -3: 2**23,  # M_MMAP_THRESHOLD: and so is that of arrays of up to 8 MB
    -8: 1,  # M_ARENA_MAX: the solver's threads use the same memory
}


def core_count() -> int:
    """Those that this process may use, which a container or a job scheduler may limit."""
    import loky  # not for `cosim --help`

    return int(loky.cpu_count())


def reuse_freed_memory() -> None:
    """Memory that goes back to the system after each solve is slow to get again."""
    if (glibc := _glibc()) is not None:
        for setting, value in _REUSING.items():
            glibc.mallopt(setting, value)


def return_freed_memory() -> None:
    """Give it back to the system after all, to make room for another process."""
    if (glibc := _glibc()) is not None:
        glibc.malloc_trim(0)


def _glibc() -> ctypes.CDLL | None:
    """Other systems are left to manage memory in their own way."""
    is_glibc = sys.platform == "linux" and platform.libc_ver()[0] == "glibc"
    return ctypes.CDLL(None) if is_glibc else None
