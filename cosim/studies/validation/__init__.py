"""cosim beside what is known: the thesis's tables, and observed prices."""
