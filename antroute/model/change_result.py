"""What a change did."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from antroute.model.errors import ErrorBody
from antroute.model.plan import Plan, PlanWarning, Unassigned
from antroute.model.values import Answer, is_none


class Assignment(Answer):
    """Where a new order went."""

    id: str
    vehicle: str = Field(examples=["van#1"])
    start: float | str
    """When its service starts; for a shipment, its pickup."""


class Move(Answer):
    """An order that was in the plan before and has changed vehicle."""

    id: str
    from_vehicle: str | None
    """`null` if it was unassigned."""
    to_vehicle: str | None
    """`null` if it is now unassigned or cancelled."""
    reason: str = Field(examples=["reoptimised"])
    """A stable code."""


class Slot(Answer):
    """The quote for one window."""

    time_window: tuple[float | str, float | str]
    feasible: bool
    vehicle: str | None = None
    start: float | str | None = None
    cost_change: float | None = None
    reason: str | None = Field(default=None, exclude_if=is_none)
    """Why it is not feasible, as for an unassigned order."""
    detail: str | None = Field(default=None, exclude_if=is_none)


class ChangeResult(Answer):
    """The outcome of a change. Until it has succeeded there is no `plan`."""

    id: str
    """The request's id."""
    status: Literal["queued", "running", "succeeded", "failed"] = "succeeded"
    plan_id: str | None = None
    dry_run: bool = False
    plan: Plan | None = None
    """The reoptimised routes."""
    assigned: list[Assignment] = Field(default_factory=list)
    """Each new order's vehicle and start time."""
    unassigned: list[Unassigned] = Field(default_factory=list)
    """The orders that this change could not place, or had to take out."""
    changes: list[Move] = Field(default_factory=list)
    """Which orders moved."""
    removed_routes: list[str] | None = Field(default=None, exclude_if=is_none)
    """With `?routes=changed`: the vehicles that lost their route."""
    cost_change: float | None = None
    slots: list[Slot] = Field(default_factory=list)
    """One quote for each window asked about."""
    warnings: list[PlanWarning] = Field(default_factory=list)
    error: ErrorBody | None = None
    """Why it failed. The plan is then as it was."""


class VersionSummary(Answer):
    """What changed in one version of a plan, and why."""

    version: int
    request_id: str | None = None
    """The change that made it; `null` for the job's own plan."""
    created_at: datetime | None = None
    now: float | str | None = None
    summary: str = Field(default="", examples=["1 order added, 2 moved"])
    cost: float
    cost_change: float | None = None
    added: list[str] = Field(default_factory=list)
    cancelled: list[str] = Field(default_factory=list)
    added_vehicles: list[str] = Field(default_factory=list)
    removed_vehicles: list[str] = Field(default_factory=list)
    progress: list[str] = Field(default_factory=list)
    """The vehicles that reported progress."""
    pinned: list[str] = Field(default_factory=list)
    unpinned: list[str] = Field(default_factory=list)
    updated: list[str] = Field(default_factory=list)
    """Orders."""
    updated_vehicles: list[str] = Field(default_factory=list)
    updated_depots: list[str] = Field(default_factory=list)
    restored_vehicles: list[str] = Field(default_factory=list)
    moved: list[str] = Field(default_factory=list)
    """The orders that the change's `move` named."""
    undo: bool = False
    assigned: list[Assignment] = Field(default_factory=list)
    unassigned: list[Unassigned] = Field(default_factory=list)
    changes: list[Move] = Field(default_factory=list)


class VersionPage(Answer):
    """A page of a plan's history."""

    versions: list[VersionSummary]
    next_cursor: str | None = None
    """Pass it as `cursor` for the next page; `null` on the last."""
