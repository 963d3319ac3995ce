"""Makes Markdown of the docstrings, which are written as plain text for Python's `help`."""

import re
from typing import Any

import griffe

# A name at the margin, and its meaning in a column beside or below it.
_ENTRY = re.compile(r"^(\w+)(?: {2,}|\n {4,})(\S.*(?:\n {4,}\S.*)*)\n?", re.MULTILINE)


class PlainDocstrings(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring is not None:
            obj.docstring.value = "\n\n".join(map(_markdown, obj.docstring.value.split("\n\n")))


def _markdown(paragraph: str) -> str:
    if paragraph.startswith(">>>"):
        return f"```pycon\n{paragraph}\n```"
    if _ENTRY.sub("", paragraph):
        return paragraph
    entries = _ENTRY.findall(paragraph)
    return "\n\n".join(f"`{name}`\n:   {' '.join(text.split())}" for name, text in entries)
