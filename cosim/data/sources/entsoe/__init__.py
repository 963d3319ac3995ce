"""ENTSO-E's Transparency Platform: exported `files`, and a `pack` from its web API."""
