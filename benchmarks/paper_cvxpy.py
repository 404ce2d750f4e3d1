"""OPT-SS*, the paper's programme, as a user would write it in CVXPY. For cvxpy.ts.

Usage: python paper_cvxpy.py RECORDED.json SETTINGS. The first is what `bandshare record` wrote for a scenario with
one logarithmic curve, and the second is a JSON object of Clarabel's settings.
"""

import contextlib
import json
import sys
import time
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse as sparse


def sums_by(groups: np.ndarray, count: int) -> sparse.csr_array:
    """The matrix that adds up the packets of each group."""
    return sparse.csr_array((np.ones(len(groups)), (groups, np.arange(len(groups)))), shape=(count, len(groups)))


def programme(scenario: dict[str, Any]) -> tuple[cp.Problem, int, list[cp.Expression]]:
    """The problem, whose objective is the total quality; its periods; and by cell, true shortfalls over allowances."""
    operators, regions, slots = scenario["operators"], scenario["regions"], scenario["slotsPerPeriod"]
    curve, guarantee = scenario["quality"], scenario["guarantee"]
    warmup = int(scenario["warmup"] * scenario["periods"])
    periods = scenario["periods"] - warmup
    sharing = [cp.Variable((len(operators), len(operators)), nonneg=True) for _ in regions]
    lent = sum(sharing)
    rules = [cp.sum(table, axis=1) <= slots for table in sharing] + [lent - lent.T <= scenario["balanceBound"]]
    total = 0
    ratios = []
    knee = guarantee["minQuality"] + guarantee["alpha"]
    for cell in scenario["cells"]:
        period, client = np.nonzero(cell["arrivals"]["values"][warmup:])
        mbps = np.array(cell["channel"]["values"][warmup:])[period, client]
        given = cp.Variable(len(mbps), nonneg=True)
        # A variable of its own, so that the objective and the hinge share one cone for each packet.
        quality = cp.Variable(len(mbps))
        by_client = sums_by(client, cell["clients"])
        allowances = guarantee["missRate"] * guarantee["alpha"] * np.bincount(client, minlength=cell["clients"])
        budget = cp.sum(sharing[regions.index(cell["region"])][:, operators.index(cell["operator"])])
        log_rate = cp.log((cp.multiply(mbps / slots, given) + curve["offsetMbps"]) / curve["scaleMbps"])
        rules += [
            curve["gamma"] * quality <= log_rate,
            sums_by(period, periods) @ given <= budget,
            by_client @ cp.pos(knee - quality) <= allowances,
        ]
        total += cp.sum(quality)
        ratios.append(by_client @ cp.pos(knee - log_rate / curve["gamma"]) / allowances)
    return cp.Problem(cp.Maximize(total), rules), periods, ratios


if __name__ == "__main__":
    with open(sys.argv[1], encoding="utf-8") as file:
        problem, periods, ratios = programme(json.load(file))
    started = time.perf_counter()
    with contextlib.suppress(cp.SolverError):
        problem.solve(solver=cp.CLARABEL, **json.loads(sys.argv[2]))
    outcome = {"status": problem.status or "gave up", "seconds": time.perf_counter() - started}
    if problem.value is not None:
        outcome.update(qoe=problem.value / periods, worstShortfall=max(max(cell.value) for cell in ratios))
    print(json.dumps({**outcome, "version": cp.__version__}))
