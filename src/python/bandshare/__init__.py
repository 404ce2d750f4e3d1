"""Bandwidth sharing between mobile operators as a Gymnasium environment. The manual is docs/python.md."""

import gymnasium

from .agent import agent_policy
from .env import ENV_ID, Env
from .errors import InputError, SimulatorError

__all__ = ["ENV_ID", "Env", "InputError", "SimulatorError", "agent_policy"]

gymnasium.register(ENV_ID, entry_point="bandshare:Env")
