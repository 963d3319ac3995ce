"""Writing, auditing and reopening a run."""
