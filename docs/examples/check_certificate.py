"""Checks a hinge certificate with NumPy alone. docs/certificates.md describes the file.

bandshare record SCENARIO --out recorded.json
python check_certificate.py recorded.json certificate.json

It prints "Proven" and exits with 0 if the file proves all that it states, and otherwise "NOT proven" and 1.
"""

import json
import sys
from pathlib import Path

import numpy as np

ROUNDING = 1e-14  # What a sum may lose, as a share of the size of its terms.
WIDEST_DEFAULT_GAP = 2e-2


class Unproven(Exception):
    """Says why the certificate is not accepted."""


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Unproven(otherwise)


def numbers(stated: object, name: str, *shape: int) -> np.ndarray:
    """A part of the certificate, which must hold finite numbers in exactly this shape."""
    values = np.array(stated, object)
    fits = values.shape == shape or values.size == np.prod(shape) == 0
    require(fits and all(type(value) in (int, float) for value in values.flat), f"{name} does not fit the scenario")
    require(np.isfinite(values.astype(float)).all(), f"{name} is not finite")
    return values.astype(float).reshape(shape)


class Scenario:
    def __init__(self, recorded: dict) -> None:
        require(not recorded.get("wholeSlots"), "this script checks real-valued slots only; use bandshare verify")
        self.T, self.operators, self.regions = recorded["slotsPerPeriod"], recorded["operators"], recorded["regions"]
        self.skipped = min(recorded["periods"] - 1, int(recorded["warmup"] * recorded["periods"] * (1 + 1e-15)))
        self.periods, self.n = recorded["periods"] - self.skipped, len(self.operators)
        balance = recorded["balanceBound"]
        self.zeta = np.full((self.n, self.n), float(balance["default"] if isinstance(balance, dict) else balance))
        for pair in balance["pairs"] if isinstance(balance, dict) else []:
            i, j = (self.operators.index(name) for name in pair["between"])
            self.zeta[i, j] = self.zeta[j, i] = pair["bound"]
        self.cells = [Cell(cell, recorded, self) for cell in recorded["cells"]]


class Cell:
    """Arrays are [period][client]. Quality Q has the slope gain / (rate + offset) ** (1 + power)."""

    def __init__(self, cell: dict, recorded: dict, scenario: Scenario) -> None:
        terms, shape = recorded["guarantee"], (scenario.periods, cell["clients"])
        self.place = scenario.regions.index(cell["region"]), scenario.operators.index(cell["operator"])
        self.sent = np.array(cell["arrivals"]["values"][scenario.skipped :], bool).reshape(shape)
        mbps = np.array(cell["channel"]["values"][scenario.skipped :], float).reshape(shape)
        self.per_slot, self.knee = mbps / scenario.T * self.sent, terms["minQuality"] + terms["alpha"]
        curves = [group["quality"] for group in cell.get("classes", []) for _ in range(group["clients"])]
        curves += [cell.get("quality", recorded["quality"])] * (cell["clients"] - len(curves))
        rows = [
            (q["offsetMbps"], 0, 1 / q["gamma"], -np.log(q["scaleMbps"]) / q["gamma"])
            if q["model"] == "log"
            else (q["offsetMbps"], q["exponent"], q["theta"] * q["exponent"], q["ceiling"])
            for q in curves
        ]
        self.offset, self.power, self.gain, self.base = np.array(rows, float).reshape(-1, 4).T
        self.allowance = terms["missRate"] * terms["alpha"] * self.sent.sum(0)

    def score(self, slots: np.ndarray) -> tuple[float, np.ndarray]:
        """The total quality, and each client's total shortfall."""
        x = slots * self.per_slot + self.offset
        quality = self.base + self.gain * np.where(self.power == 0, np.log(x), -(x**-self.power) / self.power)
        return (quality * self.sent).sum(), (np.maximum(0, self.knee - quality) * self.sent).sum(0)

    def slots_for(self, rate: np.ndarray) -> np.ndarray:
        return np.where(self.per_slot > 0, np.maximum(0, rate) / self.per_slot, 0)

    def demand(self, price: np.ndarray) -> np.ndarray:
        """The slots at which Q's slope is the price."""
        return self.slots_for((self.gain * self.per_slot / price) ** (1 / (1 + self.power)) - self.offset)

    def knee_slots(self) -> np.ndarray:
        steep = (self.gain / np.maximum(0, self.power * (self.base - self.knee))) ** (1 / self.power)
        shifted = np.where(self.power == 0, np.exp((self.knee - self.base) / self.gain), steep)
        return self.slots_for(shifted - self.offset)


def stage_lengths(scenario: Scenario, proof: dict) -> np.ndarray:
    """The scored periods in each run that has one sharing. Blocks are counted from the start of the warm-up."""
    end = scenario.skipped + scenario.periods
    block = {"periodic": proof.get("hyperperiod"), "dynamic": 1}.get(proof["sharing"], end)
    require(type(block) is int and block >= 1, "hyperperiod is not a whole number from 1 up")
    return np.unique(np.arange(scenario.skipped, end) // min(block, end), return_counts=True)[1]


def upper_bound(scenario: Scenario, sharing: str, lengths: np.ndarray, bound: dict) -> float:
    """Weak duality: what clients keep when each buys for itself, plus what lenders could earn."""
    periods, cells, T = scenario.periods, scenario.cells, scenario.T
    prices = np.maximum(1e-30, numbers(bound["prices"], "prices", len(cells), periods))
    toll = np.triu(numbers(bound["tolls"], "tolls", scenario.n, scenario.n), 1)
    require(len(bound["weights"]) == len(cells), "weights does not fit the scenario")
    offers, terms = np.zeros((periods, len(scenario.regions), scenario.n)), []
    for cell, price, weights in zip(cells, prices[:, :, None], bound["weights"]):
        mu = np.maximum(0, numbers(weights, "weights", len(cell.allowance)))
        slots = np.clip(cell.knee_slots(), cell.demand(price), cell.demand(price / (1 + mu)))
        quality, shortfall = cell.score(slots)
        terms += [quality, -(price * slots).sum(), mu @ cell.allowance, -mu @ shortfall]
        # μ also multiplies the rounding in each packet's shortfall.
        terms.append(ROUNDING * mu @ cell.sent.sum(0))
        offers[(..., *cell.place)] = price[:, 0]
    if sharing == "none":
        terms.append(T * offers.sum())
    else:
        offers = np.add.reduceat(offers, lengths.cumsum() - lengths) / lengths[:, None, None]
        earned = T * (offers[:, :, None, :] - (toll - toll.T)).max(3).sum((1, 2))
        terms += [lengths @ earned, periods * (scenario.zeta * abs(toll)).sum()]
    upper = (np.sum(terms) + ROUNDING * np.abs(terms).sum()) / periods
    return upper if np.isfinite(upper) else np.inf


def lower_bound(scenario: Scenario, sharing: str, lengths: np.ndarray, schedule: dict) -> float:
    """Rebuilds the schedule, and returns its QoE if it keeps every rule."""
    periods, cells, T, n = scenario.periods, scenario.cells, scenario.T, scenario.n
    loans = np.zeros((len(lengths), len(scenario.regions), n, n))
    if sharing != "none":
        stated = numbers(schedule["lending"], "lending", *loans.shape[:2], n * (n - 1) // 2)
        loans[(..., *np.triu_indices(n, 1))] = stated
    loans = (loans - loans.swapaxes(2, 3)).repeat(lengths, 0)
    require((np.maximum(0, loans).sum(3) <= T + 1e-7).all(), "an operator lends more than it owns")
    require((abs(loans.sum(1).mean(0)) <= scenario.zeta + 1e-7).all(), "the lending is out of balance")
    require(len(schedule["floorMbps"]) == len(cells), "floorMbps does not fit the scenario")
    rates = (numbers(own, "floorMbps", len(cell.allowance)) for cell, own in zip(cells, schedule["floorMbps"]))
    floors = [(cell, cell.slots_for(own)) for cell, own in zip(cells, rates)]
    listed = np.concatenate([floor[cell.sent] for cell, floor in floors])
    short = numbers(schedule["shortPackets"], "shortPackets", len(schedule["shortPackets"]))
    require(np.isin(short, np.arange(len(listed))).all(), "shortPackets does not fit the scenario")
    listed[short.astype(int)] = np.maximum(0, numbers(schedule["shortSlots"], "shortSlots", len(short)))
    total = 0.0
    for cell, floor in floors:
        floor[cell.sent], listed = np.split(listed, [cell.sent.sum()])
        budget = (T - loans.sum(3))[(..., *cell.place)]
        cheap, dear = np.full(periods, -70.0), np.full(periods, 70.0)
        for _ in range(60):
            middle = (cheap + dear) / 2
            fits = np.maximum(floor, cell.demand(np.exp(middle)[:, None])).sum(1) <= budget
            cheap, dear = np.where(fits, cheap, middle), np.where(fits, middle, dear)
        slots = np.maximum(floor, cell.demand(np.exp(dear)[:, None]))
        quality, shortfall = cell.score(slots)
        require((slots.sum(1) <= budget + 1e-7).all(), "the schedule spends more than a budget")
        require((shortfall <= cell.allowance + 1e-6).all(), "the schedule breaks the hinge")
        total += quality
    return total / periods


def is_infeasible(scenario: Scenario, sharing: str, bound: dict, upper: float) -> bool:
    """Either clients fail with every slot, or the bound is below the QoE of giving nobody anything."""
    if bound.get("kind") == "alone":
        most = float(scenario.T * (1 if sharing == "none" else scenario.n))
        fails = np.concatenate([cell.score(cell.sent * most)[1] > cell.allowance + 1e-6 for cell in scenario.cells])
        named = numbers(bound["clients"], "clients", len(bound["clients"]))
        return len(named) > 0 and np.isin(named, np.flatnonzero(fails)).all()
    nothing = sum(cell.score(cell.sent * 0.0)[0] for cell in scenario.cells) / scenario.periods
    return upper < nothing - 1e-9 * max(1, abs(nothing))


def check(scenario: Scenario, proof: dict) -> str:
    """Returns what the certificate proves, if that is all that it states."""
    require(type(proof["version"]) is int and proof["version"] == 1, "this script reads version 1 only")
    status, sharing, bound, schedule = (
        proof["status"],
        proof["sharing"],
        proof.get("bound") or {},
        proof.get("schedule"),
    )
    require(status in ("optimal", "infeasible", "limit"), "the status is unknown")
    checkable = proof["guarantee"] == "hinge" and sharing in ("none", "static", "periodic", "dynamic")
    require(checkable, "this script checks only the hinge, and no given sharing; use bandshare verify")
    lengths = stage_lengths(scenario, proof)
    low, high = (None if proof[key] is None else float(numbers(proof[key], key)) for key in ("lower", "upper"))
    gap = float(numbers(proof["gap"], "gap"))
    lower = lower_bound(scenario, sharing, lengths, schedule) if schedule and low is not None else -np.inf
    upper = upper_bound(scenario, sharing, lengths, bound) if bound.get("kind") == "prices" else np.inf
    found = f"the schedule scores {lower}, the bound is {upper}"
    require(low is None or low <= lower + 1e-9 * max(1, abs(low)), f"lower is too high; {found}")
    require(high is None or high >= upper - 1e-9 * max(1, abs(high)), f"upper is too low; {found}")
    if status == "infeasible":
        require(is_infeasible(scenario, sharing, bound, upper), "it does not rule out every schedule")
        return "infeasible; no schedule can keep the hinge"
    if status == "limit":
        require(low is not None or high is not None, "it states no bound")
        return f"limit, which is bounds and no optimum; {found}"
    require(low is not None and high is not None, "it says optimal, but lacks a bound")
    # Any two bounds above 0 are within a gap of 1.
    gap = gap if gap < 1 else WIDEST_DEFAULT_GAP
    require(high - low <= gap * max(1, abs(high)), f"it says optimal, but {low} and {high} are not within {gap}")
    return f"optimal within a gap of {gap}; {found}"


def verdict(scenario_file: str, proof_file: str) -> str:
    doubted = f"{scenario_file} is not a scenario that bandshare record wrote"
    try:
        scenario = Scenario(json.loads(Path(scenario_file).read_bytes()))
        doubted = f"{proof_file} is not a certificate"
        return f"Proven: {check(scenario, json.loads(Path(proof_file).read_bytes()))}"
    except Unproven as reason:
        return f"NOT proven: {reason}"
    except Exception as error:  # A file may be malformed in any way.
        return f"NOT proven: {doubted} ({error!a:.200})"


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with np.errstate(all="ignore"):
        said = verdict(*sys.argv[1:])
    print(said)
    sys.exit(0 if said.startswith("Proven") else 1)
