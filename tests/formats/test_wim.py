import datetime
import gzip
import zipfile

import numpy as np
import polars as pl
import pytest
from pytest import approx

from campata.core.errors import InputError
from campata.formats.wim import WimOptions, blocks, clean_files, parquet
from campata.studies.traffic.description import describe_traffic
from campata.traffic.cleaning import Rule
from campata.traffic.records import Records
from tests.formats import packed

PLAIN = """time,lane,speed_km_h,axle_1_kn,axle_2_kn,axle_3_kn,spacing_1_m,spacing_2_m
2024-05-13 10:00:01.5,1,80,60.5,110,90,4.2,1.3
2024-05-13 09:00:00,2,120,9,7,,2.6,
"""
A3 = (
    "DeviceDescription,MeasureDate,Outcomes,Weight,Length,AxleNumber,VehicleMeanWidth,"
    "MinAxleDistance,MeanDistance,AxleLoad_1,AxleLoad_2,AxleLoad_3,AxleLoad_4,AxleLoad_5,"
    "MultipleAxleLoad\n"
)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (path := tmp_path / "a.csv").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        archive = clean_files([path], tmp_path / "a.zip", WimOptions(**options))
        return Records.joined(list(archive.days())), archive

    return read


def rejected(archive):
    return {rule: count for rule, count in archive.report["rejected"].items() if count}


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        gzip.compress(PLAIN.encode()),
        ("Pesa di Città\n\n" + PLAIN.replace(",", ";").replace(".", ",").upper())
        .replace("\n", "\r\n")
        .encode("cp1252"),
        PLAIN.replace(",", "\t").replace("2024-05-13", "13/05/2024").encode("utf-16"),
        "Data,Ora,Corsia,Velocità (km/h),Carichi (kN),Interassi (cm)\n"
        '13 maggio 2024,10:00:01.5,1,80,"[60.5, 110, 90]",420 130\n'
        "13 maggio 2024,9:00 AM,2,120,9;7,260",
        PLAIN + "Totale,,,69.5,117,90,,\n",
        PLAIN.replace("2024-05-13 10:00:01.5", "45425.41668403").replace(
            "2024-05-13 09:00:00", "45425.375"
        ),
    ],
)
def test_a_plain_table_as_people_save_it(read, content):
    found, archive = read(content)
    assert (found.time_ms - np.datetime64("2024-05-13T09", "ms").astype(int)).tolist() == [
        0,
        3_601_500,
    ]
    assert found.loads_kn.tolist() == [[9, 7, 0], [60.5, 110, 90]]
    assert found.spacings_m == approx(np.array([[2.6, 0, 0], [4.2, 1.3, 0]]))
    assert (found.track.tolist(), found.speed_km_h.tolist()) == ([2, 1], [120, 80])
    assert {"repeat", "width", "faulty"} <= set(archive.report["skipped"])


def test_a_direction_in_other_spellings_is_one(read):
    rows = (f"2024-05-13 10:0{k},{way},9;7,2.6" for k, way in enumerate(["Città", "CITTA\u0300."]))
    assert len(set(read("time,direction,axles_kn,spacings_m\n" + "\n".join(rows))[0].track)) == 1


def test_a_workbook_with_notes_and_with_months(read):
    rows = [["time", "axle_1_kg", "axle_2_kg", "spacing_1_m"]]
    rows += [[datetime.datetime(2024, 5, 13, 10), 900.125, 1000, 2.6]]
    found = read(packed.workbook(notes=[["Data"], ["Pesa 1"]], may=rows), decimal=",")[0]
    assert found.loads_kn[0] == approx([8.8302, 9.81], abs=1e-4)
    with pytest.raises(InputError, match="save each as a file of its own"):
        read(packed.workbook(may=rows, june=rows))


TYPED = {
    "date": [datetime.date(2024, 5, 13)],
    "time": [datetime.time(0, 0, 1, 250_000)],
    "lane": pl.Series(["2"], dtype=pl.Categorical),
    "speed_km_h": [b"80"],
    "axles_kn": pl.Series([[60, 50]], dtype=pl.Array(pl.Int16, 2)),
    "spacings_m": [["4,5"]],
    "^weight_kn$": [1],
}


def test_parquet_of_any_plain_type(read):
    found = read(packed.parquet(TYPED))[0]
    assert found.time_ms.astype("datetime64[ms]") == np.datetime64("2024-05-13T00:00:01.250")
    assert (found.track[0], found.speed_km_h[0], found.spacings_m[0, 0]) == (2, 80, 4.5)
    assert found.loads_kn.tolist() == [[60, 50]]


@pytest.mark.parametrize(
    ("name", "cells", "message"),
    [
        ("speed_km_h", [True], "row 1, speed_km_h: “true” is not a number"),
        ("speed_km_h", [[80]], "speed_km_h: a column of type List"),
        ("axles_kn", [{"first": 60}], "axles_kn: a column of type Struct"),
        ("time", [datetime.timedelta(1)], "time: a column of type Duration"),
        ("date", pl.Series([2**62]).cast(pl.Datetime("ms")), "row 1, date: .* is not a date"),
    ],
)
def test_parquet_of_a_wrong_type_is_named(read, name, cells, message):
    with pytest.raises(InputError, match=message):
        read(packed.parquet(TYPED | {name: cells}))


def test_a_parquet_of_years_of_a_motorway_is_within_the_limits(tmp_path):
    """36 million records of 100 numbers, in one group of rows."""
    rows = 36_000_000
    (path := tmp_path / "a").write_bytes(packed.parquet_declaring(rows, 100 * rows, 99))
    assert parquet._checked_rows(path, str, blocks._BLOCK_ROWS) == rows


def test_no_axle_of_a_long_vehicle_is_dropped(read, tmp_path):
    table = {"time": ["2024-05-13T10:00:00"], "axles_t": [[10.0] * 27], "spacings_m": [[1.5] * 26]}
    pl.DataFrame(table).with_columns(pl.col("time").str.to_datetime()).write_parquet(tmp_path / "p")
    mon = (
        "        113 52024101059999" + "27 1270000 5039000111800" + "10000 1500" * 26 + "10000    0"
    )
    for content in ((tmp_path / "p").read_bytes(), mon):
        found = read(content)[0]
        assert (found.axles[0], found.weight_kn[0], found.wheelbase_m[0]) == approx(
            (27, 2648.7, 39)
        )
    assert rejected(read(mon + "\n" + mon[:-20])[1]) == {"axle_count": 1}


def test_the_spacings_of_the_a3_layout_are_rebuilt(read):
    rows = [
        "W1,2021/02/01 00:00:01,OK,400,12.00,5,2.3,1.30,3.00,70,90,80,80,80,[1 1 3 3 3]",
        "W2,2021/02/01 00:00:09,NL,300,10.00,3,2.3,4.00,5.00,100,100,100,0,0,[1 1 1 0 0]",
        "W1,2021/02/01 00:00:19,NR,20,2.50,2,1.7,2.50,2.50,10,10,0,0,0,[1 1 0 0 0]",
        "W1,2021/02/01 00:00:29,OK,400,9.00,5,2.3,1.20,2.25,80,80,80,80,80,[1 2 2 2 2]",
    ]
    found, archive = read(A3 + "\n".join(rows))
    assert found.spacings_m[:, :4] == approx(
        np.array([[4.7, 4.7, 1.3, 1.3], [4, 6, 0, 0], [3.3, 1.2, 3.3, 1.2]])
    )
    assert (rejected(archive), found.track.tolist()) == ({"faulty": 1}, [1, 2, 1])
    assert "spacings are rebuilt" in archive.report["cautions"][0]["text"]
    assert len(read(A3 + "\n".join(rows), devices=["W2"])[0]) == 1
    groups = describe_traffic(read(A3 + "\n".join(rows))[1]).tables["groups"].rows
    assert [(size, count, most) for size, count, _share, most in groups] == [
        (1, 6, 100),
        (2, 2, 160),
        (3, 1, 240),
    ]


def test_every_rule_has_its_count_and_no_plate_is_stored(read, monkeypatch):
    monkeypatch.setattr(blocks, "_BLOCK_ROWS", 3)
    good = {
        "time": "",
        "plate": "",
        "outcome": "OK",
        "axles": 2,
        "weight_kn": 20,
        "length_m": 4,
        "width_m": 1.8,
    }
    good |= {"speed_km_h": 90, "axles_kn": "11;9", "spacings_m": "2.6"}
    changes = {
        "empty": {"spacings_m": ""},
        "faulty": {"outcome": "NR"},
        "axle_count": {"axles": 3},
        "one_axle": {"axles": 1, "axles_kn": "20", "spacings_m": ""},
        "weight": {"axles_kn": "1;0.9"},
        "spacing": {"spacings_m": "10.1"},
        "balance": {"axles_kn": "17;3"},
        "light_axle": {"axles": 3, "axles_kn": "11;9;0.05", "spacings_m": "2;1"},
        "length": {"spacings_m": "1.4"},
        "width": {"width_m": 0.9},
        "speed": {"speed_km_h": 0},
        "weight_sum": {"weight_kn": 30},
        "length_sum": {"length_m": 2},
        "no_plate": {"plate": "?"},
        "unreadable": {"width_m": "wide"},
    }
    rows = [
        good | {"time": "2024-05-13 08:00", "plate": f"ZZ{k}"} | own
        for k, own in enumerate(changes.values())
    ]
    passages = ("14 00:25", "AB 123 CD"), ("13 23:40", "ab123cd"), ("14 01:12", "AB123CD")
    rows += [good | {"time": f"2024-05-{time}", "plate": plate} for time, plate in passages]
    text = "\n".join(",".join(map(str, row)) for row in (good, *(each.values() for each in rows)))
    found, archive = read(text, skip_unreadable=True)
    assert rejected(archive) == dict.fromkeys([*changes, "repeat"], 1)
    assert found.hour.tolist() == [23, 1]
    with zipfile.ZipFile(archive.path) as stored:
        assert all(
            "plate" not in pl.read_parquet(stored.read(name)).columns
            for name in stored.namelist()[:-1]
        )
    assert (
        b"123" not in archive.report["source"].encode() + str(archive.report["cautions"]).encode()
    )
    eased = read(text, skip_unreadable=True, repeat_min=44, least_width_m=0.9, skip=["faulty"])[1]
    assert set(changes) - rejected(eased).keys() == {"width", "faulty"}
    assert "repeat" not in rejected(eased)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("axle_1_kn", "axle_1", "a.csv, axle_1: end the heading with its unit"),
        ("axle_2_kn", "axle_4_kn", "the column “axle_2_kn” is missing"),
        ("110", "1l0", "a.csv, row 2, axle_2_kn: “1l0” is not a number"),
        (
            "09:00:00",
            "25:00:00",
            "a.csv, row 3, time: “2024-05-13 25:00:00” is not a date and time",
        ),
        ("2024-05-13", "01/02/2024", "may be day-first or month-first"),
        ("2024-05-13 09:00:00", "45425.38", "row 3, time: “454.*” is not a date"),
        ("60.5", "60,5", "row 2: more cells than headings"),
        ("_kn", "_kg", "no record is left"),
        ("time", "when", "the column “time” is missing"),
    ],
)
def test_bad_input_is_named(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(PLAIN.replace(old, new).replace("110,90", "50,40" if new == "_kg" else "110,90"))


def test_the_order_of_a_real_file_changes_nothing(read, shared_data):
    lines = (shared_data / "wim" / "garage_5000.txt").read_text().splitlines()
    found, archive = read("\n".join(lines), skip=list(Rule))
    assert (len(found), archive.report["days"]) == (5000, len({line[9:17] for line in lines}))
    assert found.weight_kn.sum() == approx(0.00981 * sum(int(line[30:36]) for line in lines))
    assert (np.diff(found.time_ms) >= 0).all()
    assert (read("\n".join(lines[::-1]), skip=list(Rule))[0].time_ms == found.time_ms).all()
