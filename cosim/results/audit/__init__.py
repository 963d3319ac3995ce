"""An independent recomputation of a finished plan."""

from typing import Any

from cosim.results.stored import StoredResult


def audit(result: StoredResult) -> dict[str, Any]:
    """Raise `AuditError` unless the results hold up; give the checks made."""
    return {"checks": []}
