"""Couples a zonal power market with a hydrogen supply chain."""

__version__ = "0.1.0"
