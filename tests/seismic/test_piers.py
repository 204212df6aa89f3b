import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from campata.formats.cases import example_case
from campata.seismic.response import response_spectrum
from campata.seismic.viaduct import section
from campata.seismic.viaduct.case import Viaduct
from campata.seismic.viaduct.column import add_column
from campata.seismic.viaduct.pushover import push_pier
from campata.seismic.viaduct.shear import pier_shear
from campata.seismic.viaduct.solver import Solver
from campata.structures.sections import Fibres, circle
from tests.viaducts import burst, needs_opensees, two_spans

MODULUS_KPA = 5e6 * 30**0.5
RING = [{"count": 66, "diameter_mm": 28, "inset_m": 0.06}]
WALL = {
    "diameter_m": None,
    "along_m": 1.2,
    "across_m": 3.2,
    "bars": [{"count": 40, "diameter_mm": 26, "inset_m": 0.1}],
}


def viaduct(**pier):
    return Viaduct.of(two_spans(**pier)["viaduct"])


def naples(model):
    """Grella's Table 4.4, with its axial loads. The hoops are the example's, inferred from V_C."""
    case = example_case("viaduct")["viaduct"] | {"shear_model": model}
    for pier, load_kn in zip(case["piers"], (8200, 8300, 8500, 8600), strict=True):
        pier["bars"] = [
            {"count": 44, "diameter_mm": 28, "inset_m": 0.06},
            {"count": 22, "diameter_mm": 28, "inset_m": 0.13},
        ]
        pier["cap_weight_kn"] = load_kn - 190 * 36 - 25 * np.pi * 1.35**2 * pier["height_m"] / 2
    return Viaduct.of(case)


@pytest.mark.parametrize(
    ("place", "axial_kn", "peak_kn", "cracking_kn", "cracking_strain"),
    [
        (0, 1247, 10_300, 1400, 2.7e-5),
        (1, 1056, 9900, 1300, 2.4e-5),
        (2, 920, 9700, 1000, 1.9e-5),
        (3, 816, 9600, 900, 1.7e-5),
    ],
)
def test_shear_is_that_of_grellas_table(place, axial_kn, peak_kn, cracking_kn, cracking_strain):
    shear = pier_shear(naples("earlier"), place, 0)
    assert shear.concrete_kn == approx(7276, abs=1)
    # Recomputed with a neutral axis known to a centimetre.
    assert shear.axial_kn == approx(axial_kn, rel=0.01)
    _a, b, c = shear.points
    # The table rounds V_B and V_C to 100 kN, and both its force and strain at A to two digits.
    assert b[0] == approx(peak_kn, abs=100)
    assert cracking_kn / shear.stiffness_kn == approx(cracking_strain, rel=0.06)
    assert c == approx((shear.steel_kn, 10 * b[1]))


def test_the_shear_envelope_decays_and_the_revised_model_is_weaker():
    earlier = naples("earlier")
    left_kn = [pier_shear(earlier, place, 0).strength_kn(20) for place in (0, 1)]
    assert left_kn == approx([4300, 3810], rel=0.005)
    old, new = pier_shear(earlier, 0, 0), pier_shear(naples("revised"), 0, 0)
    assert old.strength_kn([0, 1, 7]) - left_kn[0] == approx(
        np.array([1, 1, 0.5]) * 7276 * 0.24 / 0.29, rel=1e-3
    )
    assert new.concrete_kn / old.concrete_kn == approx(0.5 + 20 * 66 * (0.028 / 2.7) ** 2)
    assert new.steel_kn / old.steel_kn == approx((2.7 - 0.51 - 0.05) / 2.6, rel=0.005)


def test_confinement_by_hand():
    # ρ = 4 × 201.06 mm² / (100 mm × 1000 mm), so f_l = 0.9025 × ρ × 440 / 2 = 1.597 MPa.
    hoops = {"diameter_mm": 16, "spacing_m": 0.1, "inset_m": 0.05}
    case = viaduct(diameter_m=1.1, hoops=hoops)
    core = section.confined(case.piers[0], case.materials)
    assert (core.strength_mpa, core.peak_strain, core.ultimate_strain) == approx(
        (39.84, 0.00528, 0.01519), rel=2e-3
    )


@pytest.mark.parametrize(
    ("across_m", "legs", "strength_mpa"), [(1.1, 2, 33.54), (1.1, 4, 44.47), (4.1, 2, 30)]
)
def test_a_rectangle_is_confined_only_between_its_legs(across_m, legs, strength_mpa):
    # Mander's k_e is 0.9025 × (1 − Σw² / 6bd): a third with one hoop, 7/9 with four legs, and none
    # in a wall. So f_l = k_e × legs × 201.06 mm² / (100 mm × 1000 mm) × 440 = 0.532 and 2.484 MPa.
    hoops = {"diameter_mm": 16, "spacing_m": 0.1, "inset_m": 0.05, "legs": legs}
    case = viaduct(diameter_m=None, along_m=1.1, across_m=across_m, hoops=hoops)
    core = section.confined(case.piers[0], case.materials)
    assert core.strength_mpa == approx(strength_mpa, rel=2e-3)


def cantilever(pier, direction):
    """Lightly loaded and shaken, so that it stays elastic; with its closed-form period."""
    case, solver, mass_t = viaduct(**pier), Solver(), 700
    foot, top = solver.node(0, 0, free=0), solver.node(0, 7.2, mass_t)
    add_column(solver, case, 0, foot, top)
    assert solver.settle({top: 500})
    if case.piers[0].diameter_m:
        area_m2, concrete_m4 = np.pi * 1.35**2, np.pi * 2.7**4 / 64
        steel_m4 = 66 * np.pi * 0.014**2 * 1.29**2 / 2
    else:
        # Five gaps between bars on each short face and fifteen on each long one, all of 0.2 m.
        area_m2, concrete_m4 = 3.84, 3.84 * (1.2, 3.2)[direction] ** 2 / 12
        squares_m2 = (32 * 0.25 + 4 * 0.1, 12 * 2.25 + 4 * 4.55)[direction]
        steel_m4 = squares_m2 * np.pi * 0.013**2
    bending = 7.2**3 / (3 * (MODULUS_KPA * concrete_m4 + 2e8 * steel_m4))
    shear = 7.2 / (MODULUS_KPA / 2.4 * 0.8 * area_m2)
    return solver, top, 2 * np.pi * np.sqrt(mass_t / (1 / (bending + shear) - 500 / 7.2))


@needs_opensees
@pytest.mark.parametrize(("pier", "direction"), [({"bars": RING}, 0), (WALL, 0), (WALL, 1)])
def test_an_elastic_pier_has_its_closed_form_period_and_an_oscillators_response(pier, direction):
    solver, top, period_s = cantilever(pier, direction)
    assert solver.modes(2)[direction].period_s == approx(period_s, rel=0.005)
    ground_g, moved_m = 5e-4 * burst(1).acceleration_g, []
    ground_g[1 - direction] = 0
    solver.shake(ground_g, 0.01, 5, period_s)
    for _step in range(1250):
        assert solver.advance(0.002)
        moved_m.append(solver.ops.nodeDisp(top, direction + 1))
    expected_m = response_spectrum(ground_g[direction], 0.01, period_s).displacement_m[0]
    assert np.abs(moved_m).max() == approx(expected_m, rel=0.01)


def wall_section(direction):
    depth_m, places_m = (1.2, 3.2)[direction], np.arange((6, 16)[direction]) * 0.2 + 0.1
    bars = np.full(len(places_m), 2)
    bars[[0, -1]] = (16, 6)[direction]
    strips_m = (np.arange(500) + 0.5) / 500 * depth_m
    concrete = np.full(500, 3.84 / 500), np.full(500, 30)
    return Fibres(depth_m, strips_m, *concrete, places_m, bars * np.pi * 0.013**2, 440)


@needs_opensees
@pytest.mark.parametrize(
    ("pier", "direction", "fibres"),
    [
        ({"bars": RING}, 0, circle(2.7, 66, 28, 1.29, 30, 440)),
        (WALL, 0, wall_section(0)),
        (WALL, 1, wall_section(1)),
    ],
)
def test_pushover_strength_is_that_of_the_section_analysis(pier, direction, fibres):
    # The section analysis knows no hardening and no confinement.
    case = two_spans(**pier, hoops={"diameter_mm": 4, "spacing_m": 1, "inset_m": 0.05})["viaduct"]
    case["materials"]["steel_hardening"] = 0.0001
    case = Viaduct.of(case)
    found, load_kn = push_pier(case, 0, direction), case.axial_kn(0)
    # The laws of concrete differ, and the fibres are coarser than the strips.
    assert found.moment_knm.max() == approx(fibres.ultimate(load_kn)[0], rel=0.02)
    assert found.force_kn == approx(found.moment_knm / 7.2 - load_kn * found.rotation, rel=1e-4)


def moment_knm(fibres, load_kn, curvature):
    """And the lowest bar's strain, with the parabola of EN 1992 and plastic steel."""

    def forces_kn(axis_m):
        strain = np.clip(curvature * (axis_m - fibres.depth_m) / 0.002, 0, 1)
        stress_kpa = np.clip(2e8 * curvature * (axis_m - fibres.steel_depth_m), -44e4, 44e4)
        return np.r_[
            3e4 * fibres.area_m2 * strain * (2 - strain), stress_kpa * fibres.steel_area_m2
        ]

    axis_m = brentq(lambda each: forces_kn(each).sum() - load_kn, 0, 1e3)
    arms_m = fibres.height_m / 2 - np.r_[fibres.depth_m, fibres.steel_depth_m]
    return forces_kn(axis_m) @ arms_m, curvature * (fibres.steel_depth_m.max() - axis_m)


@needs_opensees
def test_yield_and_ultimate_rotations_are_those_of_the_integrated_curvature():
    case, fibres = viaduct(bars=RING, height_m=12), circle(2.7, 66, 28, 1.29, 30, 440)
    found, load_kn = push_pier(case, 0, 0), case.axial_kn(0)
    first = brentq(lambda each: moment_knm(fibres, load_kn, each)[1] - 0.0022, 1e-5, 0.01)
    curvatures = np.linspace(first / 100, first, 100)
    moments = np.array([moment_knm(fibres, load_kn, each)[0] for each in curvatures])
    arms = (np.arange(200) + 0.5) / 200
    bending = 12 * np.mean(np.interp(arms * moments[-1], moments, curvatures) * arms)
    (a_kn, a), (b_kn, b), _c = found.shear.points
    shear = np.interp(moments[-1] / 12, [a_kn, b_kn], [a, b])
    strength_knm, axis_m = fibres.ultimate(load_kn)
    gain = strength_knm / moments[-1]
    # This hand method has a stiffer concrete, and no hardening or confinement.
    assert found.yield_rotation == approx(gain * (bending + shear), rel=0.1)
    hinge_m = 0.08 * 12 + 0.022 * 440 * 0.028
    crushing = section.confined(case.piers[0], case.materials).ultimate_strain / (axis_m - 0.05)
    plastic = found.ultimate_rotation - found.yield_rotation
    assert plastic == approx((crushing - gain * first) * hinge_m, rel=0.1)
    assert (found.ended_by, found.shear_rotation) == ("concrete", None)


@needs_opensees
def test_a_squat_pier_meets_its_envelope_and_a_typed_rotation_prevails():
    found = push_pier(viaduct(height_m=3), 0, 0)
    assert 0 < found.shear_rotation < found.ultimate_rotation
    force_kn = np.interp(found.shear_rotation, found.rotation, found.force_kn)
    assert force_kn == approx(found.envelope_at_kn(found.shear_rotation), rel=1e-3)
    assert push_pier(viaduct(ultimate_rotation=0.02), 0, 0).ultimate_rotation == approx(0.02)


@needs_opensees
def test_pushed_to_five_percent_grellas_first_pier_is_brittle_only_as_built_for_laquila():
    case = two_spans(ultimate_rotation=0.05)["viaduct"] | {"shear_model": "earlier"}
    found = push_pier(Viaduct.of(case), 0, 0)
    # Table 4.5. The hoops, the hardening and the decay of k are not printed there.
    assert found.envelope_at_kn(found.shear_rotation) == approx(4200, rel=0.05)
    assert found.shear_rotation == approx(0.0195, rel=0.1)
    case["piers"][0]["bars"] = naples("earlier").piers[0].bars
    assert push_pier(Viaduct.of(case), 0, 0).shear_rotation is None
