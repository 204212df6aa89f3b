"""What the commands import before they look at their arguments or their environment."""

import gc
import importlib
import pkgutil
import sys
from contextlib import suppress

from numba.core.registry import cpu_target

import campata

LIBRARIES = """django.contrib.auth.hashers django.core.management django.db.migrations django.forms
    django.shortcuts django.test filelock openpyxl pyproj rich.table scipy.stats xlsxwriter"""


def load(package):
    """All but the application, which reads its workspace as it loads."""
    for each in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
        if each.name not in ("campata.app", "campata.__main__"):
            with suppress(ImportError):
                module = importlib.import_module(each.name)
                if each.ispkg:
                    load(module)


# Polars starts threads as it loads, and a fork would lose them. What needs it loads later.
sys.modules["polars"] = None
for name in LIBRARIES.split():
    importlib.import_module(name)
load(campata)
del sys.modules["polars"]
cpu_target.target_context.refresh()
gc.freeze()
