"""galerkit against DOLFINx: whole processes, taken in turn, that must give the same answers."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

from .bench import Bench, Record, on_ranks
from .markdown import row, table
from .prepare import peer_command
from .process import Cost, Failure, measure, median_cost

# The peer's name for a result, its place in our record, and their relative tolerance.
AGREEMENTS = [("dofs", ["dofs"], 0.0),
              ("l2_error", ["errors", "u", "L2"], 0.01),
              ("pressure_l2_error", ["errors", "p", "L2"], 0.01),
              ("integral", ["integral", "u"], 2e-6)]


@dataclass(frozen=True)
class Result:
    unknowns: int
    ours: Cost
    peer: Cost
    lead: float  # the median over the pairs, which cancels a slow drift in the machine's speed
    seconds_after_start: float


def require_agreement(case: Path, ours: Record, peer: Record) -> None:
    for name, (*sections, key), tolerance in AGREEMENTS:
        if name not in peer:
            continue
        record = ours
        for section in sections:
            record = record[section]
        if not math.isclose(record[key], peer[name], rel_tol=tolerance):
            raise Failure(f"{case.stem}: {name} is {record[key]}, but {peer[name]} in DOLFINx")


def race_case(bench: Bench, peer: Sequence[str | Path], case: Path, ranks: int) -> Result:
    measure([*peer, case.stem, "--cells", "4"], ranks)  # the peer compiles and caches its forms
    studies, peer_costs = [], []
    for _ in range(bench.rounds):
        study = bench.solve(case, ranks=ranks)
        cost, output = measure([*peer, case.stem], ranks)
        require_agreement(case, study.run, json.loads(output.splitlines()[-1]))
        studies.append(study)
        peer_costs.append(cost)
    return Result(studies[0].run["dofs"],
                  median_cost(study.cost for study in studies), median_cost(peer_costs),
                  median(c.seconds / s.cost.seconds for s, c in zip(studies, peer_costs)),
                  median(study.seconds_after_start for study in studies))


def race_on(bench: Bench, cases: Sequence[Path], ranks: int) -> list[Result]:
    peer = peer_command()
    table(f"Against DOLFINx on {on_ranks(ranks)}: median of {bench.rounds}, memory of the "
          "largest process", "Case", "Unknowns", "galerkit, s", "DOLFINx, s", "Times as fast",
          "galerkit, MB", "DOLFINx, MB")
    results = []
    for case in cases:
        result = race_case(bench, peer, case, ranks)
        row(case.stem, f"{result.unknowns:,}", f"{result.ours.seconds:.2f}",
            f"{result.peer.seconds:.2f}", f"{result.lead:.2f}", f"{result.ours.megabytes:.0f}",
            f"{result.peer.megabytes:.0f}")
        results.append(result)
    row("geometric mean", "", "", "", f"{geometric_mean(r.lead for r in results):.2f}", "", "")
    return results


def race(bench: Bench) -> None:
    cases = bench.cases("speed/*.prm")
    if not cases:
        return
    results = {ranks: race_on(bench, cases, ranks) for ranks in bench.rank_counts or (1, 2)}
    alone = results.pop(1, None)
    if alone is None:
        return
    for ranks, together in results.items():
        table(f"Speed-up on {ranks} ranks, without start-up", "Case", "1 rank, s",
              f"{ranks} ranks, s", "Speed-up")
        for case, one, many in zip(cases, alone, together):
            before, after = one.seconds_after_start, many.seconds_after_start
            row(case.stem, f"{before:.2f}", f"{after:.2f}", f"{before / after:.2f}")
