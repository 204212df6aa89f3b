"""Cautions that are stored with a result, and shown later in the reader's language."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from campata.core.term import Term

Notice = dict[str, Any]


def notice(message: str, **values: object) -> Notice:
    """Fit for JSON. `message` is marked with `N_`; `text` is its English form."""
    found: Notice = {"text": message.format(**values), "message": message, "values": values}
    labels = {name: each.english for name, each in values.items() if isinstance(each, Term)}
    return found | {"labels": labels} if labels else found


def told(warnings: Iterable[object], most: int = 10) -> list[Notice]:
    """A reader's first warnings, which are in words already."""
    return [notice("{warning}", warning=str(each)) for each in islice(warnings, most)]
