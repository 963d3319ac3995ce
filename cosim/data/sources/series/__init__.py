"""What the sources of series share: choosing columns and periods, and writing them."""
