"""The pages of a site's records: their upload, and what they hold."""

from collections.abc import Iterable, Mapping
from typing import Any

import polars as pl
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from campata.app.common import blobs, charts, display
from campata.app.common.access import ANALYSTS, Request, allow
from campata.app.common.listing import Column, Filter
from campata.app.runs import queue
from campata.app.runs.forms import show_problems
from campata.app.runs.models import Run
from campata.app.runs.names import StudyName
from campata.app.runs.sheets import Shown, Table, number
from campata.app.traffic.forms import UploadForm
from campata.app.traffic.models import WimSite, store_wim
from campata.core.errors import InputError
from campata.formats.wim import WimOptions
from campata.traffic.cleaning import Rule
from campata.traffic.records import WeightClass
from campata.traffic.statistics import BINS

_PLOTTED = 6


def store_uploads(
    uploads: Iterable["UploadedFile[bytes]"], values: Mapping[str, Any], user: object
) -> WimSite:
    options = WimOptions.of({k: v for k, v in values.items() if k != "name" and v != ""})
    with blobs.scratch_copies(uploads) as files:
        return store_wim(list(files.values()), options, user, values.get("name", ""))


@allow(*ANALYSTS, uploads=True)
def upload(request: Request) -> HttpResponse:
    form = UploadForm(
        request.POST or None, request.FILES or None, initial=WimOptions().model_dump(mode="json")
    )
    try:
        if form.is_valid():
            site = store_uploads(form.cleaned_data.pop("uploads"), form.cleaned_data, request.user)
            return redirect(queue.request_run(StudyName.WIM, {"wim": site.pk}, request.user))
    except InputError as error:
        show_problems(form, error)
    context = {"title": _("Add records"), "form": form, "button": _("Import")}
    return render(request, "common/form.html", context)


def _histogram(name: str, bins: pl.DataFrame, quantity: str) -> dict[str, Any]:
    """As steps. Empty bins are not listed, and are put back so that the line does not skip them."""
    width = BINS[quantity]
    shares = {round(start / width): share for start, share in bins.select("from", "share").rows()}
    places = range(max(min(shares) - 1, 0), max(shares) + 2)
    # A count of axles is at the middle of its step; a measure starts it.
    style = {"shape": "hvh" if quantity == "axles" else "hv", "dash": "solid", "width": 1.8}
    heights = (shares.get(k, 0) for k in places)
    return charts.line(name, (k * width for k in places), heights, line=style)


def description(run: Run) -> Shown:
    summary, bins, hours = run.summary, run.table("distributions"), run.table("hours")
    quantities = {
        "weight_kn": _("Weight (kN)"),
        "axles": _("Axles"),
        "wheelbase_m": _("Wheelbase (m)"),
        "width_m": _("Width (m)"),
        "speed_km_h": _("Speed (km/h)"),
        "heaviest_axle_kn": _("Heaviest axle (kN)"),
        "least_spacing_m": _("Least spacing (m)"),
        "mean_spacing_m": _("Mean spacing (m)"),
        "group_kn": _("Load of a group (kN)"),
    }
    givens = {"class": _("by class"), "axles": _("by axles"), "group": _("by size of group")}

    def named(given: str, value: str) -> str:
        return WeightClass(value).label if given == "class" else f"{_('Axles')}: {value}"

    def plot(quantity: str, given: str) -> Iterable[charts.Chart]:
        own = bins.filter(quantity=quantity, given=given)
        common = (
            own.group_by("value")
            .agg(pl.sum("count"))
            .top_k(_PLOTTED, by=["count", "value"])["value"]
        )
        traces = [
            _histogram(named(given, value), part, quantity)
            for (value,), part in own.partition_by("value", as_dict=True).items()
            if value in common
        ]
        title = f"{quantities[quantity]}, {givens[given]}"
        axes = quantities[quantity], _("Share")
        return [charts.chart(title, traces, *axes, y={"tickformat": "~%"})] * bool(traces)

    flows = [charts.bars(each.label, hours["hour"], hours[each]) for each in WeightClass]
    plots = [
        charts.chart(_("Vehicles an hour"), flows, _("Hour")),
        *(
            chart
            for pair in bins.select("quantity", "given").unique(maintain_order=True).rows()
            for chart in plot(*pair)
        ),
    ]
    counts = [
        number("count", _("Number"), 0),
        Column("share", _("Share"), lambda v: f"{display.number(100 * v, 2)}%", numeric=True),
    ]
    heaviest = number("most_weight_kn", _("Greatest weight (kN)"), 0)
    rejected = Column(
        "rejected",
        _("Rejected"),
        lambda n: _("not applied") if n is None else display.number(n),
        numeric=True,
    )
    by_bin = [
        Column("quantity", _("Variable"), quantities.__getitem__),
        Column(
            "value",
            _("Of these vehicles or groups"),
            cell=lambda row: named(row["given"], row["value"]),
        ),
        number("from", _("From"), 1),
        *counts,
    ]
    return Shown(
        [
            (_("Vehicles"), display.number(summary["vehicles"])),
            (_("Rejected"), display.number(summary["records"] - summary["vehicles"])),
            (_("Days"), display.number(summary["days"])),
            (_("Vehicles a day"), display.number(summary["vehicles_per_day"], 0)),
            (WeightClass.EXCEPTIONAL.label, display.number(summary["overloads"])),
        ],
        [
            Table(
                _("Weight classes"),
                run.table("classes"),
                [Column("class", _("Class"), display.label(WeightClass)), *counts, heaviest],
            ),
            Table(
                _("Axles"), run.table("axles"), [number("axles", _("Axles"), 0), *counts, heaviest]
            ),
            Table(
                _("Single axles, tandems and tridems"),
                run.table("groups"),
                [
                    number("group", _("Axles"), 0),
                    *counts,
                    number("most_group_kn", _("Greatest weight (kN)"), 0),
                ],
            ),
            Table(
                _("Cleaning"),
                run.table("cleaning"),
                [Column("rule", _("Rule"), display.label(Rule)), rejected],
            ),
            Table(
                _("Distributions"),
                bins,
                by_bin,
                {"filters": [Filter("quantity", _("Variable"), list(quantities.items()))]},
            ),
        ],
        plots,
        {
            "links": [
                (reverse("start-traffic"), _("Simulate")),
                (reverse("start-replay"), _("Replay")),
            ]
        },
    )
