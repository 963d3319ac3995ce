"""The life of a results folder: claimed, logged to, checkpointed, and at last finished."""

import itertools
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cosim.errors import InputError
from cosim.files import make_folder
from cosim.results.stored import OTHER_FILES, SUMMARY, TABLES, YEARS

CHECKPOINT = "checkpoint.pickle"
LOG = "run.log"
_CHATTY = ("cosim", "pypsa", "linopy", "pyogrio", "fontTools", "py.warnings")


def folder_name(name: str) -> str:
    return "".join(letter if letter.isalnum() or letter in "-_" else "-" for letter in name)


def default_folder(name: str, *, resume: bool) -> Path:
    """`results/NAME`, or the first of `results/NAME-2`, ... that is free; the last if resuming."""
    stem = folder_name(name)
    folders = (Path("results") / (stem + f"-{count}" * (count > 1)) for count in itertools.count(1))
    last = next(folders)
    for following in folders:
        if not last.exists() or (resume and not following.exists()):
            break
        last = following
    return last


def check_folder(folder: Path, *, resume: bool, overwrite: bool) -> None:
    """Raise unless a run may write to `folder`. A log that a failed run left is not in the way."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give --out a folder.")
    held = {path.name for path in folder.glob("*") if not path.name.startswith(".partial-")} - {LOG}
    if not held or (held & {SUMMARY, CHECKPOINT} and (resume or overwrite)):
        return
    if SUMMARY in held:
        advice = "holds a finished run. Choose another --out, or add --overwrite."
    elif CHECKPOINT in held:
        advice = "holds an unfinished run. Add --resume to go on with it, or --overwrite."
    elif overwrite and (folder / LOG).exists():
        return
    else:
        advice = "is not empty. Choose another --out."
    raise InputError(f"{folder} {advice}")


def clear_results(folder: Path) -> None:
    """Remove an earlier run's files, the summary first. Any other file stays."""
    for name in (SUMMARY, *OTHER_FILES, *(file for file, _, _ in TABLES.values())):
        (folder / name).unlink(missing_ok=True)
    for scratch in folder.glob(".partial-*"):
        scratch.unlink()
    for year in folder.glob(f"{YEARS}/*/"):
        clear_results(year)
    for emptied in (*folder.glob(f"{YEARS}/*/"), folder / YEARS):
        with suppress(OSError):
            emptied.rmdir()


@contextmanager
def logging_to(folder: Path | None) -> Iterator[None]:
    """Send the libraries' chatter to the folder's log, or nowhere."""
    handler: logging.Handler = logging.NullHandler()
    if folder is not None:
        make_folder(folder)
        try:
            handler = logging.FileHandler(folder / LOG, encoding="utf-8")
        except OSError as error:
            raise InputError(f"Cannot write to {folder}: {error.strerror}.") from error
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    loggers = [logging.getLogger(name) for name in _CHATTY]
    before = [(logger.level, logger.propagate) for logger in loggers]
    for logger in loggers:
        logger.addHandler(handler)
        logger.setLevel(logging.DEBUG if logger.name == "cosim" else logging.INFO)
        logger.propagate = False
    try:
        yield
    finally:
        for logger, (level, propagate) in zip(loggers, before, strict=True):
            logger.removeHandler(handler)
            logger.setLevel(level)
            logger.propagate = propagate
        handler.close()
