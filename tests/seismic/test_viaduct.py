from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from campata.seismic.motions import GRAVITY_M_S2
from campata.seismic.response import response_spectrum
from campata.seismic.viaduct import solver as solving
from campata.seismic.viaduct.analyses import Histories, Shaking, Status, Survey
from campata.seismic.viaduct.case import Viaduct
from campata.seismic.viaduct.limits import Component, Monitor
from campata.seismic.viaduct.model import Model, Motion, add_foundation
from campata.seismic.viaduct.pushover import Pushover
from campata.seismic.viaduct.shear import Shear
from tests.viaducts import burst, needs_opensees, two_spans

VIADUCT = Viaduct.of(two_spans()["viaduct"])
SPAN_KN, PADS_KN_M = 190 * 36, 4 * 1000 * 0.4 * 0.5 / 0.04
SLIDES_M = 0.4 * SPAN_KN / 2 / PADS_KN_M


def on_a_block(**changes):
    """Spans that are plain masses on their bearings, for the pier hardly moves."""
    case = two_spans(height_m=1.5, diameter_m=8)["viaduct"]
    case["deck"] |= {"centroid_m": 0, "modulus_mpa": 2.5e5}
    return Viaduct.of(case | changes)


def history(viaduct, record, scale, step_s=0.01):
    found = Survey(viaduct, ["fixed"])(0, None)
    return Histories(viaduct, found, step_s, 5, [Shaking("fixed", record, scale)])(0, None)


@needs_opensees
def test_spans_on_their_bearings_are_linear_oscillators():
    period_s = 2 * np.pi * np.sqrt(SPAN_KN / GRAVITY_M_S2 / (2 * PADS_KN_M))
    modes = Model(on_a_block(), "fixed").solver.modes(6)
    assert [each.period_s for each in modes[:4]] == approx([period_s] * 4, rel=0.005)
    moving = 2 * SPAN_KN / (2 * SPAN_KN + 890 + 25 * np.pi * 16 * 0.75)
    assert sum(each.along_share for each in modes) == approx(moving, rel=0.005)
    record = replace(burst(2), acceleration_g=burst(2).acceleration_g * [[0], [1]])
    found = history(on_a_block(), record, 0.02, 0.005)
    moved_m = 0.02 * response_spectrum(record.acceleration_g[1], 0.01, period_s).displacement_m[0]
    assert (found.status, found.peaks[0].component) == (Status.CONVERGED, Component.BEARING)
    assert found.peaks[0].ratio == approx(moved_m / SLIDES_M, rel=0.01)


def push_a_span(freedom, stops_m):
    """The force that holds the first span at each displacement in turn."""
    model = Model(on_a_block(), "fixed")
    solver, forces_kn, at_m = model.solver, [], 0
    first, last = model._ends[:2]
    solver.load({first: 0.5, last: 0.5}, freedom)
    for stop_m in stops_m:
        for _step in range(40):
            assert solver.push(first, freedom, (stop_m - at_m) / 40)
        forces_kn.append(solver.ops.getTime())
        at_m = stop_m
    return forces_kn


@needs_opensees
def test_bearings_slide_the_backwall_yields_and_the_joint_closes():
    friction_kn = 0.4 * SPAN_KN
    expected_kn = [2 * PADS_KN_M * 0.03, 2 * PADS_KN_M * 0.06 + 2.2e5 * 0.02, friction_kn + 8000]
    assert push_a_span(1, [-0.03, -0.06, -0.2]) == approx(-np.array(expected_kn), rel=0.01)
    # Past the joint's 4 cm it drives the second span, which is still 1 cm from its backwall.
    assert push_a_span(1, [0.07]) == approx([friction_kn + expected_kn[0]], rel=0.01)


@needs_opensees
def test_shear_keys_hold_and_then_break():
    for sign in (1, -1):
        found_kn = push_a_span(2, [sign * 0.025, sign * 0.06, sign * 0.15])
        expected_kn = [2 * PADS_KN_M * 0.025, 2 * PADS_KN_M * 0.06 + 2 * 1000, 0.4 * SPAN_KN]
        assert sign * np.array(found_kn) == approx(expected_kn, rel=0.01)


@needs_opensees
def test_a_footing_is_an_oscillator_damped_by_its_dashpot():
    solver, mass_t = solving.Solver(), 2000
    footing = add_foundation(solver, solver.node(0, 0, free=0), VIADUCT.pier_foundation, mass_t)
    ground_g, moved_m = 0.05 * burst(3).acceleration_g, []
    solver.shake(ground_g, 0.01, 0, 1)
    for _step in range(1200):
        assert solver.advance(0.002)
        moved_m.append(solver.ops.nodeDisp(footing, 1))
    period_s, percent = 2 * np.pi * (mass_t / 8e5) ** 0.5, 100 * 1e4 / (2 * (mass_t * 8e5) ** 0.5)
    expected_m = response_spectrum(ground_g[0], 0.01, period_s, percent).displacement_m[0]
    assert np.abs(moved_m).max() == approx(expected_m, rel=0.005)


@needs_opensees
def test_retried_steps_give_the_same_answer_and_giving_up_is_no_collapse(monkeypatch):
    record, found = burst(1), Survey(VIADUCT, ["fixed"])(0, None)
    run = Histories(VIADUCT, found, 0.005, 5, [Shaking("fixed", record, s) for s in (0.4, 3)])
    plain, fallen = run(0, None), run(1, None)
    assert plain.status is Status.CONVERGED
    assert plain.peaks[0].ratio > 1
    assert (fallen.status, fallen.time_s < 2) == (Status.COLLAPSED, True)
    assert all(each.ratio >= 1 for each in fallen.peaks)
    monkeypatch.setattr(solving, "_ITERATIONS", 3)
    monkeypatch.setattr(solving, "_UNBALANCE_KN", 1e-5)
    retried = run(0, None)
    assert (retried.status, retried.retries > 20) == (Status.CONVERGED, True)
    assert [p.ratio for p in retried.peaks] == approx([p.ratio for p in plain.peaks], rel=0.01)
    attempt = solving.Solver.advance
    monkeypatch.setattr(
        solving.Solver, "advance", lambda own, s: own.ops.getTime() < 0.499 and attempt(own, s)
    )
    stuck = run(0, None)
    assert (stuck.status, stuck.time_s) == (Status.NOT_CONVERGED, approx(0.5))
    assert 0 < stuck.peaks[2].ratio < plain.peaks[2].ratio


def peaks(force_kn=3000, **moved):
    """Of one step. The pier yields at 0.4% and fails at 2%; its shear strength is 6,000 kN, and
    it loses the 5,000 kN that are not the hoops' over a further strain of 0.009.
    """
    rotation = np.array([0, 0.004, 0.02])
    shear = Shear(1000, 1000, 4000, 500, 1.2e7, 0.5)
    curve = Pushover(rotation, force_kn * np.array([0, 1, 1]), rotation, rotation, shear, 0.004, "")
    shapes = {"seats": (3, 6), "feet": (3, 6), "ends": (2, 2, 6), "rotation": (1, 2)}
    arrays = {name: np.zeros((1, *shape)) for name, shape in shapes.items()}
    arrays["shear_kn"] = np.zeros((1, 1, 2))
    for name, (place, value) in moved.items():
        arrays[name][(0, *place)] = value
    monitor = Monitor(VIADUCT, "springs", [(curve, curve)])
    monitor.observe(Motion(**arrays))
    return [(approx(each.ratio), each.component.value, each.support) for each in monitor.peaks]


def alike(component, support, *ratios):
    return [(ratio, component, support) for ratio in ratios]


def test_the_limits_of_bearings_and_abutments():
    spare = 1 - SPAN_KN / 2 / (4 * 0.2) / 60_000
    ratios = 0.2 / SLIDES_M, 0.2 / 0.4 / spare, 0.2 / 0.5
    assert peaks(ends=((1, 0, 0), 0.2)) == alike("bearing", 1, *ratios)
    # Further onto its seat, a span cannot fall.
    assert peaks(ends=((1, 0, 0), -0.2))[2][0] == 0
    assert peaks(ends=((0, 1, 1), -0.3))[2] == (0.3 / 0.5, "bearing", 1)
    ratios = 0.05 / 0.04, 0.05 / (0.04 + 8000 / 2.2e5), 0.05 / 0.22
    assert peaks(ends=((0, 0, 0), -0.05)) == alike("abutment", 0, *ratios)
    assert peaks(ends=((1, 1, 0), 0.05)) == alike("abutment", 2, *ratios)


def test_the_limits_of_piers():
    turned = (0,), [0.006, -0.008]
    assert peaks(rotation=turned) == alike("pier_flexure", 1, 0.01 / 0.004, 0.01 / 0.012, 0.5)
    further = 0.009 * np.array([0, 1200, 3000]) / 5000
    # At 8,000 kN in flexure, the pushover meets the envelope at three quarters of yield.
    assert peaks(8000, rotation=turned) == alike("pier_shear", 1, *0.01 / (0.003 + further))
    # A ductile pier too fails in shear, if the run draws the force.
    found = peaks(rotation=((0, 0), 0.001), shear_kn=((0, 0), 6600))
    assert found == alike("pier_shear", 1, 1.1, *0.001 / (0.001 + further[1:]))


def test_the_limits_of_foundations():
    ratios = 0.02 / (9000 / 8e5), 0.02 / 0.04, 0.02 / 0.1
    assert peaks(feet=((1, 1), -0.02)) == alike("foundation", 1, *ratios)
    ratios = 0.005 / (55_000 / 2e7), 0.015 / 0.04, 0.015 / 0.1
    assert peaks(feet=((1, 4), 0.005)) == alike("foundation", 1, *ratios)


@needs_opensees
@pytest.mark.parametrize("direction", [0, 1])
def test_a_wall_is_judged_in_the_direction_in_which_it_moves(direction):
    case = Viaduct.of(two_spans(diameter_m=None, along_m=1.2, across_m=4)["viaduct"])
    model = Model(case, "springs")
    model.solver.load({model._seats[1]: 1}, direction + 1)
    assert model.solver.push(model._seats[1], direction + 1, 0.002)
    motion = model.motion([model.reading()])
    foot = motion.feet[0, 1]
    rocked_m = foot[direction] + 7.2 * abs(foot[4 - direction])
    assert 0 < rocked_m < 0.002
    expected = np.eye(2)[direction]
    assert np.abs(motion.rotation[0, 0]) == approx(expected * (0.002 - rocked_m) / 7.2, abs=1e-7)
    assert np.abs(motion.shear_kn[0, 0]) == approx(expected * 8e5 * foot[direction], abs=1)
