import pytest

from campata.core.errors import InputError
from campata.formats.flows import read_flows, with_flows
from campata.formats.loads import with_influences
from tests.formats.packed import workbook


def test_a_case_settles_the_doubts_of_its_series(tmp_path):
    (tmp_path / "q.csv").write_text("data;portata\n01/02/2020;1.250\n03/04/2021;980\n")

    def flood(**keys):
        return with_flows({"flood": {"series": "q.csv", **keys}}, tmp_path)["flood"]

    with pytest.raises(
        InputError, match=r"q\.csv, row 2, portata: .*next to series: decimal ="
    ) as e:
        flood()
    assert "next to series: date_order =" in str(e.value)
    assert "--" not in str(e.value)
    assert flood(decimal=",", date_order="dmy") == {
        "maxima_m3_s": [1250, 980],
        "incomplete_years": [],
    }
    assert flood(decimal=".", date_order="dmy")["maxima_m3_s"] == [1.25, 980]
    with pytest.raises(InputError, match="series, decimal: "):
        flood(decimal="comma")


def test_a_case_settles_the_doubts_of_an_influence_line(tmp_path):
    (tmp_path / "line.csv").write_text("x_m;value\n0;0\n1.250;1\n9;0\n")
    case = {"effects": [{"influence": "line.csv", "decimal": "."}]}
    (effect,) = with_influences(case, tmp_path)["effects"]
    assert (list(effect), list(effect["influence"]["x_m"])) == (["influence"], [0, 1.25, 9])


def test_a_row_of_units_is_passed_over_only_if_they_are_the_right_ones(tmp_path):
    (path := tmp_path / "q.csv").write_text("anno;portata\n;[m³/s]\n1990;120\n", "utf-8")
    assert read_flows(path)["maxima_m3_s"] == [120]
    path.write_text("anno;portata\n;l/s\n1990;120\n")
    with pytest.raises(InputError, match="row 2, portata: “l/s” is not a number"):
        read_flows(path)


def test_a_sheet_of_notes_is_not_taken_for_the_series(tmp_path):
    sheets = {"note": [["Arno"], ["Data", "13/05/2024"]], "q": [["anno", "portata"], [1990, 120]]}
    (path := tmp_path / "q.xlsx").write_bytes(workbook(**sheets))
    assert read_flows(path)["maxima_m3_s"] == [120]
