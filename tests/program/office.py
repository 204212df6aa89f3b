"""A workspace with its own database, and the real command line and server on it."""

import json
import os
import re
import subprocess
import sys
import time
import urllib.request
import uuid
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

from tests.program.forked import run_module

CAMPATA = str(Path(sys.executable).with_name("campata"))


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)
    return found


class Office:
    """On PostgreSQL if DATABASE_URL names a server, unless `sqlite`."""

    def __init__(self, folder, *, sqlite=False):
        self.folder, self.address, self.token = folder, None, None
        self.environment = os.environ | {"CAMPATA_WORKSPACE": str(folder / "workspace")}
        server = self.environment.pop("DATABASE_URL", None)
        if server and not sqlite:
            name = f"test_{uuid.uuid4().hex}"
            with psycopg.connect(server, autocommit=True) as connection:
                connection.execute(f"CREATE DATABASE {name}")
            self.environment["DATABASE_URL"] = urlsplit(server)._replace(path=f"/{name}").geturl()

    def start(self, *arguments, **options):
        command = [CAMPATA, *map(str, arguments)]
        return subprocess.Popen(
            command, env=self.environment, cwd=self.folder, text=True, **options
        )

    def python(self, module, *arguments, stdin=""):
        return run_module(module, arguments, self.environment, self.folder, stdin)

    def run(self, *arguments, code=0, stdin=""):
        """Standard output, or standard error if the command is to fail."""
        process = self.python("campata", *arguments, stdin=stdin)
        assert process.returncode == code, process.stderr
        assert "Traceback" not in process.stderr
        return process.stderr if code else process.stdout

    def json(self, *arguments):
        return json.loads(self.run(*arguments, "--json"))

    def demo(self, bridges):
        self.password = re.search(
            r"Password: (\S+)", self.run("demo", "--no-serve", "--bridges", bridges)
        )[1]
        self.token = self.run("user", "token", "demo").strip()
        return self

    def province(self, bridges):
        """The demo's data and its token, with none of its studies."""
        self.python("tests.program.province", bridges).check_returncode()
        self.token = self.run("user", "token", "demo").strip()
        return self

    @contextmanager
    def serving(self, processes=1):
        """With None, as many processes as the server chooses."""
        count = ("--processes", processes) if processes else ()
        with self.start("serve", "--port", 0, *count, stdout=subprocess.PIPE) as server:
            try:
                line = next(line for line in server.stdout if "Serving" in line)
                self.address = re.search(r"http://127\.0\.0\.1:\d+", line)[0]
                yield server
            finally:
                server.terminate()

    def rest(self, path, body=None, method=None):
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(
            f"{self.address}/api/v1{path}", data, headers, method=method
        )
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
            return json.load(response)
