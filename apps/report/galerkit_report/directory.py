"""Writes into an output directory, touching only the files that galerkit lists as its own."""

import fcntl
import os
from pathlib import Path, PurePosixPath

from .errors import InputError

LIST_NAME = ".galerkit-files"
LIST_HEADER = "galerkit files 1"
FIGURES = "figures"


def keep_runs_away(directory: Path) -> None:
    """Holds the directory's lock until this process ends, so that no new study moves in.

    If a run has the lock, the report is of that run's study, and needs none.
    """
    try:
        descriptor = os.open(directory / LIST_NAME, os.O_RDWR | os.O_NOFOLLOW)
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return


class OutputDirectory:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._list = path / LIST_NAME
        self._written: set[str] = set()
        try:
            path.mkdir(parents=True, exist_ok=True)
            lines = self._read_list() if self._list.exists() else []
            if lines and lines[0] != LIST_HEADER:
                raise InputError(f"{self._list} does not start with '{LIST_HEADER}'; "
                                 "use a newer galerkit, or choose a directory with --output")
            self._append([] if lines else [LIST_HEADER])
        except OSError as error:
            raise InputError(f"cannot write to {path}: {error.strerror}; "
                             "choose a directory with --output") from None
        self._listed = set(lines[1:])

    def is_foreign(self, name: str) -> bool:
        return name not in self._listed and os.path.lexists(self.path / name)

    def write(self, name: str, content: bytes) -> bool:
        """Returns false, and leaves it alone, if somebody else's file has that name."""
        if self.is_foreign(name):
            return False
        if name not in self._listed:
            self._append([name])
            self._listed.add(name)
        target = self.path / name
        target.parent.mkdir(exist_ok=True)
        # Writing in place would also change what a link points to.
        target.unlink(missing_ok=True)
        target.write_bytes(content)
        self._written.add(name)
        return True

    def remove_stale_figures(self) -> None:
        stale = {name for name in self._listed - self._written
                 if PurePosixPath(name).parent.parts == (FIGURES,)
                 and not (self.path / name).is_dir()}
        if not stale:
            return
        for name in stale:
            (self.path / name).unlink(missing_ok=True)
        # A name left on the list would claim a file that the user later saves under it.
        self._listed -= stale
        kept = "".join(f"{line}\n" for line in self._read_list() if line not in stale)
        with self._list.open("r+b") as file:
            file.write(os.fsencode(kept))
            file.truncate()

    def _read_list(self) -> list[str]:
        return [os.fsdecode(line) for line in self._list.read_bytes().splitlines()]

    def _append(self, lines: list[str]) -> None:
        with self._list.open("a+b") as file:
            file.seek(max(file.tell() - 1, 0))
            if file.read(1) not in (b"", b"\n"):
                file.write(b"\n")
            file.write(os.fsencode("".join(f"{line}\n" for line in lines)))
