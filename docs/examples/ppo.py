"""The agent that train_agent.py saved, as a policy: bandshare compare --policy abs,./ppo.py"""

from pathlib import Path

from stable_baselines3 import PPO

import bandshare

model = PPO.load(Path(__file__).with_name("ppo.zip"), device="cpu")
create = bandshare.agent_policy(lambda seen: model.predict(seen, deterministic=True)[0], normalize_actions=True)
