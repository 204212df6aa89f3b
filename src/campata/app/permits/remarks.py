"""What the screening and the requests say on a bridge's page."""

from collections.abc import Iterator
from itertools import groupby

import polars as pl
from django.db.models import Q
from django.utils import timezone

from campata.app.common import display
from campata.app.permits import shown
from campata.app.permits.models import Permit, Standing
from campata.app.runs.models import State, latest
from campata.app.runs.names import StudyName


def screening_remarks(code: str) -> Iterator[tuple[str, str, str]]:
    """Vehicles, the verdict that they share, and why."""
    if run := latest(StudyName.SCREENING):
        rows = run.table("details").filter(pl.col("code") == code).to_dicts()
        for (verdict, notes), alike in groupby(rows, lambda r: (r["verdict"], shown.notes(r))):
            names = (run.summary["vehicles"][row["vehicle"] - 1]["name"] for row in alike)
            yield ", ".join(names), shown.verdict(verdict), notes


def permit_remarks(code: str) -> Iterator[tuple[Permit, str]]:
    """The live requests whose route crosses the bridge, each with its status."""
    live = Permit.objects.filter(
        Q(travel_on=None) | Q(travel_on__gte=timezone.localdate()),
        status__in=(Standing.REQUESTED, Standing.GRANTED),
        run__state=State.DONE,
    )
    routes = live.values_list("id", "run__summary__routes")
    crossing = [pk for pk, own in routes if code in own[0]["bridges"]]
    for permit in Permit.objects.filter(pk__in=crossing).order_by("-id"):
        yield permit, display.badge(Standing)(permit.status)
