"""A pack's schema, and its reading, writing and checks."""
