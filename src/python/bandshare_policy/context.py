"""What a policy is given. Whatever needs the model is asked of the simulator."""

from __future__ import annotations

import random
from collections.abc import Callable, Mapping, Sequence
from types import SimpleNamespace
from typing import Any

from .wire import snake_case

Sharing = list[list[list[float]]]
"""S as [region][from][to]."""

Ask = Callable[..., Any]


class Record(SimpleNamespace):
    def __init__(self, values: Mapping[str, Any]) -> None:
        super().__init__(**{snake_case(key): value for key, value in values.items()})


class CellSummary(Record):
    """One cell over the hyperperiod that has just ended. Its price and quality are sums."""

    region: int
    operator: int
    price: float
    packets: int
    misses: int
    budget: float
    quality: float


class Report(Record):
    """All that the operators know at an exchange. It is the policy's own copy."""

    period: int
    round: int
    cells: list[CellSummary]
    sharing: Sharing
    observation: list[float]
    """The same report as `bandshare.Env` shows it to an agent."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        super().__init__(values)
        self.cells = [CellSummary(cell) for cell in values["cells"]]
        self.sharing = _floats(values["sharing"])


def _floats(sharing: Sharing) -> Sharing:
    """JSON writes 20.0 as 20, and NumPy would make such a table one of integers."""
    return [[list(map(float, row)) for row in region] for region in sharing]


class Cell:
    """One cell in the current period. `packets` lists the clients that have one; the other lists are by client."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.index: int = values["index"]
        self.packets: list[int] = values["packets"]
        self.count = len(self.packets)
        self.mbps: list[float] = list(map(float, values["mbps"]))
        self.slots: list[float] = list(map(float, values.get("slots", ()))) or [0.0] * len(self.mbps)
        self.quality: list[float] = list(map(float, values.get("quality", ())))


class Curve:
    """One client's quality as a function of its rate."""

    def __init__(self, client: int, ask: Ask) -> None:
        self._client = client
        self._ask = ask

    def quality(self, mbps: float) -> float:
        return float(self._ask("quality", client=self._client, value=mbps))

    def slope(self, mbps: float) -> float:
        return float(self._ask("slope", client=self._client, value=mbps))

    def rate_for(self, quality: float) -> float:
        """The least rate that gives at least this quality."""
        return float(self._ask("rateFor", client=self._client, value=quality))


class NetworkCell(Record):
    operator: int
    region: int
    clients: int
    first_client: int


class Guarantee(Record):
    min_quality: float
    miss_rate: float
    alpha: float


class Network(Record):
    operators: int
    regions: int
    slots_per_period: float
    balance_bounds: list[float]
    """Of operators i and j, at i * operators + j."""
    cells: list[NetworkCell]
    guarantee: Guarantee
    curves: list[Curve]
    """Of client n of a cell, at first_client + n."""
    whole_slots: bool = False
    """Whether every packet must get a whole number of slots, out of floor(budget + 1e-9)."""

    def __init__(self, values: Mapping[str, Any], ask: Ask) -> None:
        super().__init__(values)
        self.cells = [NetworkCell(cell) for cell in values["cells"]]
        self.guarantee = Guarantee(values["guarantee"])
        self.curves = [Curve(client, ask) for client in range(sum(cell.clients for cell in self.cells))]


class Context:
    """What `create` is given, once a run."""

    def __init__(self, values: Mapping[str, Any], ask: Ask) -> None:
        self.network = Network(values["network"], ask)
        self.settings: dict[str, Any] = values["settings"]
        """The scenario's `policies`, spelt as they are there. Your own are under "custom"."""
        self.seed: int = values["seed"]
        """For generators of your own. It is fixed by the scenario's seed, and independent of the workload."""
        self.random: Callable[[], float] = random.Random(f"context {self.seed}").random
        self.first_observation: list[float] = values["observation"]
        self._ask = ask

    def inherit(self, base: str, settings: Mapping[str, Any] | None = None, **parts: Any) -> object:
        """The built-in policy `base`, with `parts` in place of its own, and `settings` over those in the scenario."""
        return SimpleNamespace(inherits=base, inherited_settings=settings, **parts)

    def project(self, sharing: Sequence[Any]) -> Sharing:
        """The nearest sharing that keeps the rules."""
        return _floats(self._ask("project", sharing=sharing))

    def ra(self, cell: Cell, budget: float, debts: Sequence[float] | None = None, v: float | None = None) -> float:
        """The paper's allocator with each client's own curve. It writes `cell.slots` and returns the price."""
        asked = {"index": cell.index, "packets": cell.packets, "mbps": cell.mbps}
        answer = self._ask("ra", cell=asked, budget=budget, debts=debts, v=v)
        for client in cell.packets:
            cell.slots[client] = float(answer["slots"][client])
        return float(answer["price"])
