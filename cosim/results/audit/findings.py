"""The record of an audit, and its tolerances."""

from typing import Any

import numpy as np
import pandas as pd

from cosim.errors import AuditError

# Solvers meet their rows to about 1e-7, and plants are sized to a relative 2e-7.
RELATIVE = 1e-5
ARITHMETIC = 1e-7
"""For a figure that is only another sum of the same written numbers."""
SLACK_MW = 1e-4
SLACK_KG = 1e-2
SLACK_EUR = 1e-2


class Findings:
    """Values are numbers, series or frames, whose labels say where a check fails.

    A NaN fails every check.
    """

    def __init__(self) -> None:
        self.checks: list[str] = []
        self._failures: list[str] = []

    def holds(self, check: str, is_right: Any, otherwise: str) -> None:
        self._record(check, is_right, otherwise)

    def equal(
        self, check: str, what: str, found: Any, due: Any, slack: Any, relative: float = RELATIVE
    ) -> None:
        is_right = abs(found - due) <= slack + relative * abs(due)
        self._record(check, is_right, what + " is {} and should be {}", found, due)

    def at_most(self, check: str, what: str, found: Any, limit: Any, slack: Any) -> None:
        is_right = found - limit <= slack + RELATIVE * abs(limit)
        self._record(check, is_right, what + " is {}, above {}", found, limit)

    def at_least(self, check: str, what: str, found: Any, limit: Any, slack: Any) -> None:
        is_right = limit - found <= slack + RELATIVE * abs(limit)
        self._record(check, is_right, what + " is {}, below {}", found, limit)

    @property
    def has_failures(self) -> bool:
        return bool(self._failures)

    def raise_failures(self) -> None:
        if self._failures:
            raise AuditError("\n  - ".join(["The results fail their audit:", *self._failures]))

    def _record(self, check: str, is_right: Any, message: str, *values: Any) -> None:
        if check not in self.checks:
            self.checks.append(check)
        is_wrong = ~np.asarray(is_right, dtype=bool)
        if not is_wrong.any():
            return
        first = np.unravel_index(is_wrong.argmax(), is_wrong.shape)
        for value in values:
            number = np.broadcast_to(np.asarray(value, dtype=float), is_wrong.shape)[first]
            message = message.replace("{}", f"{number:,.10g}", 1)
        labels = [
            f"at {axis[at]:%Y-%m-%d %H:%M}"
            if isinstance(axis, pd.DatetimeIndex)
            else f"for '{axis[at]}'"
            for axis, at in zip(getattr(is_right, "axes", ()), first, strict=False)
        ]
        if is_wrong.sum() > 1:
            labels.insert(0, f"and {is_wrong.sum() - 1:,} more")
        where = f" ({', '.join(reversed(labels))})" if labels else ""
        self._failures.append(f"{check}: {message}{where}.")
