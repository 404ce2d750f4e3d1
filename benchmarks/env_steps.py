"""Prints the steps a second of this many environments together, for python.ts."""

import sys
import time

import gymnasium

import bandshare

STEPS = 6000

if __name__ == "__main__":
    copies = int(sys.argv[1])
    env = bandshare.Env("paper") if copies == 1 else gymnasium.make_vec(bandshare.ENV_ID, copies, "async")
    env.action_space.seed(1)
    actions = [env.action_space.sample() for _ in range(STEPS)]
    started = time.perf_counter()
    env.reset(seed=1)
    for action in actions:
        truncated = env.step(action)[3]
        # A vector environment resets itself.
        if copies == 1 and truncated:
            env.reset()
    print(copies * STEPS / (time.perf_counter() - started))
    env.close()
