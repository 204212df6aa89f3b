"""What the commands import before they look at their arguments or their environment.

Polars starts threads as it loads, which a fork would lose, so only the floors below it are here.
"""

import gc
import importlib
import pkgutil

from numba.core.registry import cpu_target

LIBRARIES = """campata.cli django.contrib.auth.hashers django.core.management django.db.migrations
    django.forms django.shortcuts filelock openpyxl pyproj rich.table scipy.stats xlsxwriter"""
FLOORS = "earthquake inventory lifecycle network permits reliability scour structures traffic"

for name in LIBRARIES.split():
    importlib.import_module(name)
for floor in FLOORS.split():
    package = importlib.import_module(f"campata.{floor}")
    for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
        importlib.import_module(module.name)
cpu_target.target_context.refresh()
gc.freeze()
