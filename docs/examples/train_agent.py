"""Trains PPO on the paper's scenario, and saves it beside this file for ppo.py to play.

pip install ./src/python stable-baselines3
"""

from pathlib import Path

import torch
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import DummyVecEnv, VecNormalize

import bandshare

torch.set_num_threads(1)
envs = DummyVecEnv([lambda: bandshare.Env("paper", normalize_actions=True)] * 4)
# Only the reward is rescaled, so the agent needs nothing but its weights to play.
envs = VecNormalize(envs, norm_obs=False, gamma=0.5)
# A sharing pays off at once, so the discount is steep. The seed's first episodes are 1000 to 1003.
model = PPO("MlpPolicy", envs, gamma=0.5, n_steps=512, batch_size=256, policy_kwargs={"log_std_init": -1}, seed=1000)
model.learn(200_000)
model.save(Path(__file__).with_name("ppo.zip"))
envs.close()
