"""`cosim market`."""

from cosim.cli import run_options as shared


def command(
    scenario: shared.ScenarioArgument = None,
    network: shared.Network = None,
    assignments: shared.Assignments = None,
    out: shared.Out = None,
    overwrite: shared.Overwrite = False,
    no_report: shared.NoReport = False,
) -> None:
    """Clear the market alone, without hydrogen."""
    options = {"network": network, "overwrite": overwrite, "report": not no_report}
    shared.execute("market", scenario, assignments, out, **options)
