"""The best plans without each of a run's central plants, and without each region."""
