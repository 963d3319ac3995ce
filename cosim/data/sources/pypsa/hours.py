"""The hours that a PyPSA network's weighted snapshots stand for."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pypsa
from numpy.typing import NDArray

from cosim.data.packs.pack import HOURS_PER_DAY
from cosim.data.parsing.times import looks_like_time, parse_times
from cosim.errors import InputError

SEVERAL_PERIODS = (
    "The network has several investment periods or scenarios. Export one of them alone."
)
_START_WITHOUT_DATES = pd.Timestamp("2030-01-01")
_MOST_HOURS = 50 * 8784


@dataclass(frozen=True, eq=False)
class Hours:
    times: pd.DatetimeIndex
    snapshots: NDArray[np.int64]
    """A row for each hour, with the positions of the snapshots whose mean it is."""
    notes: tuple[str, ...]

    def of(self, by_snapshot: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray(by_snapshot[self.snapshots].mean(axis=1))


def as_dates(labels: pd.Series, source: str) -> pd.Index:
    """Snapshots' names as times in UTC, or as they are if they are no times."""
    texts = labels.astype(str)
    if texts.empty or not looks_like_time(texts.iloc[0]):
        return pd.Index(labels)
    return pd.DatetimeIndex(parse_times(texts, source, "UTC")).tz_convert(None)


def network_hours(network: pypsa.Network, timezone: str, *, exact: bool) -> Hours:
    """Whole days of hours from the first snapshot, which is in UTC as PyPSA has it.

    With `exact`, each snapshot gets as many hours as it weighs, or the network is refused.
    """
    if len(network.periods) > 1 or network.has_scenarios:
        raise InputError(SEVERAL_PERIODS)
    if exact and len(network.periods):
        raise InputError(
            "The network has an investment period. Give it plain snapshots, or import it as a pack."
        )
    steps = network.snapshots.get_level_values(-1)
    if not isinstance(steps, pd.DatetimeIndex):  # PyPSA leaves the dates of old files as texts
        steps = as_dates(pd.Series(steps, range(1, len(steps) + 1), name="snapshot"), "Snapshots")
    weights = network.snapshot_weightings["objective"].to_numpy(dtype=float)
    if not (weights > 0).all() or not weights.sum() < _MOST_HOURS:
        raise InputError("Each snapshot's weight must be a positive number of hours.")
    notes: list[str] = []
    if isinstance(steps, pd.DatetimeIndex):
        start = steps[0]
        snapshots = _dated_snapshots(steps, weights, exact, notes)
    else:
        start = _START_WITHOUT_DATES
        snapshots = _expand(weights, exact)
        notes.append(f"The snapshots have no dates, so the hours start on {start:%Y-%m-%d}.")
    spare = len(snapshots) % HOURS_PER_DAY
    if spare and (exact or len(snapshots) < HOURS_PER_DAY):
        raise InputError(
            f"The network's snapshots weigh {len(snapshots)} hour(s) in all, "
            "and a whole number of days is needed."
        )
    if spare:
        notes.append(f"Dropped the last {spare} hour(s), which are not a whole day.")
        snapshots = snapshots[:-spare]
    if (per_hour := snapshots.shape[1]) > 1:
        rest = len(weights) % per_hour
        notes.append(
            f"Each hour is the mean of {per_hour} snapshots."
            + (f" Dropped the last {rest}, which are not a whole hour." if rest else "")
        )
    first = start.tz_localize("UTC").tz_convert(timezone)
    if first.minute:
        raise InputError(
            f"The first snapshot, {start} UTC, is not the start of an hour in {timezone}."
        )
    times = pd.date_range(first, periods=len(snapshots), freq="h", name="time", unit="us")
    return Hours(times, snapshots, tuple(notes))


def _dated_snapshots(
    dates: pd.DatetimeIndex, weights: np.ndarray, exact: bool, notes: list[str]
) -> NDArray[np.int64]:
    spacing = np.diff(dates.to_numpy()) / np.timedelta64(1, "h")
    if (spacing < 0).any():
        raise InputError("The network's snapshots are not in order of time.")
    agree = np.isclose(weights[:-1], spacing)
    if agree.all():
        return _expand(weights, exact)
    step = float(np.median(spacing))
    is_weighted = not np.allclose(weights, 1)  # PyPSA's default says nothing of repeats
    if is_weighted and (repeated := _repeated_days(dates, weights, step, exact)) is not None:
        notes.append(
            "Each of the network's days is repeated as often as its weight says, "
            "and the days follow on from the first without a break."
        )
        return repeated
    if agree.mean() > 0.9:
        notes.append("The snapshots have breaks, but the hours follow on from the first without.")
        return _expand(weights, exact)
    if not exact and np.allclose(spacing, step) and np.allclose(weights, weights[0]):
        notes.append(
            f"Dropped the snapshots' weight of {weights[0]:g} h, since they are {step:g} h apart. "
            "Totals are for the period that they span."
        )
        return _expand(np.full(len(dates), step), exact)
    at = int(agree.argmin())
    raise InputError(
        f"Snapshot {dates[at]} weighs {weights[at]:g} h, but the next one comes {spacing[at]:g} h "
        "later. Weigh each snapshot by its hours, or whole days by a whole number of repeats."
    )


def _repeated_days(
    dates: pd.DatetimeIndex, weights: np.ndarray, step: float, exact: bool
) -> NDArray[np.int64] | None:
    """Typical days: stretching each of their hours instead would leave no day with its shape."""
    per_day = round(HOURS_PER_DAY / step) if step else 0
    if not per_day or len(dates) % per_day or not np.isclose(per_day * step, HOURS_PER_DAY):
        return None
    within_days = np.diff(dates.to_numpy().reshape(-1, per_day)) / np.timedelta64(1, "h")
    repeats = weights.reshape(-1, per_day) / step
    if not (np.allclose(within_days, step) and np.allclose(repeats, repeats[:, :1].round())):
        return None
    once = _expand(np.full(len(dates), step), exact)
    days = once.reshape(len(repeats), HOURS_PER_DAY, -1)
    return days.repeat(repeats[:, 0].round().astype(int), axis=0).reshape(-1, once.shape[1])


def _expand(hours: np.ndarray, exact: bool) -> NDArray[np.int64]:
    positions = np.arange(len(hours))
    if np.allclose(hours, hours.round()):
        return positions.repeat(hours.round().astype(int))[:, np.newaxis]
    per_hour = round(1 / hours[0])
    if not exact and per_hour and np.allclose(hours, 1 / per_hour):
        return positions[: len(hours) // per_hour * per_hour].reshape(-1, per_hour)
    odd = hours[~np.isclose(hours, hours.round())][0]
    raise InputError(f"A snapshot weighs {odd:g} h. Resample the network to whole hours.")
