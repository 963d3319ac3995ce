"""Writing output so that nothing is overwritten silently or left looking finished."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cosim.errors import InputError


def refuse_to_overwrite(path: Path) -> None:
    """Raise unless `path` is free or an empty folder."""
    if path.exists() and not (path.is_dir() and not any(path.iterdir())):
        raise InputError(f"{path} exists already. Choose another --out, or remove it first.")


def make_folder(folder: Path) -> None:
    """Create `folder` and its parents, or say why that cannot be done."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot create the folder {folder}: {error.strerror}.") from error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a scratch file with the same suffix, which replaces `path` once it is whole."""
    make_folder(path.parent)
    scratch = path.with_name(f".partial-{uuid.uuid4().hex[:8]}-{path.name}")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """As UTF-8, whole or not at all."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


@contextmanager
def new_folder(folder: Path) -> Iterator[Path]:
    """Give a scratch folder, which becomes `folder` once it is whole. Never overwrites."""
    refuse_to_overwrite(folder)
    target = folder.resolve()
    scratch = target.with_name(f".partial-{uuid.uuid4().hex[:8]}-{target.name}")
    make_folder(scratch)
    try:
        yield scratch
        if target.exists():  # an empty folder, perhaps the one that the user's shell is in
            for entry in scratch.iterdir():
                entry.rename(target / entry.name)
        else:
            scratch.rename(target)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
