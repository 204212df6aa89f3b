import pytest
from django.conf import settings

from campata.app.attached.models import Attachment
from campata.app.inventory.models import Bridge
from campata.app.runs import queue
from campata.app.runs.names import StudyName
from campata.app.traffic.models import WimSite
from campata.demo.traffic import generate_wim
from tests.app.conftest import finish


@pytest.fixture
def site(manager, upload):
    table = generate_wim(3, 800, lorry_share=0.5).with_row_index("plate", 7_700_000)
    manager.send(
        "/wim/upload/",
        uploads=upload("a.csv", table.write_csv()),
        name="<i>A3",
        most_weight_kn="700",
    )
    assert "&lt;i&gt;A3" in manager.text(finish().result_url)
    return WimSite.objects.get()


def test_the_upload_starts_with_no_device_named(manager):
    assert manager.form("/wim/upload/")["devices"] == ""


def test_an_upload_leaves_no_plate_and_a_bad_one_nothing(manager, site, upload):
    stored = [path.read_bytes() for path in settings.WORKSPACE.rglob("*") if path.is_file()]
    assert not any(b"7700001" in content for content in stored)
    assert (
        "b.csv: no row of column headings"
        in manager.send("/wim/upload/", uploads=upload("b.csv", "x")).text
    )
    assert WimSite.objects.count() == 1


def test_an_attached_traffic_load_changes_the_risk(manager, site, bridges):
    def risk():
        return queue.run_now(StudyName.RANKING, {}, "test").row("ranking", "B1")["collapse_risk"]

    def attach(**entries):
        manager.send("/traffic/new/", **{"wim": site.pk, "span_m": "20", "days": "100"} | entries)
        return manager.rest("post", "/attachments", {"run": finish().pk, "bridge": "B1"})

    before = risk()
    assert "100 days or more" in attach(days="5").text
    assert "longest span" in attach(span_m="40").text
    for change, cause in (({"width_m": 4}, "more lanes"), ({"continuous": True}, "continuous")):
        Bridge.objects.update(**change)
        assert cause in attach(vehicles_per_day="300").text
    Bridge.objects.update(width_m=10, continuous=False)
    assert attach(vehicles_per_day="300").status_code == 200
    light, ratio = risk(), Attachment.objects.get().values["ratios"][0]
    assert (light < before) == (ratio < 1)
    attach(vehicles_per_day="30000", compare="on", ei_knm2="2e6", mass_t_m="12")
    assert risk() > light
    page = manager.text(bridges[0].get_absolute_url())
    assert "times Load Model 1" in page
    assert "own traffic replaces" in page
    assert "Recorded against simulated" in manager.text("/traffic/")


def test_a_replay_on_a_deck_and_the_factors_from_their_forms(manager, site):
    deck = (
        '[deck]\nspans_m = [20]\ncarriageway_m = 7\nsharing = "courbon"\ngirders = 3\nspacing_m = 3'
    )
    manager.send("/replay/new/", wim=site.pk, case=deck)
    run = finish()
    manager.send(f"/replay/new/?like={run.pk}")
    assert finish().summary == run.summary
    sizes = {
        "resistance_mean": "100",
        "resistance_deviation": "10",
        "load_mean": "50",
        "load_deviation": "8",
    }
    manager.send("/factors/new/", results_mpa="10x30,8", **sizes)
    page = manager.text(finish().result_url)
    assert "20.0" in page
    assert "3.802" in page
