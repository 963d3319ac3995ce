"""`cosim run`."""

from cosim.cli import run_options as shared


def command(
    scenario: shared.ScenarioArgument = None,
    network: shared.Network = None,
    design: shared.Design = None,
    carrier: shared.Carrier = None,
    method: shared.Method = None,
    assignments: shared.Assignments = None,
    out: shared.Out = None,
    resume: shared.Resume = False,
    overwrite: shared.Overwrite = False,
    no_report: shared.NoReport = False,
) -> None:
    """Couple the market with the hydrogen chain until prices settle."""
    choices = {"network": network, "design": design, "carrier": carrier, "method": method}
    folder_options = {"resume": resume, "overwrite": overwrite, "report": not no_report}
    shared.execute("run", scenario, assignments, out, **choices, **folder_options)
