"""The `anticipate` policy. docs/anticipation.md explains it."""

from antroute.planning.anticipation.policy import anticipating_tours

__all__ = ["anticipating_tours"]
