"""A run of several weather years or periods."""
