"""One adapter for each outside source of data."""
