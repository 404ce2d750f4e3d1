"""Checks a hinge certificate with NumPy alone. docs/certificates.md describes the file.

bandshare record SCENARIO --out recorded.json
python check_certificate.py recorded.json certificate.json
"""

import json
import sys
from pathlib import Path

import numpy as np

scenario, proof = (json.loads(Path(name).read_text(encoding="utf-8")) for name in sys.argv[1:3])
if proof["guarantee"] != "hinge" or proof["sharing"] == "fixed":
    sys.exit("This script checks the hinge guarantee with none, static or dynamic sharing.")
if scenario.get("wholeSlots"):
    sys.exit("This script checks real-valued slots only. Use bandshare verify for whole slots.")
T, names, regions = scenario["slotsPerPeriod"], scenario["operators"], scenario["regions"]
skipped = min(scenario["periods"] - 1, int(scenario["warmup"] * scenario["periods"] * (1 + 1e-15)))
periods, n, terms = scenario["periods"] - skipped, len(names), scenario["guarantee"]
knee, balance = terms["minQuality"] + terms["alpha"], scenario["balanceBound"]
zeta = np.full((n, n), float(balance["default"] if isinstance(balance, dict) else balance))
for pair in balance["pairs"] if isinstance(balance, dict) else []:
    i, j = (names.index(name) for name in pair["between"])
    zeta[i, j] = zeta[j, i] = pair["bound"]


class Cell:
    """Arrays are [period][client]. Quality Q has the slope gain / (rate + offset) ** (1 + power)."""

    def __init__(self, cell: dict) -> None:
        self.place = regions.index(cell["region"]), names.index(cell["operator"])
        self.sent = np.array(cell["arrivals"]["values"][skipped:], bool).reshape(periods, -1)
        self.per_slot = np.array(cell["channel"]["values"][skipped:], float).reshape(periods, -1) / T * self.sent
        curves = [group["quality"] for group in cell.get("classes", []) for _ in range(group["clients"])]
        curves += [cell.get("quality", scenario["quality"])] * (cell["clients"] - len(curves))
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
        return (quality * self.sent).sum(), (np.maximum(0, knee - quality) * self.sent).sum(0)

    def slots_for(self, rate: np.ndarray) -> np.ndarray:
        return np.where(self.per_slot > 0, np.maximum(0, rate) / self.per_slot, 0)

    def demand(self, price: np.ndarray) -> np.ndarray:
        """The slots at which Q's slope is the price."""
        return self.slots_for((self.gain * self.per_slot / price) ** (1 / (1 + self.power)) - self.offset)

    def knee_slots(self) -> np.ndarray:
        steep = (self.gain / np.maximum(0, self.power * (self.base - knee))) ** (1 / self.power)
        return self.slots_for(np.where(self.power == 0, np.exp((knee - self.base) / self.gain), steep) - self.offset)


def upper_bound(cells: list[Cell], bound: dict) -> float:
    """Weak duality: what clients keep when each buys for itself, plus what lenders could earn."""
    offers, total = np.zeros((periods, len(regions), n)), 0.0
    for cell, prices, weights in zip(cells, bound["prices"], bound["weights"], strict=True):
        price, mu = np.maximum(1e-30, prices)[:, None], np.maximum(0, weights)
        slots = np.clip(cell.knee_slots(), cell.demand(price), cell.demand(price / (1 + mu)))
        quality, shortfall = cell.score(slots)
        total += quality - (price * slots).sum() + mu @ (cell.allowance - shortfall)
        offers[(..., *cell.place)] = price[:, 0]
    if proof["sharing"] == "none":
        return total / periods + T * offers.mean(0).sum()
    offers = offers if proof["sharing"] == "dynamic" else offers.mean(0, keepdims=True)
    toll = np.triu(bound["tolls"], 1)
    earned = T * (offers[:, :, None, :] - (toll - toll.T)).max(3).mean(0).sum()
    return total / periods + earned + (zeta * abs(toll)).sum()


def lower_bound(cells: list[Cell], schedule: dict) -> float:
    """Rebuilds the schedule, and returns its QoE if it keeps every rule."""
    loans = np.zeros((max(1, len(schedule["lending"])), len(regions), n, n))
    if proof["sharing"] != "none":
        loans[(..., *np.triu_indices(n, 1))] = schedule["lending"]
    loans -= loans.swapaxes(2, 3)
    lawful = len(loans) == (periods if proof["sharing"] == "dynamic" else 1)
    lawful &= (np.maximum(0, loans).sum(3) <= T + 1e-7).all() & (abs(loans.sum(1).mean(0)) <= zeta + 1e-7).all()
    floors = [cell.slots_for(np.array(rates)) for cell, rates in zip(cells, schedule["floorMbps"], strict=True)]
    listed = np.concatenate([floor[cell.sent] for cell, floor in zip(cells, floors, strict=True)])
    listed[np.array(schedule["shortPackets"], int)] = np.maximum(0, schedule["shortSlots"])
    total = 0.0
    for cell, floor in zip(cells, floors, strict=True):
        floor[cell.sent], listed = np.split(listed, [cell.sent.sum()])
        budget = (T - loans.sum(3))[(..., *cell.place)]
        cheap, dear = np.full(periods, -70.0), np.full(periods, 70.0)
        for _ in range(60):
            middle = (cheap + dear) / 2
            fits = np.maximum(floor, cell.demand(np.exp(middle)[:, None])).sum(1) <= budget
            cheap, dear = np.where(fits, cheap, middle), np.where(fits, middle, dear)
        slots = np.maximum(floor, cell.demand(np.exp(dear)[:, None]))
        quality, shortfall = cell.score(slots)
        lawful &= (slots.sum(1) <= budget + 1e-7).all() & (shortfall <= cell.allowance + 1e-6).all()
        total += quality
    return total / periods if lawful else -np.inf


def fails_alone(cells: list[Cell]) -> bool:
    most = T if proof["sharing"] == "none" else n * T
    return any((cell.score(cell.sent * float(most))[1] > cell.allowance + 1e-6).any() for cell in cells)


with np.errstate(all="ignore"):
    cells = [Cell(cell) for cell in scenario["cells"]]
    lower = lower_bound(cells, proof["schedule"]) if proof["schedule"] else -np.inf
    upper = upper_bound(cells, proof["bound"]) if (proof["bound"] or {}).get("kind") == "prices" else np.inf
    nothing = sum(cell.score(cell.sent * 0.0)[0] for cell in cells) / periods
    proven = proof["status"] != "infeasible" or upper < nothing or fails_alone(cells)
proven &= proof["lower"] is None or proof["lower"] <= lower + 1e-9 * max(1, abs(proof["lower"]))
proven &= proof["upper"] is None or proof["upper"] >= upper - 1e-9 * max(1, abs(proof["upper"]))
print(f"{'Proven' if proven else 'NOT proven'}: {proof['status']}; the schedule scores {lower}, the bound is {upper}")
sys.exit(0 if proven else 1)
