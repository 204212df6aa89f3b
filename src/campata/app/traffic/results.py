"""The pages of replayed and simulated traffic, and of partial factors."""

import datetime

import numpy as np
import polars as pl
from django.utils.html import format_html
from django.utils.translation import gettext as _

from campata.app.common import charts, display
from campata.app.common.listing import Column, Row
from campata.app.runs.models import Run
from campata.app.runs.sheets import Shown, Table, number
from campata.reliability.extremes import DAYS_PER_YEAR, Method, plotting_positions
from campata.reliability.partial_factors import Case
from campata.structures.beam import Effect

_UNITS, _POINTS = {"moment": "kNm", "shear": "kN"}, 400
_PERIODS_Y = (0.01, 0.1, 1, 10, 100, 1000)


def _named(name: str) -> str:
    return Effect(name).label if name in _UNITS else name


def _title(effect: Row) -> str:
    return f"{_named(effect['name'])} ({_UNITS[effect['effect']]})"


def _effect_column(run: Run) -> Column:
    titles = {each["name"]: _title(each) for each in run.summary["effects"]}
    return Column("name", _("Effect"), titles.__getitem__)


def _span(run: Run) -> dict[str, str]:
    """The result's heading, with the span that its effects are of."""
    spans_m = run.spec["deck"]["spans_m"] if run.spec["deck"] else [run.spec["span_m"]]
    spans = _("Span of {length} m").format(length=" + ".join(map(display.number, spans_m)))
    return {"subject": " · ".join(filter(None, (run.summary.get("name"), spans)))}


def _moment(row: Row) -> str:
    """A recorded day is a date, and a simulated one a number."""
    day = str(row["day"])
    shown = day if day.isdecimal() else display.day(datetime.date.fromisoformat(day))
    return f"{shown}, {row['time']}"


def _events(run: Run) -> Table:
    columns = [
        _effect_column(run),
        Column("day", _("Day"), cell=_moment, minor=True),
        number("value", _("Value"), 0),
        number("lane", _("Lane"), 0, minor=True),
        number("weight_kn", _("Weight (kN)"), 0),
        number("speed_km_h", _("Speed (km/h)"), 0, minor=True),
        number("part", _("Its contribution"), 0),
        *[number("amplification", _("Amplification"), 3, minor=True)] * bool(run.spec["vibration"]),
    ]
    return Table(_("The vehicles behind the greatest maxima"), run.table("events"), columns)


def _daily(run: Run) -> Table:
    effects = enumerate(run.summary["effects"], 1)
    columns = [Column("day", _("Day")), *(number(f"static_{k}", _title(e), 0) for k, e in effects)]
    return Table(_("Daily maxima"), run.table("days"), columns)


def replay(run: Run) -> Shown:
    summary, days = run.summary, run.table("days")
    return Shown(
        [
            (_("Vehicles"), display.number(summary["vehicles"])),
            *(
                (f"{_title(each)}, {_('the greatest')}", display.number(each["greatest"], 0))
                for each in summary["effects"]
            ),
        ],
        [_events(run), _daily(run)],
        [
            charts.chart(
                f"{_('Daily maxima')}: {_title(each)}",
                [charts.bars(_title(each), days["day"].cast(pl.String), days[f"static_{k}"])],
                # Plotly's own dates are in English.
                x={"tickformat": "%d/%m", "hoverformat": "%d/%m/%Y"},
            )
            for k, each in enumerate(summary["effects"], 1)
        ],
        _span(run),
    )


def _on_paper(name: str, maxima: pl.Series) -> dict[str, object]:
    """Of many days, the highest and an even sample of the rest."""
    count = len(maxima)
    kept = np.unique(np.r_[0 : count : 1 + count // _POINTS, max(count - 100, 0) : count])
    y = plotting_positions(count)[kept]
    return charts.line(
        name, y, np.sort(maxima.to_numpy())[kept], mode="markers", marker={"size": 4}
    )


def _paper(run: Run, effect: Row) -> charts.Chart:
    column, y = f"{effect['loading']}_{effect['number']}", np.linspace(-2, 12.81, 30)
    traces = [_on_paper(_("Simulated"), run.table("days")[column])]
    for fit in (
        run.table("fits").filter(number=effect["number"], loading=effect["loading"]).to_dicts()
    ):
        if fit["method"] in (effect["method"], Method.GEV):
            growth = np.expm1(fit["shape"] * y) / fit["shape"] if fit["shape"] else y
            label = "GEV" if fit["method"] == Method.GEV else "Gumbel"
            traces.append(charts.line(label, y, fit["location"] + fit["scale"] * growth))
    if "recorded" in run.tables:
        traces.append(
            _on_paper(_("Recorded, static"), run.table("recorded")[f"static_{effect['number']}"])
        )
    traces.append(charts.line("LM1", y[[0, -1]], [effect["lm1"]] * 2))
    ticks = {
        "tickvals": (-np.log(-np.log1p(-1 / (DAYS_PER_YEAR * np.array(_PERIODS_Y))))).tolist(),
        "range": [-3, 14],
        "ticktext": [display.number(each) for each in _PERIODS_Y],
    }
    return charts.chart(_title(effect), traces, _("Return period (years), Gumbel scale"), x=ticks)


def simulation(run: Run) -> Shown:
    def interval(key: str, label: str) -> Column:
        def cell(row: Row) -> str:
            sizes = (display.number(row[f"{end}_{key}"], 0) for end in ("value", "low", "high"))
            return format_html("{}<small>{} – {}</small>", *sizes)

        return Column(f"value_{key}", label, cell=cell, numeric=True)

    def period(years: float) -> str:
        return (
            f"> {display.number(1_000_000)}"
            if years > 1e6
            else display.number(float(f"{years:.2g}"))
        )

    summary, loadings = run.summary, {"static": _("Static"), "amplified": _("Amplified")}
    name, rare = _effect_column(run), interval("1000y", _("In 1,000 years"))
    against = [name, rare]
    for code in ("lm1", "t2"):
        against += [
            number(f"ratio_to_{code}", _("Ratio to {code}").format(code=code.upper()), 2),
            Column(
                f"{code}_return_period_y",
                _("Return period of {code} (years)").format(code=code.upper()),
                period,
                numeric=True,
                minor=True,
            ),
        ]
    fits = [
        name,
        Column("loading", _("Loading"), loadings.__getitem__, minor=True),
        Column("method", _("Method"), display.label(Method)),
        interval("yearly", _("In a usual year")),
        rare,
    ]
    tables = [
        Table(_("Against the codes"), pl.DataFrame(summary["effects"]), against),
        Table(_("Fits"), run.table("fits"), fits),
        _events(run),
        Table(
            _("Kinds of day"),
            run.table("day_types"),
            [
                Column("share", _("Share of the days"), display.percent),
                number("vehicles_per_day", _("Vehicles a day"), 0),
            ],
        ),
        _daily(run),
    ]
    if compared := summary.get("comparison"):
        columns = [
            name,
            number("recorded_mean", _("Recorded mean"), 0),
            number("simulated_mean", _("Simulated mean"), 0),
            number("recorded_deviation", _("Recorded deviation"), 0, minor=True),
            number("simulated_deviation", _("Simulated deviation"), 0, minor=True),
            number("p_value", "p (Kolmogorov-Smirnov)", 2, minor=True),
        ]
        tables.insert(
            2, Table(_("Recorded against simulated daily maxima"), pl.DataFrame(compared), columns)
        )
    return Shown(
        [
            *(
                (f"{_title(e)}, {_('In 1,000 years').lower()}", display.number(e["value_1000y"], 0))
                for e in summary["effects"]
            ),
            (_("Days simulated"), display.number(summary["days"])),
            (_("Vehicles a day"), display.number(summary["vehicles_per_day"], 0)),
        ],
        tables,
        [_paper(run, each) for each in summary["effects"]],
        {
            **_span(run),
            "table_help": _(
                "LM1 is Load Model 1, and T2 the heavy traffic of the guidelines of 2020. "
                "The 95% intervals are of sampling alone, not of the model."
            ),
            "attach_help": _("This traffic will replace Load Model 1 in that bridge's β and rank."),
        },
    )


def factors(run: Run) -> Shown:
    summary, more, tests = run.summary, run.table("more_tests"), _("Tests")
    methods = {"proposed": _("Proposal"), "guidelines": _("Guidelines of 2020")}
    passing = {
        f"{key}_passes_{state}": f"{label}, β = {display.number(beta)}"
        for state, beta in (("safe", 2.8), ("unsafe", 2.3))
        for key, label in methods.items()
    }
    strengths = {f"{key}_mpa": f"{label} (MPa)" for key, label in methods.items()}
    columns = [
        number("tests", tests, 0),
        *(number(key, label, 1) for key, label in strengths.items()),
        *(number(key, label, 3, minor=True) for key, label in passing.items()),
    ]
    tables = [
        Table(_("What more tests would buy"), more, columns),
        Table(
            _("Calibration of the material factor"),
            run.table("calibration"),
            [number("sigma_f", "σ ln f", 3), number("gamma_m", "γM", 3)],
        ),
    ]
    if "estimation" in run.tables:
        cases = [
            Column("case", _("Case"), display.label(Case)),
            number("beta_star", "β*", 3),
            number("resistance", "Rd", 2),
            number("load", "Sd", 2),
            number("gamma_r", "γR", 3, minor=True),
            number("gamma_s", "γS", 3, minor=True),
            Column("passes", _("Passes")),
        ]
        tables.append(Table(_("Design values under estimation"), run.table("estimation"), cases))
    return Shown(
        [
            (tests, display.number(summary["tests"])),
            (_("Median (MPa)"), display.number(summary["median_mpa"], 1)),
            *(
                (f"{_('Design strength')}: {label}", display.number(summary[key], 1))
                for key, label in strengths.items()
            ),
        ],
        tables,
        [
            charts.chart(
                title,
                [charts.line(label, more["tests"], more[key]) for key, label in own.items()],
                tests,
            )
            for title, own in (
                (_("Design strength"), strengths),
                (_("Probability of passing the check"), passing),
            )
        ],
        {
            "table_help": _(
                "The design strengths if further tests gave like results, and the chance that a "
                "member of that true β passes the check."
            )
        },
    )
