from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from bandshare_policy import Context, Sharing

from .actions import Actions
from .env import Observation


def agent_policy(
    act: Callable[[Observation], ArrayLike],
    *,
    hyperperiod: int | None = None,
    scheduler: str | None = None,
    normalize_actions: bool = False,
) -> Callable[[Context], object]:
    """Makes the `create` of a policy file from a function that maps an observation to an action.

    Given the options that `Env` was given, the policy plays exactly the episode that the agent would play there.
    """

    def create(context: Context) -> object:
        network = context.network
        actions = Actions(network.regions, network.operators, network.slots_per_period, normalize_actions)

        def decide(observation: list[float]) -> Sharing:
            return context.project(actions.sharing(act(np.array(observation, dtype=np.float32))))

        return context.inherit(
            scheduler or "abs",
            hyperperiod=context.settings["abs"]["hyperperiod"] if hyperperiod is None else hyperperiod,
            initial_sharing=decide(context.first_observation),
            exchange=lambda report: decide(report.observation),
        )

    return create
