"""What a plan keeps. Planning, the searches and the checker share these records.

Times count from the start of the plan. Quantities are decimals, so sums are exact. Records are stored field by field,
in order: add a field only at the end, and with a default.
"""

from antroute.records.logbook import Call, Logbook, Position
from antroute.records.problem import Balance, Break, Depot, Order, Vehicle, Visit, entry_of
from antroute.records.routes import DEPOT_CALLS, LOADINGS, VISITS, Evidence, Route, Stop, World
from antroute.records.values import ALWAYS, NOTHING, Load, Location, Outcome, Record, StopType, Window, exceeds, total

__all__ = [
    "ALWAYS",
    "DEPOT_CALLS",
    "LOADINGS",
    "NOTHING",
    "VISITS",
    "Balance",
    "Break",
    "Call",
    "Depot",
    "Evidence",
    "Load",
    "Location",
    "Logbook",
    "Order",
    "Outcome",
    "Position",
    "Record",
    "Route",
    "Stop",
    "StopType",
    "Vehicle",
    "Visit",
    "Window",
    "World",
    "entry_of",
    "exceeds",
    "total",
]
