"""Starts a scenario when an earthquake's files arrive in a folder, or are revised."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from campata.app.earthquake.models import WATCHER, Kind, store
from campata.app.runs import queue
from campata.app.runs.models import ACTIVE, Run, State
from campata.app.runs.names import StudyName
from campata.core.errors import InputError
from campata.core.limits import FILE_BYTES
from campata.formats.earthquakes.event import event_files
from campata.formats.files import read_bytes

_DEEPEST = 4
# Each file's name, size and time of change.
Look = tuple[tuple[str, int, int], ...]


class Watcher:
    """Each folder that holds files is one earthquake, named by its path."""

    def __init__(self, root: Path, choices: Mapping[str, Any]) -> None:
        if not root.is_dir():
            raise InputError(f"{root} is not a folder")
        self._root, self._choices = root.resolve(), choices
        self._seen: dict[Path, Look] = {}
        self._handled: dict[Path, Look] = {}

    def poll(self, *, settle: bool = True) -> Iterator[tuple[str, Run | InputError]]:
        """With `settle`, files must be as at the last poll, so that none is read half written."""
        before, self._seen = self._seen, dict(self._looks())
        # The newest first: it is the one that people are waiting for.
        for folder, look in sorted(self._seen.items(), key=lambda e: -max(f[2] for f in e[1])):
            if look == self._handled.get(folder) or (settle and look != before.get(folder)):
                continue
            name = folder.relative_to(self._root.parent).as_posix()
            try:
                if run := self._run(name, folder, look):
                    yield name, run
            except InputError as error:
                yield name, error
            self._handled[folder] = look

    def _run(self, name: str, folder: Path, look: Look) -> Run | None:
        contents = {each: _content(folder / each) for each, _size, _time in look}
        source = store(Kind.EVENT, name, contents, WATCHER, strict=False)
        queue.fail_abandoned()
        earlier = Run.objects.filter(study=StudyName.EARTHQUAKE, spec__source=source.pk)
        if earlier.filter(state__in=(*ACTIVE, State.DONE, State.CANCELLED)).exists():
            return None
        return queue.run_now(StudyName.EARTHQUAKE, {**self._choices, "source": source.pk}, WATCHER)

    def _looks(self) -> Iterator[tuple[Path, Look]]:
        for place, below, _names in os.walk(self._root):
            folder = Path(place)
            is_deepest = len(folder.relative_to(self._root).parts) >= _DEEPEST
            below[:] = [each for each in below if not (is_deepest or each.startswith("."))]
            try:
                facts = {each.name: each.stat() for each in event_files(folder)}
            except OSError:
                continue
            if facts:
                yield (
                    folder,
                    tuple((n, each.st_size, each.st_mtime_ns) for n, each in facts.items()),
                )


def _content(path: Path) -> bytes:
    """As it is, even if empty or damaged: the readers note that, and go on with the other files."""
    try:
        if path.stat().st_size <= FILE_BYTES:
            return path.read_bytes()
    except OSError:
        pass
    return read_bytes(path)
