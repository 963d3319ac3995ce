"""Runs the commands of a documentation page, so that the page cannot go stale."""

import contextlib
import re
import shlex
import subprocess
import textwrap
from pathlib import Path

from typer.testing import CliRunner

from cosim.cli import app

# A here-document whole, or one line with its continuations.
_COMMAND = re.compile(
    r"^[^\n#]*<<\s*['\"]?(\w+)['\"]?[^\n]*\n.*?^\1$|^[^\s#](?:\\\n|[^\n])*",
    re.MULTILINE | re.DOTALL,
)


def page_blocks(page, language):
    """The content of the page's fenced blocks of that language, in order."""
    text = Path(page).read_text(encoding="utf-8")
    blocks = re.findall(rf"^( *)```{language}\n(.*?)^\1```$", text, re.MULTILINE | re.DOTALL)
    return [textwrap.dedent(block) if indent else block for indent, block in blocks]


def page_commands(page, language="bash"):
    """The commands in those blocks."""
    blocks = page_blocks(page, language)
    return [match[0] for block in blocks for match in _COMMAND.finditer(block)]


def run_commands(commands, folder):
    """Run each in turn, starting in `folder`, and return what each printed. All must succeed.

    `cosim` runs in this process, without a shell: no pipes, variables or wildcards on its line.
    """
    outputs = []
    with contextlib.ExitStack() as stack:
        stack.enter_context(contextlib.chdir(folder))
        for command in commands:
            program, *arguments = shlex.split(
                command.replace("\\\n", " ").splitlines()[0], comments=True
            )
            if program == "cd":
                stack.enter_context(contextlib.chdir(*arguments))
                status, output = 0, ""
            elif program == "cosim":
                result = CliRunner().invoke(app, arguments, catch_exceptions=False)
                status, output = result.exit_code, result.output
            else:
                done = subprocess.run(["bash", "-ec", command], capture_output=True, text=True)
                status, output = done.returncode, done.stdout + done.stderr
            assert status == 0, f"`{command}` ended with status {status}:\n{output}"
            outputs.append(output)
    return outputs


def run_page(page, folder):
    """Run the page's bash blocks in `folder`."""
    commands = page_commands(page)
    assert commands, f"{page} has no bash block"
    return run_commands(commands, folder)
