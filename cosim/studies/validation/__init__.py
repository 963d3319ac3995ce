"""cosim beside what is known: the thesis's tables, and observed prices."""

from cosim.studies.validation.thesis import Validation, validate

__all__ = ["Validation", "validate"]
