"""The page of a multi-stripe analysis."""

from collections.abc import Iterator

import numpy as np
import polars as pl
from django.utils.translation import gettext as _
from scipy.special import ndtr

from campata.app.common import charts, display
from campata.app.common.listing import Column
from campata.app.runs.models import Run
from campata.app.runs.sheets import Shown, Table, number
from campata.app.viaducts.studies import governing_levels
from campata.seismic.viaduct.analyses import Status
from campata.seismic.viaduct.limits import Component, Level


def _words() -> dict[str, str]:
    return {
        "fixed": _("Fixed base"),
        "springs": _("Base on springs"),
        "along": _("Along the bridge"),
        "across": _("Across the bridge"),
        "ductile": _("Ductile"),
        "brittle": _("Brittle"),
    }


def _worded(key: str, label: str) -> Column:
    words = _words()
    return Column(key, label, lambda value: words[value])


def _charts(run: Run) -> Iterator[charts.Chart]:
    shaking, words = f"{run.summary['measure']} (g)", _words()
    im_g = np.linspace(0.01, 1, 100) * max(each["im_g"] for each in run.summary["stripes"])
    for base, found in run.summary["bases"].items():
        runs, stripes, chances = run.table("runs").filter(base=base), [], []
        for level, fit in zip(Level, found["levels"], strict=True):
            own = runs.filter(level=level.value)
            symbols = ["circle" if each == Status.CONVERGED else "x" for each in own["status"]]
            dots = {"mode": "markers", "marker": {"symbol": symbols}}
            stripes.append(charts.line(level.label, own["im_g"], own["ratio"], **dots))
            median_g, spread = fit["median_g"] or np.nan, fit["dispersion"] or np.nan
            chances.append(ndtr(np.log(im_g / median_g) / spread))
        # Where curves cross, the lighter level is raised to the graver, as in the rates.
        raised = np.where(np.isnan(chances), np.nan, np.fmax.accumulate(chances[::-1])[::-1])
        curves = [charts.line(k.label, im_g, each) for k, each in zip(Level, raised, strict=True)]
        stripes.append(charts.line(_("Capacity"), im_g[[0, -1]], [1, 1]))
        yield charts.chart(
            f"{words[base]}: {_('demand over capacity (× if cut short)')}",
            stripes,
            shaking,
            y={"type": "log", "tickformat": "~g"},
        )
        yield charts.chart(f"{words[base]}: {_('Fragility').lower()}", curves, shaking)
    for (pier,), steps in run.table("pushover").group_by("pier", maintain_order=True):
        traces = [
            charts.line(f"{words[direction]}{what}", own["rotation"], own[key])
            for (direction,), own in steps.group_by("direction", maintain_order=True)
            for key, what in (("force_kn", ""), ("shear_strength_kn", f", {_('shear strength')}"))
        ]
        title = _("Pushover of pier {number} (kN)").format(number=pier)
        yield charts.chart(title, traces, _("Rotation (rad)"))


def _tables(run: Run) -> list[Table]:
    base, level = _worded("base", _("Base")), Column("level", _("Level"), display.label(Level))
    curves = [
        base,
        level,
        number("rate_per_y", _("Yearly rate")),
        number("median_g", _("Median (g)"), 2),
        number("dispersion", _("Dispersion"), 2, minor=True),
        number("failures", _("Failures"), 0, minor=True),
        number("undecided", _("Of which undecided"), 0, minor=True),
    ]
    piers = [
        number("pier", _("Pier"), 0),
        _worded("direction", _("Direction")),
        _worded("verdict", _("Verdict")),
        number("flexural_strength_kn", _("Strength in flexure (kN)"), 0, minor=True),
        number("shear_failure_kn", _("Failure in shear (kN)"), 0, minor=True),
    ]
    runs = [
        base,
        number("return_period_y", _("Return period (years)"), 0, minor=True),
        Column("record", _("Accelerogram"), minor=True),
        number("scale", _("Scale factor"), 2, minor=True),
        level,
        number("ratio", _("Demand over capacity"), 2),
        Column("component", _("Governing component"), display.label(Component), minor=True),
        number("support", _("Support"), 0, minor=True),
        Column("status", _("Status"), display.label(Status), minor=True),
    ]
    modes = [
        base,
        number("mode", _("Mode"), 0),
        number("period_s", _("Period (s)"), 2),
        number("along_share", _("Share of mass, along"), 2, minor=True),
        number("across_share", _("Share of mass, across"), 2, minor=True),
    ]
    worst_first = run.table("runs").sort(pl.col("ratio").fill_null(np.inf), descending=True)
    return [
        Table(_("Fragility"), run.table("fragilities"), curves),
        Table(_("Piers"), run.table("piers"), piers),
        Table(_("Runs"), worst_first, runs),
        Table(_("Modes"), run.table("modes"), modes),
    ]


def stripes(run: Run) -> Shown:
    bases, words = run.summary["bases"], _words()
    levels = zip(Level, governing_levels(run.summary) or (), strict=False)
    return Shown(
        [
            (f"{level.label}, {_('a year')}", display.scientific(fit["rate_per_y"]))
            for level, fit in levels
        ],
        _tables(run),
        _charts(run),
        {
            "facts": [
                (f"{words[base]}: {status.label.lower()}", str(found[status]))
                for base, found in bases.items()
                for status in Status
            ],
            "table_help": _("The figures at the top are those of the base that fails more often."),
            "attach_help": _(
                "The curves of the base that fails more often will replace the bridge's "
                "fragility, in the ranking and in scenarios."
            ),
        },
    )
