import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "campata", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("campata")
# As the command line sets it.
gc.set_threshold(50_000)


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """The slowest files first, and each file whole, so that the workers finish together."""
    items.sort(key=lambda item: (item.path.parent.name != "program", item.path))


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real public files, which lies beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("../shared/data is absent")
    return folder


@pytest.fixture(scope="session")
def earthquakes(shared_data):
    return shared_data / "earthquakes"
