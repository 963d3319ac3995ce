"""Text, sheets, numbers, times, units and shapes, as people save them."""
