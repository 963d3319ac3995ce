import re

from typer.testing import CliRunner

from cosim.cli import GROUPS, app


def test_the_help_lists_every_command_under_its_heading():
    text = re.sub(r"\x1b\[[\d;]*m", "", CliRunner().invoke(app, ["--help"]).output)
    _, *panels = re.split(r"[╭┌]─ ", text)
    shown = {panel.split(" ─")[0]: re.findall(r"^│ (\w\S*)", panel, re.M) for panel in panels}
    del shown["Options"]
    shown["Prepare data"].remove("import")
    assert list(shown.items()) == [(heading, list(names)) for heading, names in GROUPS.items()]
