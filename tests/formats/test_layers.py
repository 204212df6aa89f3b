import sqlite3
import tracemalloc
import zipfile
from contextlib import closing

import pytest

from campata.core.errors import InputError
from campata.core.limits import MEGABYTE
from campata.formats.export import Sheet, sheet_bytes
from campata.formats.layers import read_layer
from campata.formats.options import ReadOptions
from tests.formats.packed import shapefile, zip_of


@pytest.fixture(scope="module")
def parts():
    return shapefile("a")


@pytest.fixture
def codes(tmp_path):
    def codes(content, **options):
        content = content if isinstance(content, bytes) else zip_of(content)
        layer = read_layer(tmp_path / "a.zip", content, ReadOptions(**options))
        return [cells[0] for _row, cells in layer.grid.lines]

    return codes


@pytest.mark.parametrize("name", ["a.shp", "a.shx", "a.dbf"])
def test_a_part_that_is_cut_short_is_refused(codes, parts, name):
    # The last byte of a table only marks its end.
    for kept in range(len(parts[name]) - 2, 0, -23):
        with pytest.raises(InputError, match="damaged or incomplete"):
            codes(parts | {name: parts[name][:kept]})


def test_parts_of_different_exports_are_refused(codes, parts):
    with pytest.raises(InputError, match=r"3 shapes but the \.dbf has 2 rows"):
        codes(parts | {"a.dbf": shapefile("a", 2)["a.dbf"]})


def test_layers_of_one_name_are_told_apart_by_folder(codes, parts):
    both = {f"new/{name}": part for name, part in parts.items()} | shapefile("old/a", 1)
    with pytest.raises(InputError, match="one of: new/a, old/a"):
        codes(both)
    assert codes(both, sheet="new/a") == ["B0", "B1", "B2"]


@pytest.mark.parametrize("named", ["65001", "\ufeffUTF-8\r\n", "System", "ANSI 1252"])
def test_the_code_page_as_programs_name_it(codes, parts, named):
    accented = "Bè".encode("cp1252" if "1252" in named else "utf-8").ljust(4)
    assert (
        codes(parts | {"a.cpg": named, "a.dbf": parts["a.dbf"].replace(b"B0  ", accented)})[0]
        == "Bè"
    )


def test_a_wrong_code_page_is_named(codes, parts):
    wrong = parts | {"a.dbf": parts["a.dbf"].replace(b"B0", b"B\xe8")}
    with pytest.raises(InputError, match="not text in utf-8"):
        codes(wrong)
    assert codes(wrong, encoding="cp1252")[0] == "Bè"


def test_a_zip_with_a_password_says_so(codes, parts):
    content = bytearray(zip_of(parts))
    content[content.index(zipfile.stringCentralDir) + 8] |= 1
    with pytest.raises(InputError, match="has a password"):
        codes(bytes(content))


def test_a_small_layer_takes_little_memory(codes, parts):
    codes(parts)
    tracemalloc.start()
    try:
        codes(parts)
        assert tracemalloc.get_traced_memory()[1] < 5 * MEGABYTE
    finally:
        tracemalloc.stop()


def test_a_stale_count_of_features_loses_none(codes, tmp_path):
    sheet = Sheet(["code", "lon", "lat"], [[code, 11.0, 46.0] for code in "ABC"])
    (path := tmp_path / "a.gpkg").write_bytes(sheet_bytes(sheet, "gpkg"))
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE gpkg_ogr_contents SET feature_count = 1")
    assert codes(path.read_bytes()) == ["A", "B", "C"]
