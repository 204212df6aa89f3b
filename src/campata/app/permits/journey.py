"""The page of a journey's check, and its map."""

from typing import Any

import polars as pl
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from campata.app.common import display
from campata.app.common.access import STAFF, Request, allow
from campata.app.inventory.models import Bridge
from campata.app.network.shown import bridge_column
from campata.app.permits import shown
from campata.app.ranking import maps
from campata.app.ranking.table import link_bridges
from campata.app.runs.models import Run, finished
from campata.app.runs.names import StudyName
from campata.app.runs.sheets import Shown, Table
from campata.formats.export import FORMATS
from campata.formats.roads.route_files import by_route
from campata.formats.snapshot import sheet_of
from campata.permits.verdicts import Verdict
from campata.structures.vehicles import Vehicle


def route_title(run: Run, number: int) -> str:
    if not run.spec["origin"]:
        return _("The bridges listed")
    if number == 1 and run.summary["permitted"]:
        return _("The fastest route that the vehicle may use")
    return _("The fastest route of all, which it may not use")


def journey_facts(run: Run) -> list[tuple[str, str]]:
    route = run.summary["routes"][0]
    if not run.spec["origin"]:
        return []
    return [
        (_("From (A)"), run.spec["origin"]),
        (_("To (B)"), run.spec["destination"]),
        (_("Main roads"), display.plain(route["via"])),
        (_("Length (km)"), display.number(route["length_km"], 1)),
    ]


def journey(run: Run) -> Shown:
    summary, rows, columns = (
        run.summary,
        run.table("bridges"),
        [bridge_column(), *shown.verdict_columns()],
    )
    verdicts = rows.filter(pl.col("route") == 1)["verdict"].to_list()
    options = {"complete": link_bridges, "formats": FORMATS, "empty": _("It crosses no bridge.")}
    curves = [
        (_("Vehicle"), "vehicle_"),
        (_("Design lane"), "design_lane_"),
        (_("Allowed at the centre"), "centre_"),
    ]
    found = []
    if "envelopes" in run.tables:
        found = shown.envelope_charts(
            run.table("envelopes"), curves, lambda title: f"{summary['closest']}: {title}"
        )
    no_way = [_("There is no route that the vehicle may use.")] * bool(run.spec["origin"])
    return Shown(
        [
            (_("The whole route"), shown.verdict(summary["verdict"])),
            *((shown.verdict(each), display.number(verdicts.count(each))) for each in Verdict),
        ],
        [
            Table(route_title(run, k), rows.filter(pl.col("route") == k), columns, options)
            for k in range(1, len(summary["routes"]) + 1)
        ],
        found,
        {
            "subject": "" if summary["permitted"] else "".join(no_way),
            "drawing": shown.drawing(Vehicle.of(run.spec["vehicle"])),
            "facts": journey_facts(run),
            "map_url": summary["has_positions"] and reverse("journey-map", args=[run.pk]),
            "credit": summary["credit"],
            "table_help": _("The ratio is the vehicle's effect over what is allowed."),
        },
    )


@allow(*STAFF)
def journey_map(request: Request, pk: int) -> HttpResponse:
    return maps.respond(request, _payload, get_object_or_404(finished(StudyName.JOURNEY), pk=pk))


def _payload(run: Run) -> dict[str, Any]:
    rows = run.table("bridges").drop_nulls("lon").unique("code", maintain_order=True)
    ids = dict(Bridge.objects.values_list("code", "id"))
    drawn = by_route(sheet_of(run.table("lines"))) if "lines" in run.tables else {}
    lines = [
        {"label": route_title(run, k), "parts": [line], "weight": 5 if k == 1 else 3}
        | (
            {"colour": "#0072b2"}
            if k == 1 and run.summary["permitted"]
            else {"colour": "#55626f", "dashes": "6 6"}
        )
        for k, line in drawn.items()
    ]
    ends = [run.summary[name] for name in ("origin", "destination") if lines]
    return maps.map_payload([shown.verdict_scale(_("Verdict"))], lambda _code: None) | {
        "bridges": [
            [ids.get(code), lon, lat, code, name, 0, shown.verdict_level(verdict)]
            for code, name, lon, lat, verdict in rows.select(
                "code", "name", "lon", "lat", "verdict"
            ).rows()
        ],
        "lines": lines,
        "flag": "",
        "marks": [
            [e["lon"], e["lat"], letter, e["given"]] for letter, e in zip("AB", ends, strict=False)
        ],
        "extent": [point for line in drawn.values() for point in line[:: 1 + len(line) // 200]],
    }
