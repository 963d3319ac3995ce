"""A PyPSA network as a pack. Start at `pack`."""
