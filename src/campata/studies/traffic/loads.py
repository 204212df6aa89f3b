"""A span's daily maxima under recorded and simulated traffic, and their extremes."""

import datetime
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import Field

from campata.core.chunks import Progress, unobserved
from campata.core.errors import InputError, Problem
from campata.core.notices import notice
from campata.core.spec import Seed
from campata.core.text import N_, _
from campata.formats.export import Sheet
from campata.formats.loads import load_codes
from campata.formats.wim import WimArchive
from campata.inventory.terms import DesignCode
from campata.permits.verdicts import Note
from campata.reliability.extremes import Method
from campata.structures.beam import Effect
from campata.structures.codes import LoadCode
from campata.studies.result import Result
from campata.studies.traffic.cautions import (
    clock_cautions,
    fleet_cautions,
    flow_cautions,
    seems_partial,
    span_cautions,
)
from campata.studies.traffic.fits import Maxima
from campata.studies.traffic.sheets import days_sheet, events_sheet
from campata.studies.traffic.span import SpanSpec, Watched
from campata.traffic.days import Days, replay, simulate
from campata.traffic.fleet import fleet_of

MOST_PER_DAY = 1_000_000
_UNITS = {Effect.MOMENT: "knm", Effect.SHEAR: "kn"}


class TrafficSpec(SpanSpec):
    """`vehicles_per_day` replaces the records' mean flow, and `flow_factor` scales either.

    `compare` sets the recorded maxima beside the simulated ones. `method` gives the headline.
    """

    days: int = Field(default=365, ge=2, le=400_000)
    seed: Seed = 1
    vehicles_per_day: float | None = Field(default=None, ge=1, le=MOST_PER_DAY)
    flow_factor: float = Field(default=1, ge=0.001, le=1000)
    day_types: int = Field(default=3, ge=1, le=12)
    method: Method = Method.PAPER
    compare: bool = False


def replay_traffic(spec: SpanSpec, records: WimArchive, progress: Progress = unobserved) -> Result:
    """Static, and by effect in `effects`."""
    report, watched = records.report, Watched(spec, records.report["tracks"])
    days, numbers = _replayed(spec, records, watched, progress)
    dates = [datetime.date(1970, 1, 1) + datetime.timedelta(each) for each in numbers]
    greatest = np.vstack(days.static).max(axis=0).tolist()
    summary = {
        **_about(spec, report, days),
        "days": len(dates),
        **{
            f"max_{kind}_{unit}": _of_kind(watched, kind, greatest) for kind, unit in _UNITS.items()
        },
        "effects": [
            {"name": name, "effect": kind.value, "greatest": value}
            for name, kind, value in zip(watched.names, watched.kinds, greatest, strict=True)
        ],
        "cautions": [*span_cautions(spec, report, watched), *clock_cautions(days)],
    }
    labels = dict(zip(numbers, map(str, dates), strict=True))
    return Result(
        summary, {"days": days_sheet(dates, days), "events": events_sheet(watched, days, labels)}
    )


def simulate_traffic(
    spec: TrafficSpec,
    records: WimArchive,
    codes: Mapping[str, LoadCode] | None = None,
    progress: Progress = unobserved,
) -> Result:
    """The headline values are amplified if the spec has a `vibration`, and otherwise static."""
    report, codes = records.report, codes or load_codes()
    watched = Watched(spec, report["tracks"])
    fleet = fleet_of(records.days, np.array(report["tracks"]), spec.day_types, spec.speed_km_h)
    flow = (spec.vehicles_per_day or fleet.vehicles_per_day) * spec.flow_factor
    factor = flow / fleet.vehicles_per_day
    if (busiest := factor * fleet.rates.sum(axis=(1, 2)).max()) > 5 * MOST_PER_DAY:
        cause = _("the busiest days would have {count} vehicles").format(count=round(busiest))
        raise InputError(Problem(cause, column="vehicles_per_day"))
    # The two passes share the bar by their numbers of vehicles.
    share = 1 / (1 + report["vehicles"] / (flow * spec.days))
    days = simulate(
        fleet, watched.crossing, spec.days, spec.seed, factor, lambda done: progress(share * done)
    )
    past = _replayed(spec, records, watched, lambda done: progress(share + (1 - share) * done))[0]
    recorded, loadings = np.vstack(past.static), {"static": np.vstack(days.static)}
    loadings |= {"amplified": np.vstack(days.amplified)} if spec.vibration else {}
    maxima = [
        Maxima(name, k + 1, {key: each[:, k] for key, each in loadings.items()}, recorded[:, k])
        for k, name in enumerate(watched.names)
    ]
    lm1, t2 = (watched.code_effects(codes, name) for name in (DesignCode.NTC_2018, "t2"))
    effects = [
        {
            "effect": kind.value,
            **maxima[k].headline(spec.method, lm1[k], t2[k], watched.member_m[k]),
        }
        for k, kind in enumerate(watched.kinds)
    ]
    cautions = [
        *span_cautions(spec, report, watched),
        *clock_cautions(past),
        *fleet_cautions(spec, fleet, days),
        *(caution for each in maxima for caution in each.cautions(spec.method)),
        *flow_cautions(spec, report),
        *[notice(Note.LORRY.english)] * (codes["t2"].provenance == "assumed"),
    ]
    rare = [each["value_1000y"] for each in effects]
    summary = {
        **_about(spec, report, days),
        "days": spec.days,
        "vehicles_per_day": flow,
        "span_m": watched.span_m,
        "seems_partial": seems_partial(spec, fleet),
        "is_amplified": bool(spec.vibration),
        **{f"{kind}_1000y_{unit}": _of_kind(watched, kind, rare) for kind, unit in _UNITS.items()},
        "effects": effects,
        "cautions": cautions,
    }
    day_types = zip(
        fleet.day_shares.tolist(), (factor * fleet.rates.sum((1, 2))).tolist(), strict=True
    )
    tables = {
        "fits": Sheet.of_records([fit for each in maxima for fit in each.fits]),
        "days": days_sheet(list(range(1, spec.days + 1)), days),
        "events": events_sheet(watched, days, {}),
        "day_types": Sheet(("share", "vehicles_per_day"), list(day_types)),
    }
    if spec.compare:
        summary["comparison"] = [each.compared() for each in maxima]
        tables["recorded"] = Sheet(
            [f"static_{k + 1}" for k in range(len(effects))], recorded.tolist()
        )
        if not math.isclose(factor, 1):
            cautions.append(
                notice(N_("The simulated flow is not the recorded one, so they should differ."))
            )
    return Result(summary, tables)


def _replayed(
    spec: SpanSpec, records: WimArchive, watched: Watched, progress: Progress
) -> tuple[Days, list[int]]:
    tracks = np.array(records.report["tracks"])
    return replay(records.days(progress), tracks, watched.crossing, spec.speed_km_h)


def _about(spec: SpanSpec, report: dict[str, Any], days: Days) -> dict[str, Any]:
    return {
        "name": spec.name or report["source"],
        "vehicles": days.vehicles,
        "held_share": min(days.held / max(days.vehicles, 1), 1),
        "lanes": len(report["tracks"]),
        **{name: report[name] for name in ("records", "rejected", "skipped", "fictional")},
    }


def _of_kind(watched: Watched, kind: Effect, values: list[float]) -> float | None:
    return max(
        (v for v, own in zip(values, watched.kinds, strict=True) if own is kind), default=None
    )
