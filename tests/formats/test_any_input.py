"""Whatever is in a file, its reader gives a result or an InputError that names the file."""

import bz2
import datetime
import gzip
import io
import json
import os
import re
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from campata.core.errors import InputError
from campata.core.limits import FILE_BYTES, MEGABYTE
from campata.demo.earthquake import event_files, fault_files
from campata.formats import roads, seismic, stripes
from campata.formats.accelerograms import read_component, read_records
from campata.formats.assessments import read_assessments
from campata.formats.cases import case_text, example_text, read_case
from campata.formats.earthquakes import read_event, read_faults, read_sites
from campata.formats.elements import read_elements
from campata.formats.export import Sheet, sheet_bytes
from campata.formats.flows import read_flows
from campata.formats.hazard_grid import read_hazard_grid
from campata.formats.inspections import read_inspections
from campata.formats.inventory import read_inventory
from campata.formats.loads import load_codes, read_influence
from campata.formats.nbi import read_nbi
from campata.formats.parameters import read_parameters
from campata.formats.shipped import default_parameters
from campata.formats.wim import clean_files
from campata.seismic.grid import RETURN_PERIODS_Y
from tests.formats import packed
from tests.formats.test_accelerograms import ESM, PEER, VALUES
from tests.formats.test_earthquakes import GRID, ORIGIN
from tests.formats.test_nbi import RECORD, element
from tests.formats.test_roads import NET, layer
from tests.formats.test_wim import A3, PLAIN
from tests.roads import valley
from tests.samples import dossier
from tests.viaducts import at2_text

STOCK = {"B1": dossier()}
NBI = ",".join(RECORD) + "\n" + ",".join(RECORD.values()) + "\n"
BRIDGES = Sheet(
    ["code", "lon", "lat", "year_built", "spans_m", "width_m", "material", "continuous"],
    [["B1", 11.1, 46.1, 1965, "2x20", 9.5, "steel", "yes"], ["B2", 11.2, 46, 1990, "8", 7, "", ""]],
)
HAZARD = "ID,LON,LAT," + ",".join(f"T{t}ag,T{t}F0,T{t}Tc" for t in RETURN_PERIODS_Y)
HAZARD += "".join(
    f"\n{n},11.{n % 2},46.{n // 2}," + ",".join(f"1.{k},2.5,0.3" for k in range(9))
    for n in range(4)
)
CORNERS = "".join(
    f'<{name} lon="15.{n % 2}" lat="40.{n}" depth="{2 + 10 * (n // 2)}"/>'
    for n, name in enumerate(["topLeft", "topRight", "bottomLeft", "bottomRight"])
)
PEAK = {"name": "pga", "value": 1, "units": "%g", "flag": "0", "ln_sigma": 0}
STATION = {"station_type": "seismic", "channels": [{"name": "HNE", "amplitudes": [PEAK]}]}
PASSAGE = {"time": ["2024-05-13 10:00"], "axles_t": [[9.0, 9.0]], "spacings_m": [[4.0]]}
WEIGHED = [
    ["date", "time", "lane", "axle_1_kg", "axle_2_kg", "spacing_1_m"],
    [datetime.date(2024, 5, 13), datetime.time(10, 0, 1), 1, 6000, 7000.5, 4.2],
]
RECORDS = {"a.AT2": PEER, "b.AT2": at2_text(VALUES, "180")}
RECORDS |= {"esm/e.ASC": ESM, "esm/n.ASC": ESM.replace("HNE", "HNN")}
POINTS = [
    {
        "properties": {"node": n, "name": f"P{n}", "kind": "depot"},
        "geometry": {"type": "Point", "coordinates": [11, 46 + n / 10]},
    }
    for n in (1, 2, 3)
]


def beside(path, name, text):
    (other := path.with_name(name)).write_text(text)
    return other


def of_stock(reader):
    return lambda path: reader(path, STOCK).merged_into(STOCK)


def event(path):
    return read_event([path])


def traffic(path):
    return list(clean_files([path], path.with_name("clean.zip")).days())


@cache
def shapefile():
    return packed.shapefile("bridges")


def with_parts(path):
    for name in shapefile().keys() - {path.name}:
        path.with_name(name).write_bytes(shapefile()[name])
    return read_inventory(path)


# By the name of a file, its reader and a sound content, or a function that makes one.
READERS = {
    **{
        f"bridges.{end}": (read_inventory, lambda end=end: sheet_bytes(BRIDGES, end))
        for end in ("csv", "xlsx", "geojson", "gpkg")
    },
    "bridges.shp": (with_parts, lambda: shapefile()["bridges.shp"]),
    "bridges.zip": (read_inventory, lambda: packed.zip_of(shapefile())),
    "inspections.csv": (
        of_stock(read_inspections),
        "code,date,unit,element,cs1,cs2,state,quantity\n"
        "B1,2024-05-13,U0,rc_girder,60,40,,100\nB1,13/05/2023,U1,rc_abutment,,,2,\n",
    ),
    "elements.csv": (
        of_stock(read_elements),
        "code,unit,unit_quantity,joins_from,joins_to,element,quantity\nB1,U0,2,,,rc_deck,50\n",
    ),
    "assessments.csv": (
        of_stock(read_assessments),
        "code,date,limit_state,beta,load_multiplier\nB1,2024-05-13,bending,3.5,\n",
    ),
    "parameters.csv": (
        lambda path: read_parameters(path, default_parameters()),
        "key,value,low,high,provenance,source\nrepair_share,0.6,0.5,1,assumed,Office\n",
    ),
    "nbi.txt": (read_nbi, NBI),
    "nbi.zip": (read_nbi, lambda: packed.zip_of({"nbi.txt": NBI})),
    "2015.xml": (
        lambda path: read_nbi(beside(path, "nbi.txt", NBI), path),
        f"<FHWAELEMENT>{element(12, [5, 4, 1, 0])}{element(215, [9, 0, 0, 0])}</FHWAELEMENT>",
    ),
    "grid.csv": (read_hazard_grid, HAZARD),
    "seismic.csv": (
        of_stock(seismic.read_seismic),
        "code,topography,pier_height_m,pier_diameter_m,friction\nB1,T1,8,1.5,0.3\n",
    ),
    "hazard.csv": (
        of_stock(seismic.read_site_hazard),
        "code,measure,return_period_y,im_g,rate_per_y\n*,SA(1.0),50,0.1,\n*,SA(1.0),,0.2,0.002\n",
    ),
    "fragility.csv": (
        of_stock(seismic.read_fragility),
        "code,limit_state,measure,median_g,dispersion\nB1,collapse,PGA,0.8,0.6\n",
    ),
    "stripes.csv": (stripes.read_stripes, "im_g,runs,failures\n0.1,20,1\n0.5,20,12\n"),
    "ratios.csv": (stripes.read_stripes, "im_g,ratio,collapsed\n0.1,0.4,no\n0.5,,yes\n"),
    "curves.csv": (stripes.read_curves, "median_g,dispersion,measure\n0.4,0.5,SA(1)\n"),
    "record.AT2": (read_component, PEER),
    "record.ASC": (read_component, ESM),
    "records.zip": (read_records, lambda: packed.zip_of(RECORDS)),
    "event.xml": (event, ORIGIN),
    "rupture.json": (event, lambda: event_files()["rupture.json"]),
    "rupture.zip": (event, lambda: packed.zip_of(packed.shapefile("rupture", 1))),
    "plane.xml": (
        event,
        "<nrml><singlePlaneRupture><magnitude>6.5</magnitude><rake>90</rake>"
        '<hypocenter lon="15" lat="40" depth="8"/>'
        f'<planarSurface strike="0" dip="45">{CORNERS}</planarSurface></singlePlaneRupture></nrml>',
    ),
    "fault.xml": (
        event,
        "<nrml><simpleFaultRupture><magnitude>6.5</magnitude><rake>90</rake><simpleFaultGeometry>"
        "<LineString><posList>0 0 0 0.2</posList></LineString><dip>45</dip>"
        "<upperSeismoDepth>2</upperSeismoDepth><lowerSeismoDepth>12</lowerSeismoDepth>"
        "</simpleFaultGeometry></simpleFaultRupture></nrml>",
    ),
    "grid.xml": (event, GRID.format("PGA", 10, 20, 30, 40)),
    "stations.csv": (event, "code,lon,lat,soil,vs30,pga_g\nA,15.1,40.7,B,400,0.1\n"),
    "stations.txt": (event, "1 500000 4500000 Ponte A 98.1 392.2\n"),
    "stations.xml": (
        event,
        '<stationlist><station code="S" netid="IT" lat="40" lon="15"><comp name="HNE">'
        '<acc value="10" flag="0"/><psa03 value="5"/></comp></station></stationlist>',
    ),
    "stations.json": (
        event,
        json.dumps(
            {"features": [{"id": "S", "properties": STATION, "geometry": {"coordinates": [9, 46]}}]}
        ),
    ),
    "sites.csv": (read_sites, "code,name,lon,lat,soil,vs30\nA,Ponte,15.1,40.7,B,400\n"),
    "faults.geojson": (read_faults, lambda: next(iter(fault_files().values()))),
    "roads.osm": (roads.read_roads, valley),
    "roads.pbf": (roads.read_roads, lambda: packed.pbf(valley())),
    "roads.zip": (roads.read_roads, lambda: packed.zip_of(shapefile())),
    "roads.geojson": (
        roads.read_roads,
        layer(
            ([(0, 0), (1, 0)], {"classe": "Autostrada", "senso": "TF", "velocità": 120}),
            ([(1, 0), (1, 1), (0, 0)], {"ponte": "sì", "capacità": 900, "livello": 1}),
        ),
    ),
    "net.tntp": (roads.read_roads, NET),
    "nodes.tntp": (
        lambda path: roads.read_roads(beside(path, "net.tntp", NET), nodes=path),
        "node X Y ;\n1 11.0 46.0 ;\n2 11.1 46.0 ;\n3 11.1 46.1 ;\n",
    ),
    "nodes.geojson": (
        lambda path: roads.read_roads(beside(path, "net.tntp", NET), nodes=path),
        json.dumps({"features": POINTS}),
    ),
    "trips.tntp": (
        roads.read_trips,
        "<TOTAL OD FLOW> 12.5\n<END OF METADATA>\nOrigin 1\n 1 : 0; 2 : 10.0;\nOrigin 2\n1 : 2.5;",
    ),
    "trips.csv": (roads.read_trips, "origin,destination,flow\n1,2,10\nEst,1,2.5\n"),
    "places.csv": (roads.read_places, "name,kind,lon,lat,population\nEst,settlement,9,45,700\n"),
    "places.geojson": (roads.read_places, json.dumps({"features": POINTS})),
    "changes.csv": (roads.read_link_changes, "from,to,capacity_share\n3,4,0.5\n"),
    "surface.csv": (read_influence, "x_m,y_m,value\n0,0,0\n9,0,1.5\n0,2,0\n9,2,0.5\n"),
    "case.toml": (read_case, lambda: example_text("underpass")),
    "codes.toml": (
        lambda path: load_codes(read_case(path), path.name),
        lambda: case_text({"t2": load_codes()["t2"].model_dump(mode="json")}),
    ),
    "wim.csv": (traffic, PLAIN),
    "lists.csv": (
        traffic,
        "date,time,direction,plate,axles_kg,spacings_cm\n13/05/2024,9:00 AM,N,AB1,900;700,260\n",
    ),
    "a3.csv": (
        traffic,
        A3 + "W1,2021/02/01 00:00:01,OK,400,12.00,5,2.3,1.30,3.00,70,90,80,80,80,[1 1 3 3 3]",
    ),
    "wim.mon": (traffic, "        113 52024101059999 2 1 20000 80 40001118 010000 400010000    0"),
    "wim.parquet": (traffic, lambda: packed.parquet(PASSAGE)),
    "wim.xlsx": (traffic, lambda: packed.workbook(records=WEIGHED)),
    "daily.csv": (read_flows, "date,discharge_m3_s\n2020-01-01,12.5\n2020-01-02,14\n"),
    "maxima.csv": (read_flows, "anno;portata\n1990;120,5\n1991;98\n"),
}
JUNK = [
    *(each.encode() for each in "\"',;\t\n\r\0 <>&[]{}=.:-*²٣é"),
    *(b"", b"0", b"-1", b"0.5", b"1.250", b"1e308", b"-1e308", b"1e999", b"1e-320", b"nan", b"inf"),
    *(b"null", b"true", b"[]", b"{}", b'"x"', b"\\ud800", b"\xff", b"0001-01-01", b"9999-12-31"),
    *(b"9" * 10, b"9" * 20, b"9" * 400, b"9" * 5000, b"x" * 140_000),
]
BINARY_JUNK = [
    bytes([each]) * size for each in (0, 1, 0x40, 0x7F, 0x80, 0xFF) for size in (1, 2, 4)
]
# What is replaced: a word or number, a quoted text, an innermost bracket, a line, any byte.
PIECES = [
    rb"[\w.+-]+",
    rb"-?\d[\d.]*",
    rb'"[^"]*"',
    rb"[\[{<][^][{}<>]*[]}>]",
    rb".+\n?",
    rb"(?s).",
]


@cache
def sound(name):
    content = READERS[name][1]
    content = content() if callable(content) else content
    return content.encode() if isinstance(content, str) else content


def damaged(content, random):
    """A piece gives way to junk or to another piece; of a zip, within one of its members."""
    if content.startswith(b"PK") and random.random() < 0.9:
        with zipfile.ZipFile(io.BytesIO(content)) as old:
            members = {name: old.read(name) for name in old.namelist()}
        chosen = random.choice(list(members))
        return packed.zip_of(members | {chosen: damaged(members[chosen], random)})
    # A binary file whose bytes have moved is seldom read beyond its first offset.
    if b"\0" in content and random.random() < 0.7:
        start, new = random.randrange(len(content)), random.choice(BINARY_JUNK)
        return content[:start] + new + content[start + len(new) :]
    for _edit in range(random.choice([1, 1, 2, 3])):
        if pieces := list(re.finditer(random.choice(PIECES), content[:20_000])):
            start, end = random.choice(pieces).span()
            new = random.choice(JUNK) if random.random() < 0.8 else random.choice(pieces)[0]
            content = content[:start] + new + content[random.choice([end, end, end, start]) :]
    return content[: random.randint(0, len(content))] if random.random() < 0.05 else content


def refusals(path, content):
    path.write_bytes(content)
    try:
        READERS[path.name][0](path)
    except InputError as error:
        return error.problems
    return ()


@pytest.mark.parametrize("name", READERS)
def test_a_damaged_file_is_read_or_refused_by_name(tmp_path, name):
    assert not refusals(tmp_path / name, sound(name))

    @settings(max_examples=40)
    @given(st.randoms(use_true_random=True))
    def check(random):
        for problem in refusals(tmp_path / name, damaged(sound(name), random)):
            assert problem.source.startswith(name)
            assert problem.cause

    check()


@pytest.mark.parametrize(
    "name", ["roads.pbf", "bridges.shp", "bridges.zip", "records.zip", "wim.xlsx", "wim.parquet"]
)
def test_a_binary_file_that_is_cut_short_is_refused(tmp_path, name):
    size = len(sound(name))
    for kept in {*range(1, size, size // 12), *range(size - 9, size)}:
        assert refusals(tmp_path / name, sound(name)[:kept]), kept


@pytest.mark.parametrize("kept", [1, 2, 3, 4, 9])
def test_a_pbf_that_is_cut_where_a_block_begins_is_refused(tmp_path, kept):
    content = sound("roads.pbf") + b"\0\0\0\x0d\x0a\x07OSMData"[:kept]
    assert "incomplete" in refusals(tmp_path / "roads.pbf", content)[0].cause


@pytest.mark.parametrize("name", ["daily.csv", "maxima.csv"])
def test_a_row_of_totals_under_flows_is_passed_over(tmp_path, name):
    total = "Total,26.5" if name == "daily.csv" else "Totale;218,5"
    plain = read_flows(beside(tmp_path / name, name, READERS[name][1]))
    assert read_flows(beside(tmp_path / name, name, READERS[name][1] + total)) == plain


def zipped(member, content):
    with zipfile.ZipFile(io.BytesIO(sound("bridges.xlsx"))) as old:
        return packed.zip_of({name: old.read(name) for name in old.namelist()} | {member: content})


def excesses():
    """The name of a file, its content or size, and a part of its refusal."""
    laughs = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    laughs = f'<!DOCTYPE a [<!ENTITY e0 "ha">{laughs}]><a>&e10;</a>'.encode()
    blank, sheet = b" " * 1024, "xl/worksheets/sheet1.xml"
    gzipped = gzip.compress((blank + b"\n") * 1024) * 900
    for name in ("bridges.csv", "nbi.txt", "case.toml", "grid.xml", "roads.osm"):
        yield name, FILE_BYTES + 1, "larger than 512 MB"
        yield name, gzipped, "200 times its size"
    yield "wim.csv", gzip.compress(PLAIN.encode()) + gzipped, "200 times its size"
    yield "roads.osm", bz2.compress(blank * 1024) * 900, "200 times its size"
    large = zipped(sheet, blank * 40 * 1024)
    for name in ("bridges.xlsx", "nbi.txt", "faults.geojson", "roads.geojson", "wim.csv"):
        yield name, large, "200 times its size"
    for name in ("bridges.zip", "roads.zip", "records.zip"):
        yield name, large, "200 times its size"
    yield "bridges.zip", packed.zip_of({"a.shp": blank}, zipfile.ZIP_BZIP2), "unusual compression"
    yield "records.zip", packed.zip_of({"a.AT2": blank * 17 * 1024}), "larger than 16 MB"
    yield "records.zip", packed.zip_of({f"{k}.AT2": "" for k in range(5001)}), "5000 files"
    for filler in ("0\n", "\r"):
        yield "record.AT2", (PEER + filler * 7_000_000).encode(), "more than 500000 values"
    yield "roads.pbf", packed.pbf_declaring(30 * MEGABYTE, 2), "200 times its size"
    yield "roads.pbf", packed.pbf_declaring(30 * MEGABYTE, 140), "larger than 4096 MB"
    yield "wim.parquet", packed.parquet_declaring(10**9, 10**9, 99), "more than 500000000 rows"
    yield "wim.parquet", packed.parquet_declaring(10**8, 10**8, 10**11), "larger than 65536 MB"
    yield "wim.parquet", packed.parquet_declaring(10**8, 10**10, 99), "larger than 65536 MB"
    yield "wim.parquet", packed.parquet_declaring(1, 10**9, 99), "cells are too long"
    long = PASSAGE | {"plate": ["A" * 33 * MEGABYTE]}
    yield "wim.parquet", packed.parquet(long, "zstd"), "200 times its size"
    shared = pl.Series(["A" * 100_000], dtype=pl.Categorical).gather([0] * 10_000)
    yield "wim.parquet", packed.parquet({"plate": shared}), "cells are too long"
    yield "bridges.xlsx", zipped(sheet, laughs), "damaged"
    yield "event.xml", laughs, "not well-formed"
    for name in ("2015.xml", "roads.osm"):
        yield name, laughs, "document type"
    for name in ("2015.xml", "roads.osm", "event.xml"):
        yield name, b"<a>" * 200_000, "32 levels"
    for name in ("bridges.geojson", "rupture.json", "faults.geojson", "roads.geojson"):
        yield name, b'{"a":' * 200_000, "32 levels"
    for text in (b"a=" + b"[" * 200_000, b"a." * 200_000 + b"a=1", b'"a".' * 200_000 + b"a=1"):
        yield "case.toml", text, "32 levels"
    yield "case.toml", b"#" * (4 * MEGABYTE + 1), "larger than 4 MB"
    yield "bridges.csv", b"code,name\nA" + b"," * 30 * MEGABYTE, "row 2: more than 1000 columns"
    yield "wim.csv", b"time,lane" + b"," * 16_000 + b"\n", "row 1: more than 1000 columns"
    yield "wim.csv", b"time,lane," + b"x" * 140_000 + b"\n", "row 1: this is neither"


CAPPED = """
import resource, sys, time
from tests.formats.test_any_input import *

traffic(beside(Path(sys.argv[1], "wim.csv"), "wim.csv", PLAIN))
used = int(re.search(r"VmData:\\s*(\\d+)", Path("/proc/self/status").read_text())[1]) * 1024
resource.setrlimit(resource.RLIMIT_DATA, (used + 400 * MEGABYTE,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 30,) * 2)
for path in sys.argv[2:]:
    try:
        print(READERS[Path(path).name][0](Path(path)) and "read", flush=True)
    except InputError as error:
        print(error.problems[0], flush=True)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_excess_is_refused_in_little_time_and_memory(tmp_path):
    causes = {}
    for number, (name, content, cause) in enumerate(excesses()):
        (path := tmp_path / str(number) / name).parent.mkdir()
        with path.open("wb") as file:
            (file.truncate if isinstance(content, int) else file.write)(content)
        causes[path] = cause
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, tmp_path, *causes],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"POLARS_MAX_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    for (path, cause), told in zip(causes.items(), done.stdout.splitlines(), strict=True):
        assert told.startswith(path.name)
        assert cause in told
