"""What each release stored and offered, which every later version must keep."""

import json
import tarfile
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
ARCHIVE = "stored.tar.xz"


def unpack(release, folder):
    """Its workspace, and the backup of it."""
    with tarfile.open(release / ARCHIVE) as archive:
        archive.extractall(folder, filter="data")


def ask(module, office, *arguments):
    """The JSON that a module here prints. Django is set up once in a process, so it has its own."""
    process = office.python(f"{__name__}.{module}", *arguments)
    assert process.returncode == 0, process.stderr
    return json.loads(process.stdout)
