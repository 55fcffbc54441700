"""Hard problems with the default solver: whether it converges, and without a fallback."""

from .bench import Bench, on_ranks
from .markdown import row, table
from .process import Failure

FALLBACK_WARNING = "A sturdier one took over."
NUMERICS_FAILED = 3


def sturdy(bench: Bench) -> None:
    cases = bench.cases("sturdy/*.prm")
    if not cases:
        return
    failures = []
    for ranks in bench.rank_counts or (1,):
        table(f"Hard problems on {on_ranks(ranks)}", "Case", "Swept values", "Unknowns", "Solver",
              "Iterations", "Seconds", "Fallback")
        for case in cases:
            try:
                study = bench.solve(case, ranks=ranks, statuses=(0, NUMERICS_FAILED))
            except Failure as failure:
                failures.append(str(failure))
                continue
            for run in study.runs:
                solver = run["solver"]
                iterations = solver["iterations"]
                if run["status"] != "ok":
                    iterations = f"{iterations}, {run['status']}"
                    failures.append(f"{case.stem}: {run['message']}")
                row(case.stem, ", ".join(f"`{value}`" for value in run["parameters"].values()),
                    f"{run['dofs']:,}",
                    f"{solver['type']}, {solver['preconditioner']}, {solver['operator']}",
                    iterations, f"{run['seconds']['total']:.1f}",
                    "yes" if any(FALLBACK_WARNING in text for text in run["warnings"]) else "no")
    if failures:
        raise Failure("\n".join(failures))
