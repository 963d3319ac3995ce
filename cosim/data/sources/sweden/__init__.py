"""Swedish publishers, and the packs that are made from their series."""
