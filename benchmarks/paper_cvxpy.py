"""OPT-SS*, the paper's programme, as a user would write it in CVXPY. For cvxpy.ts.

Usage: python paper_cvxpy.py RECORDED.json SETTINGS. The first is what `bandshare record` wrote for a scenario with
one logarithmic curve, and the second is a JSON object of Clarabel's settings.
"""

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


def programme(scenario: dict[str, Any]) -> tuple[cp.Problem, int]:
    """The problem, whose objective is the total quality, and its number of periods."""
    operators, regions, slots = scenario["operators"], scenario["regions"], scenario["slotsPerPeriod"]
    curve, guarantee = scenario["quality"], scenario["guarantee"]
    warmup = int(scenario["warmup"] * scenario["periods"])
    periods = scenario["periods"] - warmup
    sharing = [cp.Variable((len(operators), len(operators)), nonneg=True) for _ in regions]
    lent = sum(sharing)
    rules = [cp.sum(table, axis=1) <= slots for table in sharing] + [lent - lent.T <= scenario["balanceBound"]]
    total = 0
    for cell in scenario["cells"]:
        period, client = np.nonzero(cell["arrivals"]["values"][warmup:])
        mbps = np.array(cell["channel"]["values"][warmup:])[period, client]
        given = cp.Variable(len(mbps), nonneg=True)
        # A variable of its own, so that the objective and the hinge share one cone for each packet.
        quality = cp.Variable(len(mbps))
        shortfall = cp.pos(guarantee["minQuality"] + guarantee["alpha"] - quality)
        packets = np.bincount(client, minlength=cell["clients"])
        budget = cp.sum(sharing[regions.index(cell["region"])][:, operators.index(cell["operator"])])
        rate = cp.multiply(mbps / slots, given)
        rules += [
            curve["gamma"] * quality <= cp.log((rate + curve["offsetMbps"]) / curve["scaleMbps"]),
            sums_by(period, periods) @ given <= budget,
            sums_by(client, cell["clients"]) @ shortfall <= guarantee["missRate"] * guarantee["alpha"] * packets,
        ]
        total += cp.sum(quality)
    return cp.Problem(cp.Maximize(total), rules), periods


if __name__ == "__main__":
    with open(sys.argv[1], encoding="utf-8") as file:
        problem, periods = programme(json.load(file))
    started = time.perf_counter()
    try:
        problem.solve(solver=cp.CLARABEL, **json.loads(sys.argv[2]))
        outcome = {"status": problem.status, "qoe": problem.value / periods}
    except cp.SolverError:
        outcome = {"status": "gave up"}
    print(json.dumps({**outcome, "seconds": time.perf_counter() - started, "version": cp.__version__}))
