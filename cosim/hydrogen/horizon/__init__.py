"""The chain over several weather years and periods: one problem, with sizes that they share."""
