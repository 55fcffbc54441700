"""Reads summary.json."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

from .errors import InputError

NEWEST_FORMAT = 1


@dataclass(eq=False)
class Record:
    """A JSON value. What is absent, null or of another type reads as empty."""

    content: Any

    def get(self, *path: str) -> Any:
        value = self.content
        for key in path:
            value = value.get(key) if isinstance(value, dict) else None
        return value

    def number(self, *path: str) -> Optional[float]:
        return as_number(self.get(*path))

    def text(self, *path: str) -> str:
        value = self.get(*path)
        return "" if value is None else str(value)

    def entries(self, *path: str) -> list[Any]:
        value = self.get(*path)
        return value if isinstance(value, list) else []

    def names(self, *path: str) -> list[str]:
        value = self.get(*path)
        return list(value) if isinstance(value, dict) else []


@dataclass(eq=False)
class Run(Record):
    directory: Path
    index: int
    study_name: str  # Empty unless studies are compared.
    slug: str  # Sets this run's figure files apart.

    @property
    def failed(self) -> bool:
        return self.text("status") != "ok"

    @property
    def dofs(self) -> float:
        return self.number("dofs") or 0

    @property
    def reference(self) -> str:
        """The run's number as in its file names, with its study in a comparison."""
        return f"{self.study_name} {self.index:03d}".strip()

    def file(self, kind: str) -> Optional[Path]:
        name = self.text("files", kind)
        return self.directory / name if name else None


@dataclass(eq=False)
class Study(Record):
    directory: Path
    name: str
    runs: list[Run]

    @property
    def title(self) -> str:
        return self.text("title").strip() or self.name


def as_number(value: Any) -> Optional[float]:
    is_finite = type(value) in (int, float) and abs(value) <= sys.float_info.max
    return float(value) if is_finite else None


def load_studies(directories: list[Path]) -> list[Study]:
    names = [directory.resolve().name for directory in directories]
    if len(set(names)) < len(names):
        names = [str(directory) for directory in directories]
    compared = len(directories) > 1
    studies = []
    for position, (directory, name) in enumerate(zip(directories, names), start=1):
        summary = _read_summary(directory)
        prefix = f"{position}-" if compared else ""
        runs = [Run(content, directory, index, name if compared else "", f"{prefix}{index:03d}")
                for index, content in enumerate(summary["runs"])]
        studies.append(Study(summary, directory, name, runs))
    return studies


def _read_summary(directory: Path) -> dict[str, Any]:
    path = directory / "summary.json"
    try:
        summary = json.loads(path.read_text(encoding="utf-8-sig", errors="replace"))
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path} does not exist; name the output directory of a run") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON ({error}); run the study again") from None
    version = Record(summary).number("format")
    if version is not None and version > NEWEST_FORMAT:
        raise InputError(f"{path} has format {version:g}, and this galerkit reads format "
                         f"{NEWEST_FORMAT}; use a newer galerkit")
    runs = Record(summary).get("runs")
    if not version or not isinstance(runs, list) or not all(isinstance(r, dict) for r in runs):
        raise InputError(f"{path} is not a galerkit summary: it needs a format and a list of runs")
    return dict(summary)
