"""The released import path of `checks.health`."""

from fence_core.checks.health import Health, check_health

__all__ = ["Health", "check_health"]
