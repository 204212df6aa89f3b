"""`python -m MODULE` in a process of its own, forked from one that has done the slow imports.

The suite starts hundreds of commands, and each would spend two seconds on those imports.
"""

import multiprocessing
import os
import runpy
import sys
import tempfile
from pathlib import Path
from subprocess import CompletedProcess

_CONTEXT = multiprocessing.get_context("forkserver" if os.name == "posix" else "spawn")
_CONTEXT.set_forkserver_preload(["tests.program.preloaded"])
_STREAMS = ("stdin", "stdout", "stderr")


def run_module(module, arguments, environment, folder, stdin=""):
    arguments = [*map(str, arguments)]
    with tempfile.TemporaryDirectory() as scratch:
        streams = [Path(scratch, name) for name in _STREAMS]
        for path, text in zip(streams, (stdin, "", ""), strict=True):
            path.write_text(text)
        child = _CONTEXT.Process(
            target=_run, args=(module, arguments, environment, folder, streams)
        )
        child.start()
        child.join()
        return CompletedProcess(arguments, child.exitcode, *map(Path.read_text, streams[1:]))


def _run(module, arguments, environment, folder, streams):
    for descriptor, path in enumerate(streams):
        with path.open("r+") as stream:
            os.dup2(stream.fileno(), descriptor)
    sys.stdin = os.fdopen(0, closefd=False)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:0] = filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))
    os.chdir(folder)
    sys.argv = [module, *arguments]
    runpy.run_module(module, run_name="__main__", alter_sys=True)
