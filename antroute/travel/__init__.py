"""Distances and driving times between places. A place is an index into a `Plane`, a `Sphere` or a `Table`."""

from antroute.travel.euclidean import Plane
from antroute.travel.geometry import with_geometry
from antroute.travel.haversine import Sphere
from antroute.travel.matrix import Table
from antroute.travel.outliers import far_locations
from antroute.travel.roads import Roads, TravelUnavailable
from antroute.travel.traffic import FREE_FLOW, Traffic
from antroute.travel.travel_map import Network, TravelMap

__all__ = [
    "FREE_FLOW",
    "Network",
    "Plane",
    "Roads",
    "Sphere",
    "Table",
    "Traffic",
    "TravelMap",
    "TravelUnavailable",
    "far_locations",
    "with_geometry",
]
