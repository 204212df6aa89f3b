"""From one effect's daily maxima to its rare values, beside those of the codes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy  # Its stats are slow to load, and so loaded when used.

from campata.core.arrays import Floats
from campata.core.errors import InputError, Problem
from campata.core.notices import Notice, notice
from campata.core.text import N_, _
from campata.reliability.extremes import DAYS_PER_YEAR, Gumbel, Method, fit_extremes, reduced
from campata.structures.beam import Effect
from campata.structures.vehicles import dynamic_factor

RETURN_PERIOD_Y = 1000
# Reduced variates of a day: for the mean of the yearly maximum, and for the return period.
_YEARLY = math.log(DAYS_PER_YEAR) + np.euler_gamma
_RARE = math.log(DAYS_PER_YEAR) + float(reduced(RETURN_PERIOD_Y))


@dataclass(frozen=True)
class Maxima:
    """Of one effect, by day. `simulated` is by loading, and its last one gives the headline."""

    name: str
    number: int
    simulated: dict[str, Floats]
    recorded: Floats

    @cached_property
    def fits(self) -> list[dict[str, Any]]:
        return [
            {"name": self.name, "number": self.number, "loading": loading, **row}
            for loading, maxima in self.simulated.items()
            for row in _fits(maxima)
        ]

    def headline(self, method: Method, lm1: float, t2: float, member_m: float) -> dict[str, Any]:
        fits = self._by_method(self._loading)
        if method not in fits:
            cause = _("no GEV fits these maxima; choose another")
            raise InputError(Problem(cause, column="method"))
        found = _headline(fits, method, lm1, t2, (self.simulated[self._loading], self.recorded))
        # Load Model 1 includes a rough road's dynamics, which a smooth span's vibration does not.
        at_rest = self._by_method("static").get(method, {"value_1000y": 0})["value_1000y"]
        rough = max(at_rest, self._greatest("static")) * float(dynamic_factor(member_m))
        return found | {"ranking_ratio": max(found["value_1000y"], rough) / found["lm1"]}

    def cautions(self, method: Method) -> Iterator[Notice]:
        rare = {key: each["value_1000y"] for key, each in self._by_method(self._loading).items()}
        name = Effect(self.name) if self.name in list(Effect) else self.name
        if self._greatest(self._loading) > rare[method]:
            message = N_(
                "{name}: the fit lies below a day that was recorded or simulated, whose value "
                "stands in its place. The true one may be far higher."
            )
            yield notice(message, name=name)
        if (high := max(rare.values())) > 1.15 * (low := min(rare.values())):
            message = N_("{name}: the fits give from {low} to {high} in 1,000 years.")
            yield notice(message, name=name, low=float(round(low)), high=float(round(high)))

    def compared(self) -> dict[str, Any]:
        found: dict[str, Any] = {"name": self.name}
        both = {"recorded": self.recorded, "simulated": self.simulated["static"]}
        for label, maxima in both.items():
            found[f"{label}_mean"] = float(maxima.mean())
            found[f"{label}_deviation"] = float(maxima.std(ddof=1)) if len(maxima) > 1 else None
        if len(self.recorded) < 2:
            return found | {"p_value": None}
        test = scipy.stats.ks_2samp(both["recorded"], both["simulated"], method="asymp")
        return found | {"p_value": float(test.pvalue)}

    @property
    def _loading(self) -> str:
        return list(self.simulated)[-1]

    def _by_method(self, loading: str) -> dict[str, dict[str, Any]]:
        return {each["method"]: each for each in self.fits if each["loading"] == loading}

    def _greatest(self, loading: str) -> float:
        return float(max(self.simulated[loading].max(), self.recorded.max()))


def _fits(maxima: Floats) -> Iterator[dict[str, Any]]:
    for fit in filter(None, (fit_extremes(maxima, method) for method in Method)):
        yearly, rare = fit.level(_YEARLY), fit.level(_RARE)
        yield {
            "method": fit.method.value,
            **{name: getattr(fit, name) for name in ("location", "scale", "shape")},
            **{f"{name}_yearly": float(value) for name, value in vars(yearly).items()},
            **{f"{name}_1000y": float(value) for name, value in vars(rare).items()},
        }


def _headline(
    fits: dict[str, Any], method: Method, lm1: float, t2: float, seen: Sequence[Floats]
) -> dict[str, Any]:
    """A rare, very heavy vehicle hardly moves a fit, so the daily maxima `seen` bound it."""
    own, straight = fits[method], fits[Method.PAPER if method is Method.GEV else method]
    daily, found = Gumbel(straight["location"], straight["scale"]), dict(own)
    for name in ("value_1000y", "low_1000y", "high_1000y"):
        found[name] = max(own[name], *(float(each.max()) for each in seen))
    for name, effect in (("lm1", float(lm1)), ("t2", float(t2))):
        years = daily.return_period(effect) / DAYS_PER_YEAR
        years = years if years < 1 else daily.over(DAYS_PER_YEAR).return_period(effect)
        for maxima in seen if found["value_1000y"] > own["value_1000y"] else ():
            if passed := int((maxima > effect).sum()):
                years = min(years, len(maxima) / passed / DAYS_PER_YEAR)
        found |= {
            name: effect,
            f"ratio_to_{name}": found["value_1000y"] / effect,
            f"{name}_return_period_y": min(years, 1e9),
        }
    return found
