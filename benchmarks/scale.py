"""Each main job as a command, at its usual size and at ten times that."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

from campata.demo.earthquake import event_files, fault_files
from campata.demo.traffic import generate_wim
from campata.formats.cases import case_text
from tests.program.office import CAMPATA, Office
from tests.viaducts import burst, quick_case, write_pair

USUAL = 1000
# A child inherits its parent's peak memory, so the parent must be small.
_METER = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], capture_output=True, check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)"""


def run():
    _measure(50)  # Compiles the kernels.
    usual, large = _measure(USUAL), _measure(10 * USUAL)
    for job, (seconds, gb) in usual.items():
        more_s, more_gb = large[job]
        text = f"{job}: {seconds:.1f} and {more_s:.1f} CPU s, {gb:.2f} and {more_gb:.2f} GB"
        yield text, more_s < 12 * seconds and more_gb < 10 * gb


def _measure(size):
    with tempfile.TemporaryDirectory() as folder:
        office = Office(Path(folder), sqlite=True).province(size)
        (office.folder / "event").mkdir()
        for name, content in event_files().items():
            (office.folder / "event" / name).write_bytes(content)
        generate_wim(max(size // 100, 2), 3000).write_csv(office.folder / "wim.csv")
        (office.folder / "faults.geojson").write_bytes(*fault_files().values())
        _write_viaduct(office.folder, max(size // 200, 2))
        _write_flows(office.folder, max(size // 25, 10))
        office.run("export", "inventory", "bridges.csv")
        jobs = {
            "export inspections": "visits.csv",
            "import inventory": "bridges.csv --workspace other",
            "import inspections": "visits.csv --workspace other",
            "rank": "",
            "programme": f"--budget {4000 * size} --years 10",
            "seismic risk": "",
            "earthquake scenario": "--rupture event",
            "earthquake lifetime": "--faults faults.geojson",
            "network access": "",
            "network assign": "",
            "permit screen": "",
            "import wim": "wim.csv",
            "traffic simulate": f"--wim wim.csv --span-m 40 --days {size}",
            "calibrate": "",
            "robustness": "--samples 20",
            "seismic stripes": "viaduct.toml --records records --out stripes",
            "scour flood": "flows.csv",
            "backup": "backup.zip",
        }
        return {job: _cost(office, f"{job} {more}".split()) for job, more in jobs.items()}


def _write_viaduct(folder, records):
    """Two stripes of so many records."""
    options = {"records_per_stripe": records, "step_s": 0.01}
    (folder / "viaduct.toml").write_text(case_text(quick_case(analysis=options)))
    for seed in range(records):
        write_pair(folder / "records", burst(seed, seconds=10))


def _write_flows(folder, years):
    days = np.arange("1600-01-01", f"{1600 + years}-01-01", dtype="datetime64[D]")
    flows = np.random.default_rng(1).lognormal(4, 0.6, len(days)).round(1)
    pl.DataFrame({"date": days, "discharge": flows}).write_csv(folder / "flows.csv")


def _cost(office, words):
    """CPU seconds and peak GB, which other work on the machine hardly changes."""
    command = [sys.executable, "-c", _METER, CAMPATA, *words]
    printed = subprocess.check_output(command, env=office.environment, cwd=office.folder)
    seconds, peak = map(float, printed.split())
    return seconds, peak / (1e9 if sys.platform == "darwin" else 1e6)
