"""The controller that brings market and chain to agree, and proves how close it is."""
