"""The errors that users are meant to see."""

from collections.abc import Iterable


class CosimError(Exception):
    """A failure with a message for the user; the command line prints it without a traceback."""

    exit_status = 1


class InputError(CosimError, ValueError):
    """Bad input or a request that cannot be met. Holds every problem found, one sentence each."""

    exit_status = 2

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = [problems] if isinstance(problems, str) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        return "\n  - ".join([f"{len(self.problems)} problems:", *self.problems])


class SolverError(CosimError):
    """The solver ended without an answer that can be used."""


class AuditError(CosimError):
    """The written results do not survive an independent recomputation."""


def refuse_newer_format(what: object, version: int, newest: int) -> None:
    if version > newest:
        raise InputError(
            f"{what} has format {version}, and this cosim reads up to {newest}. Upgrade cosim."
        )


def name_some(names: Iterable[object], most: int = 5) -> str:
    """Quote the first few names for a message, and count the rest."""
    quoted = [f"'{name}'" for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest
