"""A VROOM request, with what cannot be honoured refused by name."""

# pydantic copies mutable defaults.
# ruff: noqa: RUF012

from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, ConfigDict, Field, Strict, ValidationError

from antroute.model import InputError
from antroute.model.checking.messages import explain
from antroute.model.checking.parsing import MOST_FAULTS
from antroute.model.checking.thinning import thinned
from antroute.model.errors import Path
from antroute.model.fleet import MOST_BREAK_WINDOWS
from antroute.model.grid import Grid
from antroute.model.options import TimeLimit
from antroute.model.values import Amount, Flag, Number, Record, Whole, is_text

FARTHEST = 1e12

Site = tuple[Path, list[float] | None, int | None]  # the field, its coordinates and its index


def _pair(pair: list[float]) -> list[float]:
    """GeoJSON's third number, the height, is dropped."""
    if len(pair) not in (2, 3) or max(map(abs, pair)) > FARTHEST:
        raise ValueError("must be [lon, lat], in degrees")
    return pair[:2]


def _in_order(window: list[float]) -> list[float]:
    if len(window) != 2 or window[1] < window[0]:
        raise ValueError("must be [start, end], and not end before it starts")
    return window


def _unicode(text: str) -> str:
    if not is_text(text):
        raise ValueError("is not valid Unicode")
    return text


def _unsupported(why: str) -> Any:
    def refuse(value: object) -> object:
        if value:
            raise ValueError(f"is not supported: {why}")
        return value

    return AfterValidator(refuse)


Text = Annotated[str, AfterValidator(_unicode)]
VroomId = Annotated[int, Strict(), Field(ge=0, lt=2**64)]
LonLat = Annotated[list[Number], AfterValidator(_pair)]  # beside an index, it may be on a plane
Span = Annotated[list[Amount], AfterValidator(_in_order)]
Amounts = Annotated[list[Whole], Field(max_length=100)]
Priority = Annotated[Whole, Field(le=100)]
PerType = dict[Annotated[str, Field(min_length=1)], Amount]

_EXAMPLE: dict[str, Any] = {
    "vehicles": [{"id": 1, "start": [13.39, 52.55], "end": [13.39, 52.55], "capacity": [4]}],
    "jobs": [{"id": 1, "location": [13.42, 52.51], "delivery": [1], "service": 300}],
}


class Part(Record):
    """VROOM passes over keys that it does not know, and its own front end and scripts write some."""

    model_config = ConfigDict(extra="ignore")


class VroomTask(Part):
    id: VroomId
    description: Text = ""
    location: LonLat | None = None
    location_index: Whole | None = None
    setup: Amount = 0
    service: Amount = 0
    setup_per_type: PerType = {}
    service_per_type: PerType = {}
    time_windows: list[Span] = []

    def setup_for(self, vehicle_type: str) -> float:
        return self.setup_per_type.get(vehicle_type, self.setup)

    def service_for(self, vehicle_type: str) -> float:
        return self.service_per_type.get(vehicle_type, self.service)


class VroomJob(VroomTask):
    amount: Amounts = []
    """The former name of `delivery`."""
    delivery: Amounts = []
    pickup: Amounts = []
    skills: list[VroomId] = []
    priority: Priority = 0

    @property
    def delivered(self) -> list[int]:
        return self.delivery if self.delivery or self.pickup else self.amount


class VroomShipment(Part):
    pickup: VroomTask
    delivery: VroomTask
    amount: Amounts = []
    skills: list[VroomId] = []
    priority: Priority = 0


class VroomCosts(Part):
    fixed: Amount = 0
    per_hour: Amount = 3600
    per_km: Amount = 0
    per_task_hour: Amount = 0


class VroomBreak(Part):
    id: VroomId
    description: Text = ""
    time_windows: list[Span] = Field(default=[], max_length=MOST_BREAK_WINDOWS)
    service: Amount = 0
    max_load: Annotated[Amounts, _unsupported("a break does not depend on the load")] = []


class VroomStep(Part):
    """Outside its plan mode, VROOM does not use the `service_*` fields either."""

    type: Literal["start", "job", "pickup", "delivery", "break", "end"]
    id: VroomId | None = None
    service_at: Amount | None = None
    service_after: Amount | None = None
    service_before: Amount | None = None


class VroomVehicle(Part):
    id: VroomId
    profile: Text = "car"
    description: Text = ""
    type: str = ""
    start: LonLat | None = None
    start_index: Whole | None = None
    end: LonLat | None = None
    end_index: Whole | None = None
    capacity: Amounts = []
    costs: VroomCosts = VroomCosts()
    skills: list[VroomId] = []
    time_window: Span | None = None
    breaks: list[VroomBreak] = []
    speed_factor: Annotated[Number, Field(ge=0.01, le=5)] = 1
    max_tasks: Whole | None = None
    max_travel_time: Amount | None = None
    max_distance: Amount | None = None
    steps: list[VroomStep] = []

    @property
    def has_start(self) -> bool:
        return self.start is not None or self.start_index is not None


class VroomMatrices(Part):
    durations: Grid | None = None
    distances: Grid | None = None
    costs: Grid | None = None


class VroomOptions(Part):
    """The flags that vroom-express takes in the body."""

    g: Flag = False
    """Add each route's geometry, and distances."""
    limit: TimeLimit | None = Field(default=None, alias="l")
    """Seconds of solving."""
    x: Whole | None = None
    """VROOM's exploration level. It has no counterpart here."""
    t: Whole | None = None
    """VROOM's threads. It has no counterpart here."""
    c: Annotated[Flag, _unsupported("for times and violations of given routes, see POST /evaluate")] = False


class VroomRequest(Part):
    """A request as VROOM's own API document defines it."""

    model_config = ConfigDict(json_schema_extra={"examples": [_EXAMPLE]})

    vehicles: list[VroomVehicle] = Field(min_length=1)
    jobs: list[VroomJob] = []
    shipments: list[VroomShipment] = []
    matrices: dict[str, VroomMatrices] = {}
    matrix: Grid | None = None
    """The former name of `matrices.car.durations`."""
    options: VroomOptions = VroomOptions()

    def tasks(self) -> Iterator[tuple[Path, str, VroomTask]]:
        """Each with its place in the request, and its type of step."""
        for position, job in enumerate(self.jobs):
            yield ("jobs", position), "job", job
        for position, shipment in enumerate(self.shipments):
            yield ("shipments", position, "pickup"), "pickup", shipment.pickup
            yield ("shipments", position, "delivery"), "delivery", shipment.delivery

    def sites(self) -> Iterator[Site]:
        for path, _, task in self.tasks():
            yield (*path, "location"), task.location, task.location_index
        for position, each in enumerate(self.vehicles):
            for name, point, index in (("start", each.start, each.start_index), ("end", each.end, each.end_index)):
                if point is not None or index is not None:
                    yield ("vehicles", position, name), point, index

    @cached_property
    def profiles(self) -> dict[str, int]:
        """Those in use, each with the position of its first vehicle."""
        found: dict[str, int] = {}
        for position, vehicle in enumerate(self.vehicles):
            found.setdefault(vehicle.profile, position)
        return found

    def given(self, profile: str) -> dict[str, NDArray[np.float64]]:
        """The caller's matrices, by measure."""
        found = self.matrices.get(profile) or VroomMatrices(durations=self.matrix if profile == "car" else None)
        return {name: grid.cells for name, grid in found if grid is not None}

    def lacking(self, profile: str) -> list[str]:
        """The measures that VROOM would ask a road server for."""
        needed = ["durations", "distances"] if profile in self.priced_by_distance else ["durations"]
        return [name for name in needed if name not in self.given(profile)]

    @cached_property
    def priced_by_distance(self) -> set[str]:
        return {vehicle.profile for vehicle in self.vehicles if vehicle.costs.per_km}

    @property
    def has_matrices(self) -> bool:
        """Then places go by their indices."""
        return any(map(self.given, self.profiles))

    @property
    def matrix_size(self) -> int:
        """The rows that every matrix has."""
        return min((len(cells) for profile in self.profiles for cells in self.given(profile).values()), default=0)


def recognise(document: object) -> bool:
    """Our own problems have depots; VROOM has none, and its vehicles name none."""
    if not isinstance(document, dict) or "depots" in document or "customers" in document:
        return False
    return "vehicles" in document and ("jobs" in document or "shipments" in document)


def parse(document: object) -> VroomRequest:
    try:
        return VroomRequest.model_validate(thinned(VroomRequest, document) if isinstance(document, dict) else document)
    except ValidationError as error:
        found = islice(error.errors(include_url=False), MOST_FAULTS)
        raise InputError(explain(each, VroomRequest, document) for each in found) from None
