"""A row of the flood board, as the board and other pages show it."""

import datetime

from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from campata.app.attached.models import standing
from campata.app.common import display
from campata.app.common.listing import Row
from campata.app.scour import flood
from campata.scour.advice import Flag, Measured
from campata.scour.decision import Access

_UNITS = dict(zip(Measured, ("m³/s", "Hz", "m"), strict=True))


def advice_labels() -> dict[str, str]:
    """Verbs, so that advice is never read as the bridge's present state."""
    return {
        Access.OPEN.value: _("Keep open"),
        Access.NO_HEAVY.value: _("Ban heavy vehicles"),
        Access.CLOSED.value: _("Close it"),
    }


def readings(row: Row) -> str:
    shown = (
        (
            display.number(row[each]),
            unit,
            display.badge(Flag)(row[f"{each}_flag"]) if row[f"{each}_flag"] else "",
            _moment(row[f"{each}_at"]),
        )
        for each, unit in _UNITS.items()
        if row[each] is not None
    )
    return (
        format_html_join("", "<div>{}\u00a0{} {}<small>{}</small></div>", shown) or display.UNKNOWN
    )


def advice(row: Row) -> str:
    if not row["advised"]:
        lack = _("No trusted discharge") if row["run_id"] else _("No scour study")
        return format_html("<small>{}</small>", lack)
    return format_html(
        '<span class="badge {}">{}</span><small>{} {}</small>',
        row["advised"],
        advice_labels()[row["advised"]],
        display.link(reverse("scour", args=[row["run_id"]]), row["action"] or _("Study")),
        _("On stated probabilities; the pier's own are higher.") * row["understated"],
    )


def decision(row: Row) -> str:
    if not row["decided"]:
        return ""
    badge = display.badge(Access)(row["decided"])
    return format_html("{}<small>{}</small>", badge, _moment(row["decided_at"]))


def flood_facts(rows: list[Row]) -> list[tuple[str, str]]:
    """From one bridge's rows of the board, of which it may have none."""
    return [
        fact
        for row in rows
        for fact in (
            (_("Readings"), readings(row)),
            (_("Chance of collapse"), display.scientific(row["failure"])),
            (_("Advice"), advice(row)),
            (_("Decision"), decision(row) or display.UNKNOWN),
        )
    ]


def flood_news() -> list[Row]:
    studied = list(standing("scour").values_list("bridge", flat=True))
    return to_restrict(flood.board_rows(pk__in=studied))


def to_restrict(rows: list[Row]) -> list[Row]:
    """The bridges for which a closure or a ban is advised now."""
    return [row for row in rows if row["advised"] in (Access.CLOSED, Access.NO_HEAVY)]


def _moment(stamp: str) -> str:
    return display.day(datetime.datetime.fromisoformat(stamp))
