"""A river's daily flows or yearly maxima."""

import calendar
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from campata.core.errors import InputError, Problem
from campata.core.ranges import check_range
from campata.core.text import _
from campata.formats.cases import read_named
from campata.formats.columns import Column, Holds
from campata.formats.options import NO_OPTIONS, ReadOptions
from campata.formats.table import read_table

# The share of its days that a year must have for its maximum to count.
WHOLE_YEAR = 0.95
_COLUMNS = (
    Column("date", Holds.DATE, "day|data|giorno"),
    Column("year", Holds.YEAR, "anno"),
    Column(
        "discharge_m3_s",
        Holds.NUMBER,
        "discharge|flow|q|portata|maximum|massimo|portata massima|portata max|qmax|q "
        "max|peak|colmo",
        "m3/s|mc/s|cumecs",
    ),
)


def read_flows(path: Path, options: ReadOptions = NO_OPTIONS) -> dict[str, list[Any]]:
    """`maxima_m3_s` and `incomplete_years`. Dates that are at most two to a year are of maxima."""
    table = read_table(path, _COLUMNS, options)
    if "discharge_m3_s" not in table.headings or not table.headings.keys() & {"date", "year"}:
        raise InputError(Problem(_("give the columns date or year, and discharge_m3_s"), path.name))
    key = "date" if "date" in table.headings else "year"
    seen, years = set(), dict[int, list[float]]()
    for row in (row for row in table.rows if not row.bad):
        if (when := row.values.get(key)) is None or when in seen:
            table.refuse(
                row.number, _("a value is required") if when is None else _("given twice"), key
            )
            continue
        seen.add(when)
        flows = years.setdefault(getattr(when, "year", when), [])
        if (flow := row.values.get("discharge_m3_s")) is not None:
            table.report(row.number, check_range("discharge_m3_s", flow, 0, 1e6))
            flows.append(flow)
    table.close()
    # Maxima by water year can put two in one calendar year.
    is_daily = any(count > 2 for count in Counter(getattr(w, "year", w) for w in seen).values())
    whole = {
        year: max(flows)
        for year, flows in sorted(years.items())
        if len(flows) >= (WHOLE_YEAR * (365 + calendar.isleap(year)) if is_daily else 1)
    }
    span = range(
        min(years, default=0), min(max(years, default=-1) + 1, min(years, default=0) + 5000)
    )
    return {
        "maxima_m3_s": list(whole.values()),
        "incomplete_years": [y for y in span if y not in whole],
    }


def with_flows(case: dict[str, Any], beside: Mapping[str, Path] | Path) -> dict[str, Any]:
    """Reads the file that a case names as its flood's `series`."""
    flood = case.get("flood")
    if isinstance(flood, dict) and isinstance(flood.get("series"), str):
        flood |= read_named(flood, "series", beside, read_flows)
        del flood["series"]
    return case
