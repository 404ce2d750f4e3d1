class InputError(ValueError):
    """The simulator refused a scenario, an option or an action. The message says how to mend it."""


class SimulatorError(RuntimeError):
    """The simulator cannot be found or started, or has ended."""
