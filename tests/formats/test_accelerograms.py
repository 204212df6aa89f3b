import gzip

import numpy as np
import pytest
from pytest import approx

from campata.core.errors import InputError
from campata.formats.accelerograms import read_component, read_records
from tests.formats.packed import zip_of
from tests.viaducts import at2_text

VALUES = [0.0, 0.1, -0.25, 0.05, 0.02, -0.01]
PEER = at2_text(VALUES)
ESM = """\
EVENT_ID: XX-1
EVENT_DATE_YYYYMMDD: 20030102
EVENT_TIME_HHMMSS: 030405
NETWORK: XX
STATION_CODE: LAV
LOCATION:
SAMPLING_INTERVAL_S: 0.005000
NDATA: 3
STREAM: HNE
UNITS: cm/s^2
PGA_CM/S^2: -196.133
DATA_TYPE: ACCELERATION
USER5:
0.000000
98.0665
-196.133
"""


def lay(folder, **texts):
    for name, text in texts.items():
        (folder / name.replace("_dot_", ".")).write_text(text, newline="")
    return folder


def test_the_real_files_make_ten_pairs(shared_data):
    records = {each.name: each for each in read_records(shared_data / "accelerograms")}
    assert len(records) == 10
    # Manjil's second component is the shorter.
    assert records["RSN1633"].acceleration_g.shape == (2, 2676)
    assert not records["RSN1633"].acceleration_g[1, 2300:].any()
    assert (records["RSN1633"].step_s, records["RSN763"].step_s) == (0.02, 0.005)
    peaks_g = np.abs(records["TK.4612.HN.20230206.102449"].acceleration_g).max(axis=1)
    assert peaks_g * 980.665 == approx([520.013, 630.534], rel=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        PEER,
        "\ufeff\n" + PEER.replace("\n", " \r\n\r\n") + "\x1a",
        PEER.replace(" -", "-"),
        PEER.rstrip(),
        PEER.replace("NPTS=      6, DT=   0.0100 SEC", "6  .01000  NPTS, DT"),
    ],
)
def test_peer_as_it_is_saved(tmp_path, text):
    found = read_component(lay(tmp_path, a=text) / "a")
    assert (found.step_s, found.acceleration_g.tolist()) == (0.01, VALUES)


def test_pairs_follow_the_headers_and_leave_out_the_rest(tmp_path):
    lay(
        tmp_path,
        a_dot_ASC=ESM.replace("HNE", "HNN").replace("98.0665", "0"),
        b_dot_asc=ESM,
        c_dot_ASC=ESM.replace("HNE", "HNZ"),
        d_dot_ASC=ESM.replace("ACCELERATION", "ACCELERATION RESPONSE SPECTRUM"),
        e_dot_AT2=PEER,
        f_dot_AT2=at2_text(VALUES, "180"),
        g_dot_AT2=at2_text(VALUES, "UP"),
        notes_dot_txt="Not a record",
    )
    esm, peer = read_records(tmp_path)
    assert (esm.name, peer.files) == ("XX.LAV.HN.20030102.030405", ("e.AT2", "f.AT2"))
    assert esm.acceleration_g == approx(np.array([[0, 0.1, -0.2], [0, 0, -0.2]]))
    assert read_records([tmp_path / "f.AT2", tmp_path / "e.AT2"])[0].files == peer.files


def test_a_zip_as_it_is_downloaded(tmp_path):
    members = {
        "_SearchResults.csv": "Not a record",
        "set/RSN7_A.AT2": PEER,
        "set\\RSN7_B.AT2.gz": gzip.compress(at2_text(VALUES[::-1], "180").encode()),
        "set/RSN7_UP.AT2": at2_text(VALUES, "UP"),
        "__MACOSX/set/._RSN7_A.AT2": "\0",
    }
    (path := tmp_path / "a.zip").write_bytes(zip_of(members))
    (record,) = read_records(path)
    assert (record.name, record.files) == ("RSN7", ("RSN7_A.AT2", "RSN7_B.AT2.gz"))
    assert record.acceleration_g.tolist() == [VALUES, VALUES[::-1]]
    path.write_bytes(zip_of(members | {"set/RSN7_A.AT2": PEER.replace("OF G", "OF GAL")}))
    with pytest.raises(InputError, match=r"a\.zip/set/RSN7_A\.AT2, row 3"):
        read_records(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PEER.replace("-2.5000000E-01", "nan"), "a, row 5: “nan” is not an acceleration"),
        (PEER.replace("-2.5000000E-01", "-245.2"), "a, row 5: “-245.2” is not an acceleration"),
        (PEER[:-16], "announces 6 values, but there are 5"),
        (PEER[:-5], "a, row 6: the last value seems cut short"),
        (PEER[:-2], "a, row 6: the last value seems cut short"),
        (PEER.replace("OF G", "OF GAL"), "a, row 3, UNITS OF G"),
        (PEER.replace("0.0100", "0,0100"), "a, row 4, NPTS, DT"),
        (PEER.replace("0.0100", "10"), "a, row 4: the time step"),
        (at2_text([0.0] * 6), "no motion"),
        (ESM.replace("cm/s^2", "counts"), "a, row 10, UNITS"),
        (ESM.replace("cm/s^2", "m/s^2").replace("\n98.0665\n-196.133", "\n1\n3"), "row 11: .*peak"),
        (ESM.replace("98.0665", "98,0665"), "a, row 15: “98,0665”"),
        (ESM.replace("NDATA: 3\n", ""), "a, NDATA: missing"),
        ("time,g\n0,0.1\n", "a: no accelerogram"),
    ],
)
def test_a_bad_file_is_named_with_its_row(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_component(lay(tmp_path, a=text) / "a")


@pytest.mark.parametrize(
    "second", [PEER, at2_text(VALUES, "180", step_s=0.02), at2_text(VALUES, "180", station="Other")]
)
def test_components_that_are_no_pair_are_refused(tmp_path, second):
    with pytest.raises(InputError, match=r"a\.AT2.*exactly two horizontal components"):
        read_records(lay(tmp_path, a_dot_AT2=PEER, b_dot_AT2=second))
