"""What a run prints."""

from collections.abc import Iterator
from contextlib import contextmanager

from cosim.api.progress import Progress
from cosim.api.result import Result
from cosim.coupling.state import Round


class _Lines(Progress):
    def note(self, text: str) -> None:
        print(f"Note: {text}", flush=True)

    def step(self, text: str) -> None:
        print(text, flush=True)

    def round(self, finished: Round) -> None:
        print(
            f"Round {finished.round}: price change {finished.price_change_eur_per_mwh:.3f} EUR/MWh,"
            f" gap {finished.gap:.3%}, {finished.seconds:.1f} s",
            flush=True,
        )


@contextmanager
def terminal_progress() -> Iterator[Progress]:
    yield _Lines()


def print_summary(result: Result) -> None:
    print(result, result.folder)
