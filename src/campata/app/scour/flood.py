"""Readings, advice and decisions in a flood, and the bridges worth monitoring."""

import datetime
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from django.db.models import Q
from django.utils import timezone

from campata.app.attached.models import standing
from campata.app.common.listing import Row
from campata.app.common.models import writing
from campata.app.common.rest import apply
from campata.app.inventory.models import bridge_in_service, in_service
from campata.app.runs.models import Run
from campata.app.scour.models import FloodDecision, FloodReading
from campata.core.errors import InputError
from campata.inventory.terms import Obstacle
from campata.scour.advice import PEAK_LASTS, Advice, Measured, Reading, advise, flagged
from campata.scour.case import ScourCase
from campata.scour.decision import Access
from campata.studies.scour import SENSORS

_URGENCY = {Access.CLOSED.value: 0, Access.NO_HEAVY.value: 1, None: 2, Access.OPEN.value: 3}


def record_readings(readings: Iterable[Mapping[str, Any]], user: object) -> int:
    """Each has `bridge`, `measured`, `value` and perhaps `at`. All are stored, or none.

    An implausible one is stored too: the board flags it.
    """
    with writing():
        records = []
        for each in readings:
            at: datetime.datetime = each.get("at") or timezone.now()
            own = {"measured": each["measured"], "value": each["value"], "user": str(user)}
            own["at"] = at if timezone.is_aware(at) else timezone.make_aware(at)
            records.append(FloodReading(bridge=bridge_in_service(each["bridge"]), **own))
        if problems := [problem for each in records for problem in each.problems()]:
            raise InputError(problems)
        return len(FloodReading.objects.bulk_create(records))


def record_decision(user: object, bridge: str, access: str, note: str = "") -> FloodDecision:
    """With the advice of the moment, for the history."""
    found = bridge_in_service(bridge)
    study = standing("scour").filter(bridge=found).first()
    advised = _advice(found.pk, study.run if study else None)["advised"]
    with writing():
        record = FloodDecision.objects.filter(bridge=found).first() or FloodDecision(bridge=found)
        values = {"access": access, "advised": advised, "note": note, "user": str(user)}
        return apply(record, values | {"at": timezone.now()}, user)


def board_rows(**only: Any) -> list[Row]:
    """Those advised to close first, then those with a study but no advice. `only` picks bridges."""
    bridges = in_service().filter(**only)
    among = {"bridge__in": bridges} if only else {}
    studies = standing("scour").filter(**among).select_related("run")
    runs = {each.bridge_id: each.run for each in studies}
    read = set(FloodReading.objects.filter(**among).values_list("bridge_id", flat=True).distinct())
    decided = {each.bridge_id: each for each in FloodDecision.objects.filter(**among)}
    rivers = bridges.filter(Q(obstacle=Obstacle.WATER) | Q(pk__in={*runs, *read, *decided}))
    rows, nothing = [], _advised(None, None, (), _minute(timezone.now()))
    for pk, code, name in rivers.order_by("code").values_list("id", "code", "name"):
        row = {
            "bridge_id": pk,
            "code": code,
            "name": name,
            "run_id": (pk in runs and runs[pk].pk) or None,
        }
        own = decided.get(pk)
        row |= _advice(pk, runs.get(pk)) if pk in runs or pk in read else nothing
        rows.append(
            row
            | {
                "decided": own and own.access,
                "decided_at": own and own.at.isoformat(timespec="seconds"),
            }
        )
    return sorted(
        rows,
        key=lambda r: (
            not (r["run_id"] or r["decided"] or r["bridge_id"] in read),
            _URGENCY[r["advised"]],
            -(r["failure"] or 0),
        ),
    )


def monitoring_rows() -> list[Row]:
    """Of the bridges with a study, each with its better sensor, the most worth while first."""
    rows: list[Row] = []
    for each in standing("scour").select_related("run", "bridge").order_by("bridge__code"):
        summary = each.run.summary
        options = [(summary[f"{n}_net_eur"], summary[f"{n}_life_eur"], n) for n in SENSORS]
        net_eur, life_eur, name = max(options, key=lambda option: _worth(*option[:2]))
        rows.append(
            {
                "bridge_id": each.bridge_id,
                "code": each.bridge.code,
                "name": each.bridge.name,
                "run_id": each.run_id,
            }
            | {n: summary[n] for n in ("pf_per_y", "closing_m3_s", "perfect_eur_per_y")}
            | {
                "sensor": None if life_eur is None else name,
                "life_eur": life_eur,
                "net_eur": net_eur,
            }
        )
    rows.sort(key=lambda row: _worth(row["net_eur"], row["life_eur"]), reverse=True)
    return [{"rank": rank, **row} for rank, row in enumerate(rows, 1)]


def _worth(net_eur: float | None, life_eur: float | None) -> float:
    return next((each for each in (net_eur, life_eur) if each is not None), -np.inf)


def _advice(bridge_id: int, run: Run | None) -> Row:
    now, stored = timezone.now(), FloodReading.objects.filter(bridge=bridge_id).order_by("at", "id")
    recent = list(stored.filter(at__gte=now - PEAK_LASTS))
    silent = [each for each in Measured if each not in {r.measured for r in recent}]
    last = filter(None, (stored.filter(measured=each).last() for each in silent))
    readings = tuple(Reading(Measured(r.measured), r.value, r.at) for r in (*recent, *last))
    return dict(_advised(run, run and run.finished_at, readings, _minute(now)))


def _minute(moment: datetime.datetime) -> datetime.datetime:
    return moment.replace(second=0, microsecond=0)


@lru_cache(maxsize=2048)
def _advised(
    run: Run | None, _finished_at: object, readings: tuple[Reading, ...], now: datetime.datetime
) -> Row:
    """The home page asks this of every studied bridge, so it is kept for the minute."""
    row: Row = dict.fromkeys(("advised", "action", "cost_eur", "failure", "states", "peak_m3_s"))
    row |= {key: None for each in Measured for key in (each.value, f"{each}_flag", f"{each}_at")}
    case, row["understated"] = run and ScourCase.of(run.spec), False
    if run and case:
        known = (run.summary[n] for n in ("limits_m", "discharges_m3_s", "failure_by_state"))
        limits_m, discharges, failure = (np.array(each) for each in known)
        found = advise(case, limits_m, discharges, failure, readings, now)
        highest = max(each["pf_per_y"] for each in run.summary["mechanisms"])
        row["understated"] = bool(case.states.failure) and highest > run.summary["pf_per_y"]
    else:
        found = Advice(flagged(None, readings, now))
    for measured, (reading, flag) in found.latest.items():
        row[measured.value], row[f"{measured}_flag"] = reading.value, flag and flag.value
        row[f"{measured}_at"] = reading.at.isoformat(timespec="seconds")
    if not case or found.costs_eur is None or found.states is None:
        return row
    action = case.actions[int(found.costs_eur.argmin())]
    return row | {
        "advised": action.access.value,
        "action": action.name,
        "cost_eur": round(float(found.costs_eur.min())),
        "failure": found.failure,
        "states": found.states.round(4).tolist(),
        "peak_m3_s": found.discharge_m3_s,
    }
