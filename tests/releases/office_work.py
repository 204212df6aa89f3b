"""Stores what people enter and no study does, so that a release's workspace has every table."""

import io

from PIL import Image

from campata.app.workspace import open_workspace, workspace_path

OWN_CODE = {
    "provenance": "assumed",
    "lane_m": 3,
    "dynamic": "1962",
    "first_category": [{"q": 1}],
    "schemes": {"q": {"axles": [400, 400], "spacings_m": [2]}},
}


def work():
    from django.core.files.uploadedfile import SimpleUploadedFile as Upload
    from django.test import Client

    from campata.app.accounts.models import Token, named
    from campata.app.inspections.models import Inspection
    from campata.app.scour.models import FloodReading

    def client(name):
        token = Token.issue(named(name), "Fictional", name)
        own = Client(HTTP_HOST="localhost", headers={"Authorization": f"Bearer {token}"})
        own.force_login(named(name), "django.contrib.auth.backends.ModelBackend")
        return own

    def check(response):
        assert response.status_code < 400, response.text

    manager, json = client("demo"), {"content_type": "application/json"}
    bridge = {"bridge": FloodReading.objects.earliest("id").bridge.code}
    for path, body in {
        "works": {"date": "2020-05-04", "kind": "repair", "description": "Giunti più larghi"},
        "findings": {"passage": "emergency_only"},
        "flood/decisions": {"access": "no_heavy"},
        "network/matches": {"choice": "none"},
    }.items():
        check(manager.post(f"/api/v1/{path}", bridge | body, **json))
    check(manager.put("/api/v1/load-codes", {"codes": {"normale_1933": OWN_CODE}}, **json))
    report = {"title": "Collaudo", "file": Upload("collaudo.txt", b"Fictional")}
    check(manager.post("/api/v1/documents", bridge | report))
    preview = {"content": "inventory", "file": Upload("ponti.csv", b"code,name\nN1,Nuovo\n")}
    check(manager.post("/import/", preview))
    Image.new("L", (64, 48), 128).save(photo := io.BytesIO(), "JPEG")
    visit = Inspection.objects.filter(status="assigned").earliest("id")
    files = {"file": Upload("trave.jpg", photo.getvalue())}
    check(client("inspector").post(f"/api/v1/inspections/{visit.pk}/photos", files))


if __name__ == "__main__":
    open_workspace(workspace_path())
    work()
