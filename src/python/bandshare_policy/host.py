"""Speaks docs/protocol.md on behalf of a policy file."""

from __future__ import annotations

import copy
import random
from collections.abc import Coroutine
from typing import Any

from . import faults
from .channel import Channel
from .context import Cell, Context, Report
from .loading import describe_members, factory_of, run_file
from .reads import Reads
from .wire import PROTOCOL_VERSION, snake_case

Message = dict[str, Any]


def _synchronous(result: Any) -> Any:
    if isinstance(result, Coroutine):
        result.close()
        raise faults.PolicyError("it is async, but a policy must be synchronous")
    return result


class Host:
    """Each method takes the call of its name, and returns the reply."""

    def __init__(self, path: str, channel: Channel) -> None:
        self._path = path
        self._channel = channel
        self._reads = Reads()
        self._policy: Any = None
        self._cells: dict[int, Cell] = {}

    def describe(self, _call: Message) -> Message:
        self._reads.watch()
        random.seed(0)
        module = run_file(self._path)
        self._factory = factory_of(module)
        name = getattr(module, "policy_name", None)
        return {
            "version": PROTOCOL_VERSION,
            "name": name,
            "declaredSettings": getattr(module, "declared_settings", None),
        }

    def create(self, call: Message) -> Message:
        random.seed(call["seed"])
        self._policy = _synchronous(self._factory(Context(call, self._channel.ask)))
        return {**describe_members(self._policy), "allocatesMany": True}

    def exchange(self, call: Message) -> Message:
        return {"sharing": _synchronous(self._policy.exchange(Report(call["report"])))}

    def renegotiate(self, call: Message) -> Message:
        cells = [Cell(values) for values in call["cells"]]
        return {"sharing": _synchronous(self._policy.renegotiate(call["period"], cells))}

    def allocate(self, call: Message) -> Message:
        cell = Cell(call["cell"])
        self._cells[cell.index] = cell
        returned = _synchronous(self._policy.allocate(cell, float(call["budget"])))
        if isinstance(returned, (list, tuple, dict)) or getattr(returned, "ndim", 0) > 0:
            if len(returned) > 0 and any(returned) and not any(cell.slots):
                raise faults.PolicyError("it returned a list, but must write to cell.slots")
            returned = None
        return {"slots": cell.slots, "price": returned}

    def allocate_many(self, call: Message) -> Message:
        # Each reply is copied at once, since the policy may reuse its list or array for the next cell.
        replies = map(self.allocate, call["calls"])
        return {"replies": [{key: copy.copy(value) for key, value in reply.items()} for reply in replies]}

    def allocator_claim(self, call: Message) -> Message:
        return dict(self._policy.allocator_claim(self._cells[call["index"]]))

    def observe(self, call: Message) -> Message:
        _synchronous(self._policy.observe(Cell(call["cell"])))
        return {}

    def debts(self, _call: Message) -> Message:
        return {"debts": self._policy.debts()}

    def close(self, _call: Message) -> Message:
        if callable(getattr(self._policy, "close", None)):
            self._policy.close()
        return {"reads": self._reads.summary()}


def serve(path: str) -> None:
    channel = Channel()
    host = Host(path, channel)
    for call in iter(channel.receive, None):
        try:
            channel.send(getattr(host, snake_case(call["call"]))(call))
        except BaseException as error:  # even an exit is a failed run, and never a quiet end
            channel.send({"error": faults.report(error)})
