from __future__ import annotations

import dataclasses
import math
import os
from collections.abc import Mapping
from typing import Any

import gymnasium
import numpy as np
from gymnasium.utils import EzPickle
from numpy.typing import ArrayLike, NDArray

from bandshare_policy.wire import PROTOCOL_VERSION, snake_case

from .actions import Actions
from .errors import InputError
from .simulator import Simulator

ENV_ID = "bandshare/Sharing-v0"

# An episode that is given no seed draws one from here, so that training never meets the small seeds of an evaluation.
DRAWN_SEEDS = (1_000_000, 2**31)

Observation = NDArray[np.float32]


def _info(values: Mapping[str, Any]) -> dict[str, Any]:
    """Every figure becomes a float, since a vector environment stacks each key in the type that it meets first."""
    info: dict[str, Any] = {}
    for key, value in values.items():
        if isinstance(value, list):
            value = np.array(value, dtype=np.float64)
        elif isinstance(value, dict):
            value = _info(value)
        elif key not in ("seed", "period"):
            value = math.nan if value is None else float(value)
        info[snake_case(key)] = value
    return info


class Env(gymnasium.Env[Observation, ArrayLike], EzPickle):
    """A step is one hyperperiod, the action is a sharing, and the reward is the QoE.

    Args:
        scenario: a built-in name, the path of a scenario file, or a dict of the same form.
        periods: the length of an episode, in place of the scenario's.
        set: changes to the scenario by dotted path, as `--set` makes them.
        hyperperiod: the periods in a step; that of ABS by default.
        scheduler: the built-in policy that shares each cell's slots among its packets.
        normalize_actions: take actions flat and in [-1, 1], as most learning libraries prefer, and not in slots.
    """

    def __init__(
        self,
        scenario: str | os.PathLike[str] | Mapping[str, Any] = "paper",
        *,
        periods: int | None = None,
        set: Mapping[str, Any] | None = None,
        hyperperiod: int | None = None,
        scheduler: str | None = None,
        normalize_actions: bool = False,
        render_mode: None = None,
    ) -> None:
        if render_mode is not None:
            # Stable-Baselines3 offers a mode first, and tries again without one on a TypeError.
            raise TypeError("This environment draws nothing. Leave out render_mode.")
        given = {
            "scenario": scenario,
            "periods": periods,
            "set": set,
            "hyperperiod": hyperperiod,
            "scheduler": scheduler,
        }
        options = {key: value for key, value in given.items() if value is not None}
        arguments = {**options, "normalize_actions": normalize_actions}
        EzPickle.__init__(self, **arguments)
        self.spec = dataclasses.replace(gymnasium.spec(ENV_ID), kwargs=arguments)
        self._simulator = Simulator()
        try:
            opened = self._simulator.call("open", version=PROTOCOL_VERSION, **options)
        except BaseException:
            self.close()
            raise
        self.operators: list[str] = opened["operators"]
        self.regions: list[str] = opened["regions"]
        self.cells: list[str] = opened["cells"]
        self.slots_per_period: float = opened["slotsPerPeriod"]
        self.whole_slots: bool = opened.get("wholeSlots", False)
        self.hyperperiod: int = opened["hyperperiod"]
        self.steps_per_episode: int = opened["steps"]
        self._actions = Actions(len(self.regions), len(self.operators), self.slots_per_period, normalize_actions)
        self.action_space = self._actions.space()
        self.observation_space = gymnasium.spaces.Box(0.0, 1.0, (opened["observationSize"],), np.float32)
        self._playing = False

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Starts the workload of `bandshare compare --seed SEED`, or without a seed a new one each time."""
        if options:
            raise InputError("reset takes no options. Pass them to Env.")
        super().reset(seed=seed)
        reply = self._simulator.call("reset", seed=self.np_random.integers(*DRAWN_SEEDS) if seed is None else seed)
        self._playing = True
        return np.array(reply["observation"], dtype=np.float32), _info(reply["info"])

    def step(self, action: ArrayLike) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Projects the action onto the lawful sharings, and plays one hyperperiod under it."""
        if not self._playing:
            raise gymnasium.error.ResetNeeded("No episode is under way. Call reset first.")
        reply = self._simulator.call("step", action=self._actions.sharing(action))
        self._playing = not reply["truncated"]
        observation = np.array(reply["observation"], dtype=np.float32)
        return observation, float(reply["reward"]), reply["terminated"], reply["truncated"], _info(reply["info"])

    def close(self) -> None:
        self._simulator.close()
