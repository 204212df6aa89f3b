"""Twenty users on a server with 10,000 bridges, all on this computer.

Each opens pages at random, and one action in ten adds 1 to the traffic of one of three bridges,
so that writes collide. The peer is the sign-in page, which does almost nothing.
"""

import http.cookiejar
import random
import re
import statistics
import tempfile
import time
import urllib.error
import urllib.parse
import urllib.request
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.measure import timed
from tests.program.office import Office

BRIDGES, USERS, SECONDS = 10_000, 20, 60
PAUSE_S = (0.5, 1.5)
PEER = "/login/"
PAGES = (
    *("/", "/map.json", "/ranking/?sort=-condition&page={page}", "/bridges/?q=rio&page={page}"),
    *(
        "/bridges/{id}/",
        "/bridges/{id}/scenarios/",
        "/bridges/{id}/seismic/",
        "/calendar/",
        "/inspections/",
        PEER,
    ),
)
EDITED = ("AS0001", "AS0002", "AS0003")


def run():
    with tempfile.TemporaryDirectory() as folder:
        office = Office(Path(folder)).demo(BRIDGES)
        with office.serving(processes=None):
            browsers = [_signed_in(office) for _ in range(USERS)]
            yield from _trial(office, browsers, PAUSE_S)
            yield from _trial(office, browsers, (0, 0))


def _trial(office, browsers, pause_s):
    before = _traffic(office)
    with ThreadPoolExecutor(USERS) as pool:
        logs = pool.map(lambda user: _browse(office, *user, pause_s), enumerate(browsers))
        entries = [entry for log in logs for entry in log]
    times_ms = defaultdict(list)
    for name, _status, seconds in entries:
        times_ms[name].append(1000 * seconds)
    p95 = {name: statistics.quantiles(each, n=20)[-1] for name, each in sorted(times_ms.items())}
    outcomes = Counter((name == "write", status) for name, status, _seconds in entries)
    errors = len(entries) - outcomes[False, 200] - outcomes[True, 200] - outcomes[True, 409]
    lost = outcomes[True, 200] - (_traffic(office) - before)
    pace = f"{pause_s[0]} to {pause_s[1]} s between actions" if pause_s[1] else "no pause at all"
    yield f"{USERS} users, {pace}: {len(entries) / SECONDS:.0f} actions a second", None
    for name, ms in p95.items():
        yield (
            f"  {name}: 95% within {ms:.0f} ms, {ms / p95[PEER]:.1f} times the peer",
            ms < 300 if pause_s[1] else None,
        )
    writes = f"{outcomes[True, 200]} writes, {outcomes[True, 409]} refused as conflicts"
    yield f"  {errors} errors; {writes}, {lost} lost", errors == lost == 0


def _signed_in(office):
    cookies = urllib.request.HTTPCookieProcessor(http.cookiejar.CookieJar())
    browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), cookies)
    url = office.address + PEER
    token = re.search(r'csrfmiddlewaretoken" value="(\w+)', browser.open(url).read().decode())[1]
    form = {"csrfmiddlewaretoken": token, "username": "demo", "password": office.password}
    assert browser.open(url, urllib.parse.urlencode(form).encode()).url == f"{office.address}/"
    browser.addheaders = [("Accept-Encoding", "gzip")]
    return browser


def _browse(office, number, browser, pause_s):
    rng, deadline, log = random.Random(f"{number} {pause_s}"), time.monotonic() + SECONDS, []

    def act(name):
        try:
            if name == "write":
                bridge = office.rest(path := f"/bridges/{rng.choice(EDITED)}")
                office.rest(
                    path,
                    {"version": bridge["version"], "daily_traffic": bridge["daily_traffic"] + 1},
                    "PATCH",
                )
            else:
                browser.open(
                    office.address
                    + name.format(id=rng.randint(1, BRIDGES), page=rng.randint(1, 50))
                ).read()
        except urllib.error.HTTPError as error:
            return error.code
        return 200

    while time.monotonic() < deadline:
        time.sleep(rng.uniform(*pause_s))
        name = rng.choice((*PAGES, "write"))
        log.append((name, *timed(act, name)))
    return log


def _traffic(office):
    return sum(office.rest(f"/bridges/{code}")["daily_traffic"] for code in EDITED)
