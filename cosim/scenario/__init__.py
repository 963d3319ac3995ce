"""Frozen settings, loaded from YAML with overrides."""
