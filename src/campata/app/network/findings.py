"""Bridges that inspectors have found open or closed, which prevails over any simulation."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from campata.app.common import display
from campata.app.common.access import STAFF, Request, Role, allow
from campata.app.common.listing import Column, Filter, Listing, Row
from campata.app.common.models import writing
from campata.app.common.rest import apply
from campata.app.inventory.models import bridge_in_service
from campata.app.network import studies
from campata.app.network.forms import FindingForm
from campata.app.network.models import Finding
from campata.app.runs.forms import show_problems
from campata.core.errors import InputError, Problem
from campata.earthquake.damage import Passage

WRITERS = (Role.MANAGER, Role.INSPECTOR)


def record_finding(
    user: object, bridge: str, passage: str, scenario: int | None = None, note: str = ""
) -> Finding:
    """In place of the bridge's last one."""
    with writing():
        found = bridge_in_service(bridge)
        if passage == Passage.OPEN and not scenario:
            cause = _("Say after which earthquake it was found open.")
            raise InputError(Problem(cause, column="scenario"))
        event = studies.event_of(studies.scenario_run(scenario)) if scenario else ""
        values = {"passage": passage, "event": event, "note": note, "user": str(user)}
        record = Finding.objects.filter(bridge=found).first() or Finding(bridge=found)
        return apply(record, values | {"at": timezone.now()}, user)


@allow(*STAFF)
def findings(request: Request) -> HttpResponse:
    def bridge(row: Row) -> str:
        name, url = (
            row["bridge__name"] or row["bridge__code"],
            reverse("bridge", args=[row["bridge_id"]]),
        )
        return format_html("{}<small>{}</small>", display.link(url, name), row["bridge__code"])

    def withdraw(row: Row) -> str:
        return format_html(
            '<button class="small" form="act" formaction="{}" data-confirm="{}">{}</button>',
            reverse("withdraw-finding", args=[row["id"]]),
            _("Withdraw this finding?"),
            _("Withdraw"),
        )

    may_write = request.user.role in WRITERS
    columns = [
        Column("bridge__code", _("Bridge"), cell=bridge),
        Column("passage", _("State found"), display.badge(Passage)),
        Column("event", _("After the earthquake"), minor=True),
        Column("note", _("Note"), minor=True),
        Column("user", _("Who"), minor=True),
        Column("at", _("When"), minor=True),
        *[Column("id", _("Action"), cell=withdraw, sorts=False)] * may_write,
    ]
    names = dict.fromkeys([*(each.key for each in columns), "id", "bridge_id", "bridge__name"])
    return Listing(
        request,
        _("Found open or closed"),
        Finding.objects.order_by("-at").values(*names),
        columns,
        ("bridge__code", "bridge__name", "event"),
        [Filter.of("passage", _("State found"), Passage)],
        _("No bridge has been recorded as found open or closed."),
    ).respond(
        lead=_(
            "A closure holds in every study of the roads until it is withdrawn. A bridge found "
            "open counts as open only for its earthquake."
        ),
        actions=[(reverse("add-finding"), _("Record a finding"))] * may_write,
    )


@allow(*WRITERS)
def add_finding(request: Request) -> HttpResponse:
    data = request.POST if request.method == "POST" else None
    form = FindingForm(data, initial=request.GET.dict())
    try:
        if form.is_valid():
            record_finding(request.user, **form.cleaned_data)
            messages.success(request, _("Saved."))
            return redirect("findings")
    except InputError as error:
        show_problems(form, error)
    return render(request, "common/form.html", {"title": _("Record a finding"), "form": form})


@allow(*WRITERS)
@require_POST
def withdraw_finding(request: Request, pk: int) -> HttpResponse:
    get_object_or_404(Finding, pk=pk).remove(request.user)
    return redirect("findings")
