"""Flaws of a survey that would otherwise make a bridge look safer."""

import datetime

import polars as pl
import pytest

from campata.core.errors import InputError
from campata.demo.traffic import generate_wim
from campata.formats.wim import WimOptions, cleaned
from campata.studies.traffic.loads import TrafficSpec, simulate_traffic

HEAD = "time,lane,device,axle_1_kn,axle_2_kn,axle_3_kn,spacing_1_m,spacing_2_m\n"


@pytest.fixture
def simulate(tmp_path):
    def simulate(text, **spec):
        (path := tmp_path / "w.csv").write_text(text)
        with cleaned([path], WimOptions()) as records:
            return simulate_traffic(TrafficSpec.of({"span_m": 20, "days": 30} | spec), records)

    return simulate


def texts(result):
    return " ".join(each["text"] for each in result.summary["cautions"])


def test_a_blank_lane_a_missing_axle_and_a_mistyped_device(tmp_path):
    rows = ("1,D1,60,100,,4,", ",D1,60,100,,4,", "1,D1,60,100,,4,1.3", "2,D2,60,100,100,4,1.3")
    (path := tmp_path / "w.csv").write_text(
        HEAD + "".join(f"2024-05-13 1{k}:00:00,{row}\n" for k, row in enumerate(rows))
    )
    with cleaned([path], WimOptions()) as records:
        assert (records.report["tracks"], records.report["rejected"]["empty"]) == ([1, 2], 2)
    with (
        pytest.raises(InputError, match="device “d1”"),
        cleaned([path], WimOptions(devices=("d1", "D2"))),
    ):
        pass


def test_one_very_heavy_vehicle_bounds_the_1000_year_value(simulate):
    start = datetime.datetime(2024, 5, 13)
    rows = [
        f"{start + datetime.timedelta(minutes=10 * k)},1,D,{60 + k % 7},{90 + k % 11},,4,\n"
        for k in range(144 * 60)
    ]
    heavy = "2024-05-20 03:05:00,1,D,400,400,400,1,1\n"
    found = simulate(HEAD + "".join(rows) + heavy)
    # Three axles of 400 kN, 1 m apart, about midspan.
    assert found.summary["moment_1000y_knm"] >= 400 * (5 + 2 * 4.5) - 1e-6
    assert found.summary["effects"][0]["lm1_return_period_y"] < 1
    assert "stands in its place" in texts(found)


def test_vibration_never_lowers_the_ratio_for_the_ranking(simulate):
    text = generate_wim(2, 1000).write_csv()
    still = simulate(text).summary["effects"]
    moving = simulate(text, vibration={"ei_knm2": 2e7, "mass_t_m": 12}).summary["effects"]
    for a, b in zip(still, moving, strict=True):
        assert b["ranking_ratio"] >= a["ranking_ratio"] * (1 - 1e-9)


def test_two_half_days_and_many_rejections_are_told(simulate):
    whole = generate_wim(2, 4000)
    clock = pl.col("time").cast(pl.String).str.replace("T", " ")
    noon_to_noon = whole.filter(clock.is_between(pl.lit("2025-03-03 12"), pl.lit("2025-03-04 12")))
    assert simulate(noon_to_noon.write_csv()).summary["seems_partial"]
    blanked = whole.with_columns(lane=pl.when(pl.int_range(pl.len()) % 4 > 0).then("lane"))
    assert "25% of the records were rejected" in texts(simulate(blanked.write_csv()))


def test_times_of_whole_minutes_are_told(simulate):
    whole = generate_wim(2, 1000)
    rounded = whole.with_columns(time=pl.col("time").cast(pl.String).str.slice(0, 16))
    assert "whole minutes" in texts(simulate(rounded.write_csv()))
    assert "whole minutes" not in texts(simulate(whole.write_csv()))
