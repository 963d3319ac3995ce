"""Turns formulas into MathML, which browsers draw with no script and no download.

Formulas are written as GitHub reads them: $`x`$ within a line, or in a fenced block of the language
`math`. In both forms, Markdown leaves the underscores and backslashes alone.
"""

import html
import re
from typing import Any

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError

_INLINE = re.compile(r"\$<code>(.*?)</code>\$", re.DOTALL)
_BLOCK = re.compile(r'<div class="formula">(.*?)</div>', re.DOTALL)


def on_config(config: MkDocsConfig) -> None:
    def keep(source: str, *_: Any, **__: Any) -> str:
        """An error in here would be swallowed, so the formula is converted later."""
        return f'<div class="formula">{html.escape(source)}</div>'

    fence = {"name": "math", "class": "formula", "format": keep}
    config.mdx_configs.setdefault("pymdownx.superfences", {})["custom_fences"] = [fence]


def on_page_content(content: str, **_: Any) -> str:
    content = _INLINE.sub(lambda found: _mathml(found[1], "inline"), content)
    return _BLOCK.sub(
        lambda found: f'<div class="formula">{_mathml(found[1], "block")}</div>', content
    )


def _mathml(escaped: str, display: str) -> str:
    latex = html.unescape(escaped)
    mathml = convert(latex, display=display)
    # The converter passes on a command that it does not know, as text.
    if unknown := re.search(r"\\[A-Za-z]+", mathml):
        raise PluginError(f"The formula '{latex}' has the unknown command {unknown[0]}.")
    return mathml
