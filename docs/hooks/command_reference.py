"""Writes the command reference from the commands' own help."""

import html
import re
from collections.abc import Iterator
from typing import Any

from typer.main import get_command

from cosim.cli import app

_MARKER = "<!-- every command -->"


def on_page_markdown(markdown: str, **_: Any) -> str:
    return markdown.replace(_MARKER, "\n\n".join(_sections())) if _MARKER in markdown else markdown


def _sections() -> Iterator[str]:
    root: Any = get_command(app)
    by_heading: dict[str, list[str]] = {}
    for name, command in root.commands.items():
        by_heading.setdefault(command.rich_help_panel, []).extend(_entry(f"cosim {name}", command))
    for heading, paragraphs in by_heading.items():
        yield from (f"## {heading}", *paragraphs)


def _entry(path: str, command: Any) -> Iterator[str]:
    yield from (f"### {path}", _escaped(command.help))
    if hasattr(command, "commands"):
        for name, subcommand in command.commands.items():
            yield from _entry(f"{path} {name}", subcommand)
        return
    context = command.context_class(command)
    yield f"```text\n{path} {' '.join(command.collect_usage_pieces(context))}\n```"
    for name, text in filter(None, (one.get_help_record(context) for one in command.params)):
        yield f"`{name}`\n:   {_escaped(text) or '&nbsp;'}"


def _escaped(text: str) -> str:
    """Help is plain text, but for what stands between backticks."""
    pieces = text.split("`")
    pieces[::2] = [
        re.sub(r"[\\*_\[\]]", r"\\\g<0>", html.escape(piece, quote=False)) for piece in pieces[::2]
    ]
    return "`".join(pieces)
