"""The two forms of an action: a sharing in slots, or the same numbers flat and scaled to [-1, 1]."""

from __future__ import annotations

import numpy as np
from gymnasium.spaces import Box
from numpy.typing import ArrayLike

from .errors import InputError


class Actions:
    def __init__(self, regions: int, operators: int, slots: float, normalized: bool) -> None:
        self._shape = (regions, operators, operators)
        self._size = regions * operators * operators
        self._slots = slots
        self._normalized = normalized

    def space(self) -> Box:
        if self._normalized:
            return Box(-1.0, 1.0, (self._size,), np.float32)
        return Box(0.0, self._slots, self._shape, np.float32)

    def sharing(self, action: ArrayLike) -> list[float]:
        """Flat, in slots."""
        values = np.asarray(action, dtype=np.float64)
        if values.shape not in (self._shape, (self._size,)):
            raise InputError(f"The action has the shape {values.shape}. Give {self._shape} or {(self._size,)}.")
        if self._normalized:
            values = (values + 1) * (self._slots / 2)
        sharing: list[float] = values.ravel().tolist()
        return sharing
