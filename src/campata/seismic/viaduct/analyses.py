"""The analyses of a viaduct, as chunks that are each run in a process of their own."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from campata.core.errors import InputError
from campata.core.term import Term
from campata.core.text import N_, _
from campata.seismic.motions import Record
from campata.seismic.viaduct.case import Base, Viaduct
from campata.seismic.viaduct.limits import Monitor, Peak, Pushovers
from campata.seismic.viaduct.model import Model
from campata.seismic.viaduct.pushover import push_pier
from campata.seismic.viaduct.solver import Mode, opensees

_BLOCK_STEPS = 50


class Status(Term):
    CONVERGED = "converged", N_("Converged")
    COLLAPSED = "collapsed", N_("Collapsed")
    NOT_CONVERGED = "not_converged", N_("Not converged")


@dataclass(frozen=True)
class Properties:
    modes: dict[Base, list[Mode]]
    pushovers: list[Pushovers]
    solver_version: str


@dataclass(frozen=True)
class Outcome:
    """`peaks` are by level, up to `time_s`: lower bounds unless the run converged, and none if
    the solver crashed.
    """

    status: Status
    peaks: Sequence[Peak]
    time_s: float | None
    retries: int | None


@dataclass(frozen=True)
class Survey:
    """The modes and the piers' pushovers."""

    viaduct: Viaduct
    bases: Sequence[Base]

    def __call__(self, _number: int, _rng: object) -> Properties:
        viaduct, pushovers, modes = self.viaduct, [], {}
        for place, pier in enumerate(viaduct.piers):
            along = push_pier(viaduct, place, 0)
            pushovers.append((along, along if pier.diameter_m else push_pier(viaduct, place, 1)))
        for base in self.bases:
            model = Model(viaduct, base)
            modes[base] = model.solver.modes(3 * len(viaduct.spans_m)) if model.stands else []
            if not modes[base]:
                raise InputError(_("The viaduct does not stand under its own weight."))
        return Properties(modes, pushovers, str(opensees().version()))


@dataclass(frozen=True)
class Shaking:
    base: Base
    record: Record
    scale: float


@dataclass(frozen=True)
class Histories:
    viaduct: Viaduct
    properties: Properties
    step_s: float
    damping_percent: float
    runs: Sequence[Shaking]

    def __call__(self, number: int, _rng: object) -> Outcome:
        run = self.runs[number]
        model, period_s = Model(self.viaduct, run.base), self.properties.modes[run.base][0].period_s
        monitor, solver = Monitor(self.viaduct, run.base, self.properties.pushovers), model.solver
        ground_g = run.scale * run.record.acceleration_g
        solver.shake(ground_g, run.record.step_s, self.damping_percent, period_s)
        # One more period, for the peak may come after the shaking.
        steps, done = math.ceil((run.record.duration_s + period_s) / self.step_s), 0
        status = Status.CONVERGED
        while done < steps and status is Status.CONVERGED:
            readings, retries = [], solver.retries
            for _step in range(min(_BLOCK_STEPS, steps - done)):
                has_converged = solver.advance(self.step_s)
                if not (has_converged and np.isfinite(sum(map(sum, found := model.reading())))):
                    status = Status.NOT_CONVERGED
                    break
                readings.append(found)
                # Steps are dearest after a collapse, so look for one before going on.
                if solver.retries > retries:
                    break
            done += monitor.observe(model.motion(readings)) if readings else 0
            status = Status.COLLAPSED if monitor.has_failed else status
        return Outcome(status, monitor.peaks if done else (), done * self.step_s, solver.retries)
