"""The case of a multi-stripe analysis."""

from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from campata.core.arrays import Floats
from campata.core.spec import Name, Spec, require
from campata.core.text import _
from campata.inventory.seismic import ROCK_PGA, Topography, intensity_measure, period_s
from campata.inventory.terms import SoilClass
from campata.reliability.fragility import HazardCurve
from campata.seismic.spectrum import Spectrum, ground
from campata.seismic.viaduct.case import Base, Viaduct

MOST_RECORDS = 100
_LEAST_G, _MOST_G = 1e-4, 30
_Years = Annotated[float, Field(ge=1, le=1e6)]
_Shaking = Annotated[float, Field(ge=_LEAST_G, le=_MOST_G)]
_Point = tuple[Annotated[float, Field(ge=0, le=20)], _Shaking]


class SitePoint(Spec):
    """The code's three parameters, or the case's measure at the surface."""

    return_period_y: _Years
    ag_g: float | None = Field(None, ge=1e-3, le=1)
    f0: float | None = Field(None, ge=1, le=5)
    tc_star_s: float | None = Field(None, ge=0.02, le=2)
    im_g: _Shaking | None = None

    @property
    def kind(self) -> tuple[bool, ...]:
        return tuple(map(bool, (self.ag_g, self.f0, self.tc_star_s, self.im_g)))


class Site(Spec):
    soil: SoilClass | None = None
    topography: Topography = Topography.T1
    hazard: tuple[SitePoint, ...] = Field(min_length=2, max_length=100)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        kind = (True, True, True, False) if self.soil else (False, False, False, True)
        require(
            all(each.kind == kind for each in self.hazard),
            _("give the soil and every point's ag_g, f0 and tc_star_s; or only im_g"),
        )
        points = [(each.return_period_y, each.ag_g or each.im_g or 0) for each in self.hazard]
        require(
            all(a[0] < b[0] and a[1] < b[1] for a, b in pairwise(points)),
            _("the values must rise"),
        )
        return self

    def spectrum(self, return_period_y: Floats | float) -> Spectrum:
        """The code's, held within the return periods given."""
        assert self.soil
        rows = [(p.return_period_y, p.ag_g, p.f0, p.tc_star_s) for p in self.hazard]
        periods, *columns = np.log(np.array(rows, float)).T
        logs = [np.interp(np.log(return_period_y), periods, each) for each in columns]
        return Spectrum.of(np.exp(logs).T, ground([self.soil], [self.topography])[0])

    def curve(self, measure: str) -> HazardCurve:
        periods_y = np.array([each.return_period_y for each in self.hazard])
        if not self.soil:
            return HazardCurve(measure, np.array([each.im_g for each in self.hazard]), periods_y)
        im_g = self.spectrum(periods_y).acceleration_g(period_s(measure))
        return HazardCurve(measure, im_g, periods_y)


class Stripe(Spec):
    """With its own `records`, by name or file; or they are chosen to fit `target`, which is pairs
    of period and g, or else the code's spectrum. Unless `scaled`, its own are run as they are.
    """

    return_period_y: _Years
    records: tuple[Name, ...] = Field((), max_length=MOST_RECORDS)
    scaled: bool = True
    target: tuple[_Point, ...] = Field((), max_length=200)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        require(self.scaled or self.records, _("only a stripe's own records can go unscaled"))
        require(
            len(self.target) != 1 and all(a[0] < b[0] for a, b in pairwise(self.target)),
            _("a target needs two periods or more, rising"),
        )
        return self


class Analysis(Spec):
    """`model_dispersion` is added to the fitted one, by the root of their squares."""

    records_per_stripe: int = Field(20, ge=2, le=MOST_RECORDS)
    largest_scale: float = Field(4, ge=1, le=100)
    arias_share: float = Field(1, ge=0.9, le=1)
    step_s: float = Field(0.005, ge=0.0005, le=0.02)
    damping_percent: float = Field(5, ge=0.5, le=10)
    model_dispersion: float = Field(0, ge=0, le=1)


class StripesSpec(Spec):
    name: Name = ""
    assumed: tuple[Name, ...] = Field((), max_length=50)
    measure: str
    bases: tuple[Base, ...] = Field(("fixed",), min_length=1, max_length=2)
    stripes: tuple[Stripe, ...] = Field(min_length=2, max_length=20)
    analysis: Analysis = Analysis.of({})
    site: Site
    viaduct: Viaduct

    @field_validator("measure")
    @classmethod
    def _is_a_measure(cls, text: str) -> str:
        measure = intensity_measure(text)
        require(measure != ROCK_PGA, _("a fragility curve is in pga or sa, at the surface"))
        return measure

    @field_validator("bases")
    @classmethod
    def _each_once(cls, bases: tuple[Base, ...]) -> tuple[Base, ...]:
        return tuple(dict.fromkeys(bases))

    @field_validator("stripes")
    @classmethod
    def _rise(cls, stripes: tuple[Stripe, ...]) -> tuple[Stripe, ...]:
        rises = all(a.return_period_y < b.return_period_y for a, b in pairwise(stripes))
        require(rises, _("the values must rise"))
        return stripes

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        require(
            "springs" not in self.bases or all(self.viaduct.foundations),
            _("a base on springs needs every foundation"),
        )
        require(
            self.site.soil or all(each.records or each.target for each in self.stripes),
            _("without the code's parameters, each stripe needs its records or its target"),
        )
        hazard = self.site.curve(self.measure)
        require(
            (np.diff(hazard.im_g) > 0).all(),
            _("{measure} needs two return periods or more, and must rise with them").format(
                measure=self.measure
            ),
        )
        with np.errstate(over="ignore"):
            stripes_g = [hazard.at(each.return_period_y) for each in self.stripes]
        require(
            min(stripes_g) >= _LEAST_G and max(stripes_g) <= _MOST_G,
            _("the hazard puts a stripe outside 0.0001 to 30 g"),
        )
        return self
