"""Whether the deck of a case can be that of a bridge."""

import math
from typing import Any

from django.utils.translation import gettext as _

from campata.app.inventory.models import Bridge
from campata.core.errors import InputError


def require_same_deck(bridge: Bridge, deck: dict[str, Any]) -> None:
    """Within a tenth, as far as the inventory tells. A case may be of one of two twin decks."""
    mean_m = (bridge.length_m or 0) / (bridge.span_count or math.inf)
    longest_m, own_m = max(bridge.spans_m, default=bridge.max_span_m), max(deck["spans_m"])
    is_off = abs(own_m / longest_m - 1) > 0.1 if longest_m else own_m < 0.9 * mean_m
    if is_off:
        cause = _("The case's longest span is {own} m, but the bridge's is {longest} m.")
        raise InputError(cause.format(own=f"{own_m:g}", longest=f"{longest_m or mean_m:g}"))
    if (
        bridge.continuous
        and bridge.span_count != 1
        and (len(deck["spans_m"]) == 1 or not deck["continuous"])
    ):
        raise InputError(_("The bridge is continuous, but the case is not."))
    if "carriageway_m" not in deck:
        return
    known_m, own_m = bridge.carriageway_m, deck["carriageway_m"]
    if known_m:
        fits = any(
            abs(own_m * decks / known_m - 1) <= 0.1 for decks in (1, 2 if bridge.median_m else 1)
        )
    else:
        fits = not bridge.width_m or 0.4 <= own_m / bridge.width_m <= 1
    if not fits:
        raise InputError(_("The case's carriageway is not the bridge's."))
