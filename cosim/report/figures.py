"""The report's figures as files of their own, for a paper."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib import rc_context
from matplotlib.figure import Figure

from cosim.data.parsing.csv_output import write_csv
from cosim.errors import InputError
from cosim.files import replacing
from cosim.report.findings import synthetic_sentence
from cosim.report.pages import Block, Heading, Interactive, Panels, Plot
from cosim.report.palette import SLATE
from cosim.results.folder import logging_to

FORMATS = ("svg", "pdf", "png")
# Text stays text that can be edited, in fonts that publishers accept.
_FOR_PRINT: Any = {"svg.fonttype": "none", "pdf.fonttype": 42, "svg.hashsalt": "cosim"}
_PRINT_DPI = 300


def check_format(suffix: str) -> str:
    if (suffix := suffix.lower().lstrip(".")) not in FORMATS:
        raise InputError(f"--figures {suffix}: choose one of {', '.join(FORMATS)}.")
    return suffix


def save_figures(blocks: Iterable[Block], folder: Path, suffix: str, synthetic: str) -> list[Path]:
    """Each is named by its section. `captions.csv` has what the page says below them."""
    paths, captions = [], []
    for number, (section, figure, caption) in enumerate(_figures(blocks), start=1):
        if synthetic:  # a figure travels without its page
            figure.text(1, 0, "Synthetic data", ha="right", va="top", size=7, color=SLATE)
        path = folder / f"{number:02}-{re.sub(r'[^a-z0-9]+', '-', section.lower())}.{suffix}"
        with replacing(path) as scratch, rc_context(_FOR_PRINT), logging_to(None):
            figure.savefig(scratch, dpi=_PRINT_DPI, bbox_inches="tight")
        paths.append(path)
        captions.append(f"{caption} {synthetic_sentence(synthetic)}".strip())
    table = pd.DataFrame({"figure": [path.stem for path in paths], "caption": captions})
    write_csv(table, folder / "captions.csv", index=False)
    return paths


def _figures(blocks: Iterable[Block]) -> Iterator[tuple[str, Figure, str]]:
    section = ""
    for block in blocks:
        section = block.text if isinstance(block, Heading) else section
        for part in block.parts if isinstance(block, Panels) else [block]:
            if isinstance(part, Plot):
                yield section, part.figure, part.caption
            elif isinstance(part, Interactive):
                yield section, part.still, re.sub(r"On screen[^.]*\. ?", "", part.caption)
