from collections.abc import Callable

import polars as pl
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from campata.app.common import display
from campata.app.common.access import STAFF, Request, Role, allow
from campata.app.common.forms import require_version
from campata.app.common.listing import Column, Filter, Listing, Row
from campata.app.common.models import ConflictError
from campata.app.parameters.forms import CopyForm, ParameterForm
from campata.app.parameters.models import ParameterSet
from campata.core.errors import InputError
from campata.formats.parameters import parameters_sheet
from campata.formats.snapshot import frame_of
from campata.lifecycle.parameters import Provenance, Subject

_NAMES = ("key", "name_en", "name_it")


@allow(*STAFF)
def parameter_sets(request: Request) -> HttpResponse:
    columns = [
        Column("subject", _("Subject"), display.label(Subject)),
        Column(
            "name",
            _("Name"),
            cell=lambda row: display.link(reverse("parameter-set", args=[row["id"]]), row["name"]),
        ),
        Column("is_current", _("Current")),
        Column("is_locked", _("Locked"), minor=True),
        Column("created_at", _("Created on"), minor=True),
    ]
    rows = ParameterSet.objects.order_by("subject", "-id").values("id", *(c.key for c in columns))
    filters = [Filter.of("subject", _("Subject"), Subject)]
    lead = _(
        "A run uses the current set of each subject. To change a value, copy its set, edit "
        "the copy and make it current."
    )
    return Listing(request, _("Parameters"), rows, columns, ("name",), filters).respond(lead=lead)


@allow(*STAFF)
def parameter_set(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(ParameterSet, pk=pk)
    editable = request.user.is_manager and not record.is_locked
    columns = [
        _name_column(pk if editable else 0),
        Column("value", _("Value"), cell=_value, numeric=True),
        Column("low", _("Lowest plausible"), display.number, numeric=True, minor=True),
        Column("high", _("Highest plausible"), display.number, numeric=True, minor=True),
        Column("provenance", _("Provenance"), cell=_provenance),
    ]
    # Those left to be derived come last.
    frame = _frame(record).sort(pl.col("value").is_null(), maintain_order=True)
    filters = [Filter.of("provenance", _("Provenance"), Provenance)]
    others = ParameterSet.objects.filter(subject=record.subject).exclude(pk=pk).defer("entries")
    table = Listing(request, _title(record), frame, columns, _NAMES, filters, size=100)
    return table.respond("parameters/set.html", set=record, others=others)


@allow(*STAFF)
def compare(request: Request, pk: int, other_pk: int) -> HttpResponse:
    first = get_object_or_404(ParameterSet, pk=pk)
    second = get_object_or_404(ParameterSet, pk=other_pk, subject=first.subject)
    compared = ("value", "low", "high", "provenance")
    both = _frame(first).join(_frame(second).select("key", *compared), on="key", suffix="_other")
    frame = both.filter(
        pl.any_horizontal(pl.col(n).ne_missing(pl.col(f"{n}_other")) for n in compared)
    )
    columns = [
        _name_column(0),
        Column("value", first.name, cell=_side(""), numeric=True),
        Column("value_other", second.name, cell=_side("_other"), numeric=True),
    ]
    return Listing(
        request, _("Differences"), frame, columns, _NAMES, empty=_("The sets are the same.")
    ).respond(lead=Subject(first.subject).label)


@allow(Role.MANAGER, uploads=True)
def copy(request: Request, pk: int) -> HttpResponse:
    original = get_object_or_404(ParameterSet, pk=pk)
    form = CopyForm(request.POST, request.FILES) if request.method == "POST" else CopyForm()
    if form.is_valid():
        try:
            made, warnings = form.copy(original, request.user)
        except InputError as error:
            for problem in error.problems:
                form.add_error(None, str(problem))
        else:
            for warning in warnings[:10]:
                messages.warning(request, str(warning))
            return redirect(made)
    return render(
        request,
        "common/form.html",
        {"title": _("Copy or import"), "lead": _title(original), "form": form},
    )


@allow(Role.MANAGER)
def parameter(request: Request, pk: int, key: str) -> HttpResponse:
    record = get_object_or_404(ParameterSet, pk=pk)
    if (stored := record.parameters().get(key)) is None:
        raise Http404
    form = ParameterForm(
        stored, record.version, request.POST.copy() if request.method == "POST" else None
    )
    status = 200
    if form.is_valid():
        try:
            require_version(request, record)
            record.revise({key: form.parameter}, request.user)
            messages.success(request, _("Saved."))
            return redirect(record)
        except ConflictError:
            cause = _(
                "Someone else has changed this set. The value is now {value}; save again to "
                "replace it."
            )
            form.add_error(None, cause.format(value=display.number(stored.value)))
            form.data, status = {**request.POST.dict(), "version": record.version}, 409
    title = stored.name_it if display.is_italian() else stored.name_en
    context = {
        "title": title,
        "lead": " · ".join(filter(None, (record.name, display.unit(stored.unit)))),
        "form": form,
    }
    return render(request, "common/form.html", context, status=status)


@allow(Role.MANAGER)
@require_POST
def make_current(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(ParameterSet, pk=pk)
    record.make_current(request.user)
    messages.success(request, _("The next run will use this set."))
    return redirect(record)


def _title(record: ParameterSet) -> str:
    return f"{Subject(record.subject).label} · {record.name}"


def _frame(record: ParameterSet) -> pl.DataFrame:
    frame = frame_of(parameters_sheet(record.parameters().values()))
    return frame.with_columns(pl.col("value", "low", "high").cast(pl.Float64))


def _name_column(editable_set: int) -> Column:
    key = "name_it" if display.is_italian() else "name_en"

    def cell(row: Row) -> str:
        name = row[key]
        if editable_set:
            name = display.link(reverse("parameter", args=[editable_set, row["key"]]), name)
        return format_html('{}<small class="key">{}</small>', name, row["key"])

    return Column(key, _("Parameter"), cell=cell)


def _value(row: Row, side: str = "") -> str:
    value = row[f"value{side}"]
    if value is None:
        return _("derived")
    return (
        f"{value:.0f}"
        if row["key"] == "price_year"
        else f"{display.number(value)}\u00a0{display.unit(row['unit'])}"
    )


def _provenance(row: Row) -> str:
    return format_html(
        "{}<small>{}</small>", display.badge(Provenance)(row["provenance"]), row["source"]
    )


def _side(side: str) -> Callable[[Row], str]:
    def cell(row: Row) -> str:
        span = " – ".join(
            display.number(row[f"{end}{side}"])
            for end in ("low", "high")
            if row[f"{end}{side}"] is not None
        )
        return format_html(
            "{}<small>{} {}</small>",
            _value(row, side),
            Provenance(row[f"provenance{side}"]).label,
            span,
        )

    return cell
