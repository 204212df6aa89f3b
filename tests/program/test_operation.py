"""Backups, killed workers and the reverse proxy."""

import http.client
import json
import os
import signal
import zipfile
from pathlib import Path

import pytest

from campata import __version__
from tests.program.office import wait_for
from tests.releases import FOLDER, unpack

LISTS = ("/bridges", "/inspections", "/ranking", "/history", "/calendar", "/works")


def content(backup):
    """Tables as parsed rows, since databases may spell one number differently."""
    with zipfile.ZipFile(backup) as archive:
        return {
            name: [*map(json.loads, data.splitlines())] if name.endswith(".jsonl") else data
            for name in archive.namelist()
            for data in [archive.read(name)]
        }


@pytest.fixture(scope="module")
def backed_up(new_office):
    """The release's workspace, which has a row in every table."""
    office = new_office()
    unpack(FOLDER / __version__, released := new_office().folder)
    office.run("restore", released / "backup.zip")
    office.token = office.run("user", "token", "demo").strip()
    with office.serving():
        office.rest(
            "/works",
            {"bridge": "AS0001", "date": "2025-01-01", "kind": "rebuild", "description": "è\n"},
        )
        office.answers = {path: office.rest(path) for path in LISTS}
        office.run("backup", "b.zip")
    return office


@pytest.mark.parametrize("sqlite", [False, True], ids=["same database", "onto SQLite"])
def test_a_restored_backup_equals_the_original(backed_up, new_office, sqlite):
    restored = new_office(sqlite=sqlite)
    assert restored.json("restore", backed_up.folder / "b.zip")["files"] >= 2
    restored.run("backup", "b.zip")
    assert content(restored.folder / "b.zip") == content(backed_up.folder / "b.zip")
    restored.token = backed_up.token
    with restored.serving():
        assert {path: restored.rest(path) for path in LISTS} == backed_up.answers
        assert restored.rest("/bridges", {"code": "New"})["version"] == 1


def test_restore_refuses_a_used_workspace_and_a_damaged_backup(backed_up, office):
    assert "has data" in backed_up.run("restore", "b.zip", code=2)
    with (
        zipfile.ZipFile(backed_up.folder / "b.zip") as whole,
        zipfile.ZipFile(office.folder / "cut.zip", "w") as cut,
    ):
        for name in whole.namelist():
            cut.writestr(
                name, b"" if "inspections.photo" in name or "runs.run" in name else whole.read(name)
            )
    assert "not a whole Campata backup" in office.run("restore", "cut.zip", code=2)
    office.run("restore", backed_up.folder / "b.zip")


def workers_of(server):
    tasks = Path(f"/proc/{server.pid}/task").glob("*/children")
    children = [pid for task in tasks for pid in task.read_text().split()]
    return [
        int(pid) for pid in children if "\0worker\0" in Path(f"/proc/{pid}/cmdline").read_text()
    ]


@pytest.mark.skipif(not Path("/proc").is_dir(), reason="finds the worker through /proc")
def test_a_killed_worker_leaves_no_half_result_and_is_replaced(office):
    office.province(1500)
    with office.serving(processes=2) as server:
        url = f"/runs/{office.rest('/runs/ranking', {})['id']}"
        wait_for(lambda: office.rest(url)["state"] == "running")
        os.kill(workers_of(server)[0], signal.SIGKILL)
        run = wait_for(lambda: (run := office.rest(url))["state"] != "running" and run)
        assert (run["state"], run["tables"], run["summary"]) == ("failed", [], {})
        assert "worker stopped" in run["cause"]
        url = f"/runs/{office.rest('/runs/ranking', {})['id']}"
        wait_for(lambda: office.rest(url)["state"] == "done")
        (worker,) = workers_of(server)
        server.kill()
    state = Path(f"/proc/{worker}/stat")
    wait_for(lambda: not state.exists() or ") Z " in state.read_text())


def test_behind_https_cookies_are_secure_and_other_hosts_are_refused(office):
    office.environment["CAMPATA_URL"] = "https://bridges.example"
    with office.serving():

        def get(host):
            connection = http.client.HTTPConnection(office.address.removeprefix("http://"))
            connection.request(
                "GET", "/login/", headers={"Host": host, "X-Forwarded-Proto": "https"}
            )
            return connection.getresponse()

        response = get("bridges.example")
        assert "Secure" in response.headers["Set-Cookie"]
        assert "max-age" in response.headers["Strict-Transport-Security"]
        assert get("elsewhere.example").status == 400


def test_each_workspace_has_its_own_secret(backed_up, office):
    office.run("user", "add", "anna")
    secrets = [each.folder / "workspace" / "secret.key" for each in (backed_up, office)]
    assert secrets[0].read_text() != secrets[1].read_text()
    assert secrets[1].stat().st_mode & 0o077 == 0
