"""Small files in the binary formats, for the tests of their readers."""

import io
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import osmium
import polars as pl
import pyogrio
import shapely


def zip_of(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return packed.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def parquet(table, compression="uncompressed"):
    pl.DataFrame(table).write_parquet(content := io.BytesIO(), compression=compression)
    return content.getvalue()


def pbf(xml):
    """Not compressed, so that damage reaches the objects."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "a.pbf")
        with osmium.SimpleWriter(osmium.io.File(str(path), "pbf,pbf_compression=none")) as writer:
            for each in osmium.FileProcessor(osmium.io.FileBuffer(xml.encode(), "osm")):
                writer.add(each)
        return path.read_bytes()


def shapefile(stem, count=3):
    """By name, the parts of a layer of lines that follow one another, coded B0, B1 and so on."""
    lines = [shapely.LineString([(11, 46 + k / 100), (11, 46.01 + k / 100)]) for k in range(count)]
    columns = [np.array([f"B{k}" for k in range(count)], object), np.full(count, 12.5)]
    with tempfile.TemporaryDirectory() as folder:
        pyogrio.raw.write(
            Path(folder, "a.shp"),
            shapely.to_wkb(lines),
            columns,
            ["code", "width_m"],
            geometry_type="LineString",
            crs="EPSG:4326",
            layer_options={"DBF_DATE_LAST_UPDATE": "2024-05-13"},
        )
        return {stem + each.suffix: each.read_bytes() for each in sorted(Path(folder).iterdir())}


def varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def pbf_declaring(unpacked_bytes, blocks, packed_bytes=100):
    """Only the frame of fileformat.proto: the blocks hold nothing that can be unpacked."""
    blob = b"\x10" + varint(unpacked_bytes) + b"\x1a" + varint(packed_bytes) + bytes(packed_bytes)
    header = b"\x0a\x09OSMHeader\x18" + varint(len(blob))
    return (len(header).to_bytes(4, "big") + header + blob) * blocks


def parquet_declaring(rows, values, unpacked_bytes):
    """Only a footer, as parquet.thrift lays it out, of one group with the column axles_kn."""
    rows, values, unpacked_bytes = (varint(2 * each) for each in (rows, values, unpacked_bytes))
    column = (
        b"\x3c\x39\x18\x08axles_kn\x26" + values + b"\x16" + unpacked_bytes + b"\x16\0\x26\x08\0\0"
    )
    footer = b"\x36" + rows + b"\x19\x1c\x19\x1c" + column + b"\x26" + rows + b"\0\0"
    return b"PAR1" + footer + len(footer).to_bytes(4, "little") + b"PAR1"
