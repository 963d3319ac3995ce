"""The released path of the studies' stacked bars, which the report now draws too."""

from cosim.report.bars import stacked_bars as stacked_bars
