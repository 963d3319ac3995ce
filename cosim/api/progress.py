"""How a run tells of its progress."""

from cosim.coupling.state import Activity, Round


class Progress:
    """Says nothing. Override what you want to hear of."""

    def note(self, text: str) -> None:
        """Something to know about the input, such as that it is synthetic."""

    def step(self, text: str) -> None:
        """A stage of the run begins."""

    def activity(self, current: Activity) -> None:
        """Work goes on within a round. This may be called several times a second."""

    def round(self, finished: Round) -> None:
        """A round of the loop has ended."""
