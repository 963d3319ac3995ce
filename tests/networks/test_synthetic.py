import json

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from cosim.data.sources.series.synthetic import draw_series, fit_series, seasons


def test_a_draw_has_the_statistics_of_the_original_and_not_its_values():
    random = np.random.default_rng(5)
    drivers = seasons(pd.date_range("2030", periods=8760, freq="h"), 1)
    shocks = random.multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], 8760)
    noise = lfilter([1], [1, -0.9], shocks, axis=0)
    original = pd.DataFrame(
        {"a": np.exp(noise[:, 0] / 6), "b": noise[:, 1] + drivers["year cos 1"]}
    )
    statistics = json.loads(json.dumps(fit_series(original, drivers, (1, 2))))
    drawn = draw_series(statistics, drivers, random)

    def summary(table):
        moments = [table["a"].mean(), table["a"].std(), table["a"].quantile(0.99), table["b"].std()]
        links = [table["a"].corr(table["b"]), table["b"].corr(drivers["year cos 1"])]
        return [*moments, *links, table["a"].autocorr(1), table["b"].autocorr(6)]

    assert summary(drawn) == pytest.approx(summary(original), rel=0.1)
    assert abs(drawn["a"].corr(original["a"])) < 0.1
