"""Reading, checking and writing input: tables, times, geography and packs."""
