"""What storing compressed hydrogen costs, by size and place."""

from cosim.studies.storage_cost.study import storage_cost

__all__ = ["storage_cost"]
