"""An uncertain setting, and seeded draws of it."""

from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator
from scipy import stats

from cosim.schema import Number, Positive, Settings

_PARAMETERS = {
    "triangular": ({"low", "mode", "high"}, set()),
    "pert": ({"low", "mode", "high"}, set()),
    "uniform": ({"low", "high"}, set()),
    "normal": ({"mean", "sd"}, {"low", "high"}),
    "lognormal": ({"mean", "sd"}, set[str]()),
}


class Uncertain(Settings):
    key: str
    distribution: Literal["triangular", "pert", "uniform", "normal", "lognormal"]
    low: Number | None = None
    mode: Number | None = None
    high: Number | None = None
    mean: Number | None = None
    sd: Positive | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needed, optional = _PARAMETERS[self.distribution]
        given = self.model_dump(exclude_none=True, exclude={"key", "distribution"})
        if set(given) - optional != needed:
            raise ValueError(
                f"a {self.distribution} distribution takes {', '.join(sorted(needed))}"
            )
        points = [given[name] for name in ("low", "mode", "high") if name in given]
        if points != sorted(points) or (len(points) > 1 and points[0] == points[-1]):
            raise ValueError("low must be below high, with any mode between them")
        if self.distribution == "lognormal" and given["mean"] <= 0:
            raise ValueError("a lognormal distribution needs a mean above 0")
        return self

    def draw(self, count: int, seed: int) -> Any:
        """Each key has its own stream, so that adding or moving one leaves the others alone."""
        generator = np.random.default_rng([seed, *self.key.encode()])
        return self.frozen().rvs(count, random_state=generator)

    def frozen(self) -> Any:
        """The distribution as SciPy's object."""
        given = self.model_dump(exclude_none=True)
        low, high = given.get("low", -np.inf), given.get("high", np.inf)
        if self.distribution == "normal":
            mean, sd = given["mean"], given["sd"]
            return stats.truncnorm((low - mean) / sd, (high - mean) / sd, mean, sd)
        if self.distribution == "lognormal":
            spread = 1 + (given["sd"] / given["mean"]) ** 2
            return stats.lognorm(np.sqrt(np.log(spread)), scale=given["mean"] / np.sqrt(spread))
        if self.distribution == "uniform":
            return stats.uniform(low, high - low)
        peak = (given["mode"] - low) / (high - low)
        if self.distribution == "pert":
            return stats.beta(1 + 4 * peak, 5 - 4 * peak, low, high - low)
        return stats.triang(peak, low, high - low)
