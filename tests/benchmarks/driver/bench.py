"""The program under test, and what the command line chose to measure."""

import json
import tempfile
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .process import HERE, Cost, measure, say

Record = dict[str, Any]


@dataclass(frozen=True)
class Study:
    cost: Cost
    runs: list[Record]  # as in summary.json

    @property
    def run(self) -> Record:
        (only,) = self.runs
        return only

    @property
    def seconds_after_start(self) -> float:
        return float(self.run["seconds"]["total"])


@dataclass(frozen=True)
class Bench:
    program: Path
    rounds: int
    case_names: Sequence[str]  # empty for all
    rank_counts: Sequence[int]  # empty for each part's own
    largest: float

    def cases(self, pattern: str) -> list[Path]:
        return [case for case in sorted(HERE.glob(pattern))
                if not self.case_names or case.stem in self.case_names]

    def solve(self, case: Path, *settings: str, ranks: int = 1,
              statuses: Collection[int] = (0,)) -> Study:
        say(", ".join([case.stem, *settings, on_ranks(ranks)]))
        options = [word for setting in settings for word in ("--set", setting)]
        with tempfile.TemporaryDirectory() as folder:
            cost, _ = measure([self.program, "run", case, "--output", folder, *options],
                              ranks, statuses)
            return Study(cost, json.loads(Path(folder, "summary.json").read_bytes())["runs"])


def on_ranks(ranks: int) -> str:
    return "1 rank" if ranks == 1 else f"{ranks} ranks"
