"""Battery, compressed or liquid hydrogen for a fleet with its own depot."""

from cosim.studies.depot.study import depot

__all__ = ["depot"]
