"""The contract: problems, changes and plans as pydantic models, and the checks on them."""

from antroute.model.callback import Callback
from antroute.model.change import Change, MatrixExtension, NewCells
from antroute.model.change_result import Assignment, ChangeResult, Move, Slot, VersionPage, VersionSummary
from antroute.model.checking.consistency import misfits
from antroute.model.checking.itinerary import Itinerary, itineraries
from antroute.model.checking.parsing import parse_change, parse_evaluation, parse_problem, read_json
from antroute.model.checking.walk import clock_of
from antroute.model.clock import Clock, seconds
from antroute.model.errors import ErrorBody, Fault, InputError, fault
from antroute.model.fleet import Break, Depot, Vehicle, split_vehicle_name
from antroute.model.given import GivenRoute, GivenStop
from antroute.model.history import Arrival
from antroute.model.job import Job, JobPage, JobProgress, JobStatus
from antroute.model.location import Location
from antroute.model.options import ChangeOptions, Live, Options
from antroute.model.orders import Customer, Order, Shipment, Visit
from antroute.model.parameters import HacoParameters
from antroute.model.plan import (
    Evaluation,
    Geometry,
    OrderStatus,
    Plan,
    PlanWarning,
    Position,
    Route,
    Solver,
    Stop,
    StopStatus,
    StopType,
    Timetable,
    Unassigned,
    Violation,
    Waiting,
)
from antroute.model.problem import Balance, EvaluationRequest, Problem
from antroute.model.progress import ProgressReport
from antroute.model.travel import EuclideanTravel, HaversineTravel, MatrixTravel, OsrmTravel, TrafficPeriod
from antroute.model.updates import DepotUpdate, OrderMove, OrderUpdate, VehicleUpdate
from antroute.model.values import UNNAMED, amounts

__all__ = [
    "UNNAMED",
    "Arrival",
    "Assignment",
    "Balance",
    "Break",
    "Callback",
    "Change",
    "ChangeOptions",
    "ChangeResult",
    "Clock",
    "Customer",
    "Depot",
    "DepotUpdate",
    "ErrorBody",
    "EuclideanTravel",
    "Evaluation",
    "EvaluationRequest",
    "Fault",
    "Geometry",
    "GivenRoute",
    "GivenStop",
    "HacoParameters",
    "HaversineTravel",
    "InputError",
    "Itinerary",
    "Job",
    "JobPage",
    "JobProgress",
    "JobStatus",
    "Live",
    "Location",
    "MatrixExtension",
    "MatrixTravel",
    "Move",
    "NewCells",
    "Options",
    "Order",
    "OrderMove",
    "OrderStatus",
    "OrderUpdate",
    "OsrmTravel",
    "Plan",
    "PlanWarning",
    "Position",
    "Problem",
    "ProgressReport",
    "Route",
    "Shipment",
    "Slot",
    "Solver",
    "Stop",
    "StopStatus",
    "StopType",
    "Timetable",
    "TrafficPeriod",
    "Unassigned",
    "Vehicle",
    "VehicleUpdate",
    "VersionPage",
    "VersionSummary",
    "Violation",
    "Visit",
    "Waiting",
    "amounts",
    "clock_of",
    "fault",
    "itineraries",
    "misfits",
    "parse_change",
    "parse_evaluation",
    "parse_problem",
    "read_json",
    "seconds",
    "split_vehicle_name",
]
