"""Plotly figures, as the plain JSON that its script draws."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from campata.app.common.display import is_italian

# Okabe and Ito's palette, which colour-blind readers can tell apart; dashes back it up.
_COLOURS = ("#444f5a", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


@dataclass(frozen=True)
class Chart:
    title: str
    figure: str


def line(name: str, x: Iterable[Any], y: Iterable[Any], **options: Any) -> dict[str, Any]:
    return {"name": name, "x": _finite(x), "y": _finite(y), "mode": "lines", **options}


def bars(name: str, x: Iterable[Any], y: Iterable[Any]) -> dict[str, Any]:
    return {"name": name, "x": _finite(x), "y": _finite(y), "type": "bar"}


def chart(
    title: str,
    traces: Sequence[dict[str, Any]],
    x_title: str = "",
    y_title: str = "",
    *,
    x: dict[str, Any] | None = None,
    y: dict[str, Any] | None = None,
) -> Chart:
    """`x` and `y` are further options of the axes."""
    data = []
    for place, trace in enumerate(traces):
        colour, dash = _COLOURS[place % len(_COLOURS)], _DASHES[place % len(_DASHES)]
        styled = {
            "line": {"color": colour, "dash": dash, "width": 2.5, **trace.get("line", {})},
            "marker": {"color": colour, **trace.get("marker", {})},
            # Plotly reads a few tags in names.
            "name": trace["name"].replace("&", "&amp;").replace("<", "&lt;"),
        }
        data.append(trace | styled)
    axis = {"gridcolor": "#e4e8ec", "automargin": True, "fixedrange": True, "zeroline": False}
    axis |= {"ticklabelstandoff": 4}
    title_font = {"font": {"size": 12}}
    layout = {
        "xaxis": {**axis, "title": {"text": x_title, **title_font}, **(x or {})},
        "yaxis": {
            **axis,
            "title": {"text": y_title, **title_font},
            "rangemode": "tozero",
            **(y or {}),
        },
        "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
        "legend": {"orientation": "h", "yanchor": "bottom", "y": 1.02},
        "showlegend": len(traces) > 1,
        "barmode": "stack",
        "hovermode": "x unified",
        "separators": ",." if is_italian() else ".,",
        "font": {"family": "inherit", "size": 12, "color": "#1d2733"},
    }
    return Chart(title, json.dumps({"data": data, "layout": layout}, allow_nan=False))


def _finite(values: Iterable[Any]) -> list[Any]:
    cells = (value.item() if hasattr(value, "item") else value for value in values)
    return [
        (float(f"{cell:.5g}") if math.isfinite(cell) else None) if isinstance(cell, float) else cell
        for cell in cells
    ]
