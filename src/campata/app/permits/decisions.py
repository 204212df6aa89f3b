"""From a haulier's request to the manager's decision."""

from collections.abc import Mapping
from typing import Any

import polars as pl
from django.utils import timezone
from django.utils.translation import gettext as _

from campata.app.common.models import Office, writing
from campata.app.common.rest import apply
from campata.app.dossiers import load_dossiers
from campata.app.inventory.models import in_service
from campata.app.parameters.models import current_values
from campata.app.permits import studies
from campata.app.permits.models import Permit, Standing
from campata.app.runs import queue
from campata.app.runs.models import Run, State
from campata.app.runs.names import StudyName
from campata.core.errors import InputError, Problem
from campata.permits.verdicts import CONDITIONS
from campata.structures.vehicles import Vehicle
from campata.studies.permits.judge import Judge


def request_permit(journey: Mapping[str, Any], about: Mapping[str, Any], user: object) -> Permit:
    with writing():
        run = queue.request_run(StudyName.JOURNEY, journey, user)
        return apply(Permit(run=run), about, user)


def check_again(permit: Permit, user: object) -> None:
    if permit.status != Standing.REQUESTED:
        raise InputError(_("This request has been decided already."))
    with writing():
        permit.run = queue.request_run(StudyName.JOURNEY, permit.run.spec, user)
        permit.store(user)


def decisions(permit: Permit) -> list[Standing]:
    """Those that may be taken now."""
    if permit.status != Standing.REQUESTED:
        return [Standing.REVOKED] * (permit.status == Standing.GRANTED)
    is_permitted = permit.run.state == State.DONE and permit.run.summary["permitted"]
    return [Standing.GRANTED] * is_permitted + [Standing.REFUSED]


def decide(permit: Permit, decision: Standing, note: str, user: object) -> None:
    """No word of a manager's turns a bridge that cannot be judged into a pass."""
    if decision not in decisions(permit):
        cause = _("Only a request whose every bridge passes can be granted, and only once.")
        raise InputError(cause)
    if decision is not Standing.GRANTED and not note.strip():
        raise InputError(Problem(_("Give the reason."), column="note"))
    is_changed = decision is Standing.GRANTED and no_longer_passing(permit.run)
    with writing():
        is_stale = permit.run.is_stale(Office.load().data_version)
        if is_changed or (decision is Standing.GRANTED and is_stale):
            raise InputError(_("The data have changed since the check. Check it again."))
        decided = {"decided_by": str(user), "decided_at": timezone.now()}
        apply(permit, {"status": decision.value, "note": note, **decided}, user)


def no_longer_passing(run: Run) -> list[str]:
    """The bridges of a permitted route that today fail, or need a further condition."""
    stated = dict(run.table("bridges").filter(pl.col("route") == 1).select("code", "notes").rows())
    dossiers = load_dossiers(in_service().filter(code__in=stated))
    known = studies.knowledge(studies.gather(), current_values())
    judge = Judge(dossiers, [Vehicle.of(run.spec["vehicle"])], known)
    for place, dossier in enumerate(dossiers):
        (now,), code = judge.of(place), dossier.bridge.code
        if now.verdict.passes and set(now.notes) & set(CONDITIONS) <= set(stated[code].split()):
            del stated[code]
    return list(stated)
