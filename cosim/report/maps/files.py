"""A map as a file, as a block of a page, or as a figure for a notebook."""

from pathlib import Path
from typing import Any

from cosim.errors import InputError
from cosim.files import replacing
from cosim.report.findings import synthetic_sentence
from cosim.report.maps.content import MapContent
from cosim.report.maps.picking import picks
from cosim.report.maps.screen_labels import annotations, screen_shifts_pt
from cosim.report.maps.spreading import MOVED_ASIDE
from cosim.report.maps.still import draw_still
from cosim.report.maps.zoomable import draw_zoomable
from cosim.report.pages import Block, Interactive, Panels, Warn, plotly_literal, write_page
from cosim.report.plots import sources_plot

SUFFIXES = (".png", ".svg", ".pdf", ".html")


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a map's file name must end in one of {', '.join(SUFFIXES)}.")


def write_map(content: MapContent, path: Path, dpi: int = 200) -> None:
    check_suffix(path)
    if path.suffix.lower() != ".html":
        with replacing(path) as scratch:
            draw_still(content).savefig(scratch, dpi=dpi)
        return
    blocks: list[Block] = [content.subtitle, map_block(content)]
    if content.synthetic:
        blocks.append(Warn(synthetic_sentence(content.synthetic)))
    if content.capacity_mw is not None and content.capacity_mw.to_numpy().any():
        blocks.append(
            Panels([sources_plot(content.capacity_mw, ("MW", "GW"), "Generating capacity")])
        )
    write_page(path, content.title, blocks)


def map_block(content: MapContent, name: str = "map") -> Interactive:
    help_text = "On screen, point at a mark for its figures, and click the legend to switch layers."
    sized = ""
    if (plants := content.ground.layers.get("plants")) is not None:
        sized = (
            f"A plant's area shows its size; the largest has {plants['capacity_mw'].max():,.1f} MW."
        )
    caption = " ".join(filter(None, [sized, help_text, *content.remarks]))
    return zoomable_block(content, caption, name, picks(content))


def zoomable_block(
    content: MapContent, caption: str, name: str = "map", pickable: dict[str, Any] | None = None
) -> Interactive:
    still, shifts_pt = draw_still(content, with_footnote=False), screen_shifts_pt(content)
    if shifts_pt:
        caption += f" {MOVED_ASIDE}"
    on_phone = {"annotations": annotations(content, shifts_pt, on_phone=True)}
    figure = draw_zoomable(content)
    return Interactive(name, figure, still, caption, picks=pickable, narrow_layout=on_phone)


def plotly_figure(content: MapContent) -> Any:
    from plotly.graph_objects import Figure

    title = {"text": plotly_literal(content.title), "subtitle": {"text": content.subtitle}}
    figure = Figure(draw_zoomable(content))
    return figure.update_layout(title=title, height=750, margin_t=80, template="none")
