"""Opens the workspace and each run's pages, and prints the size of the runs' tables."""

import json

from campata.app.workspace import open_workspace, workspace_path
from campata.formats.snapshot import read_dossiers


def visit():
    from django.test import Client

    from campata.app.accounts.models import User
    from campata.app.common import blobs
    from campata.app.imports.models import Upload
    from campata.app.inspections.models import Photo
    from campata.app.inventory.models import Bridge, Document
    from campata.app.runs.catalogue import STUDIES
    from campata.app.runs.models import Run
    from campata.app.runs.names import StudyName

    client = Client(HTTP_HOST="localhost")
    client.force_login(
        User.objects.get(username="demo"), "django.contrib.auth.backends.ModelBackend"
    )

    def get(url):
        response = client.get(url)
        assert response.status_code == 200, f"{url}: {response.status_code}"

    for bridge in Bridge.objects.all():
        get(bridge.get_absolute_url())
    for folder, model in {"photos": Photo, "documents": Document, "import": Upload}.items():
        for each in model.objects.all():
            get(f"/{folder}/{each.pk}/")
    for url in ("/works/", "/findings/", "/flood/", "/network/", "/codes/", "/history/"):
        get(url)
    runs = {}
    for run in Run.objects.order_by("id"):
        assert run.state == "done", run
        get(run.get_absolute_url())
        get(run.result_url)
        for name in run.tables:
            get(f"/runs/{run.pk}/{name}.csv")
        runs[f"{run.study} {run.pk}"] = {name: run.table(name).shape for name in sorted(run.tables)}
        # Repeating a run reads its spec and its dossiers again.
        STUDIES[StudyName(run.study)].spec.of(run.spec)
        read_dossiers(blobs.path_of(run.inputs))
    return runs


if __name__ == "__main__":
    open_workspace(workspace_path())
    print(json.dumps(visit()))
