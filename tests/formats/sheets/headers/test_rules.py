import json

import pytest

from antroute.formats import File, ReadOptions
from antroute.formats.reading import Reader
from tests.formats.samples import read, refusal

DEPOT = {"depot": "52.5,13.4"}
FLEET = ("vehicles.csv", "id,capacity\nvan,9\nCargo bike,2\n")


def orders(header, *cells):
    rows = "".join(f"o{k},52.5{k},13.4,{cell}\n" for k, cell in enumerate(cells))
    return "orders.csv", f"id,lat,lon,{header}\n{rows}"


def fleet(header, *cells, **options):
    rows = "".join(f"v{k},5,{cell}\n" for k, cell in enumerate(cells))
    return read(orders("qty", 1), ("vehicles.csv", f"id,capacity,{header}\n{rows}"), **DEPOT, **options)


def said(reading, text):
    return any(text in warning for warning in reading.warnings)


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("setup_duration", "300", 300),
        ("setup_minutes", "4", 240),
        ("Parking time", "5 min", 300),
        ("Parking (min)", "2", 120),
        ("Rüstzeit", "0:03", 180),
        ("Parking", "12", 0),
        ("Parking time", "after 6", 0),
        ("Setup time", "14:00", 0),
        ("Setup", "1", 0),
    ],
)
def test_a_setup_time_is_read_only_where_name_and_cells_mean_one(header, cell, expected):
    (customer,) = read(orders(header, cell), **DEPOT).problem.customers
    assert (customer.setup_duration, customer.metadata) == (expected, None if expected else {header: cell})


def test_a_rank_is_read_and_announced():
    reading = read(orders("Rank", -1, "", "2.0"), **DEPOT)
    assert [customer.rank for customer in reading.problem.customers] == [-1, 0, 2]
    assert said(reading, "lower ranks come first")


@pytest.mark.parametrize(
    ("header", "cells"), [("Rank", range(1, 13)), ("Rank", ["Major", 2]), ("Rank", [4.5, 3]), ("Sequence", [2, 1])]
)
def test_a_league_table_a_title_a_rating_and_an_old_sequence_are_no_ranks(header, cells):
    customers = read(orders(header, *cells), **DEPOT).problem.customers
    assert [(each.rank, each.metadata) for each in customers] == [(0, {header: str(cell)}) for cell in cells]


def test_any_column_can_be_made_the_rank():
    reading = read(orders("Sequence", *range(12)), column=["Sequence=rank"], **DEPOT)
    assert [customer.rank for customer in reading.problem.customers] == list(range(12))


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Service time van (min)", "5", {"van": 300}),
        ("cargo_bike_service_minutes", "2", {"Cargo bike": 120}),
        ("service_duration_by_vehicle.VAN", "90", {"van": 90}),
        ("service_duration_by_vehicle", "van=5 min; Cargo bike: 0:02", {"van": 300, "Cargo bike": 120}),
        ("service_duration_by_vehicle", '"{""van"": 300, ""Cargo bike"": 90}"', {"van": 300, "Cargo bike": 90}),
        ("Service time truck (min)", "5", {}),
        ("Stoptijd van", "09:00", {}),
    ],
)
def test_a_vehicle_can_have_its_own_time_at_a_stop(header, cell, expected):
    (customer,) = read(orders(header, cell), FLEET, **DEPOT).problem.customers
    assert (customer.service_duration_by_vehicle, customer.service_duration) == (expected, 0)


def test_a_time_for_an_unknown_vehicle_is_refused_at_its_cell():
    found = refusal(orders("service_duration_by_vehicle.vann", 90), FLEET, **DEPOT)
    assert "row 2, column 'service_duration_by_vehicle.vann': unknown vehicle 'vann'" in found
    assert "like bike=2 min" in refusal(orders("service_duration_by_vehicle", 90), FLEET, **DEPOT)


def test_the_roles_that_are_reported_read_the_same_problem_when_they_are_given():
    named = [
        orders("Setup time van (min),Parking (min),Rank", "5,2,1"),
        ("vehicles.csv", "id,profile,speed_mph\nvan,a,9"),
    ]
    files = [File(name, text.encode()) for name, text in named]
    reader = Reader(ReadOptions(**DEPOT))
    first = reader.read(files).problem
    roles = [f"{each.name}={table.holds}.{each.role}" for table in reader.tables for each in table.columns]
    assert first.customers[0].setup_duration_by_vehicle == {"van": 300}
    assert read(*named, column=roles, **DEPOT).problem == first


def test_geojson_gives_a_vehicles_times_as_an_object():
    properties = {"id": "a", "rank": 1, "setup_duration": 120, "service_duration_by_vehicle": {"van": 300}}
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [13.4, 52.5]}, "properties": properties}
    (customer,) = read(json.dumps(point), FLEET, **DEPOT).document["customers"]
    assert customer == properties | {"location": {"lat": 52.5, "lon": 13.4}}


def test_a_ride_time_is_for_shipments_and_a_rank_for_the_others():
    header = "pickup_lat,pickup_lon,Max ride time (min),rank,setup_minutes"
    reading = read(orders(header, "52.4,13.3,20,1,3", ",,30,2,3"), **DEPOT)
    (shipment,), (customer,) = reading.problem.shipments, reading.problem.customers
    assert (shipment.max_ride_time, shipment.pickup.setup_duration, shipment.delivery.setup_duration) == (
        1200,
        180,
        180,
    )
    assert customer.rank == 2
    assert said(reading, "is only for shipments, so it has no effect in row 3")
    assert said(reading, "is only for orders with one stop, so it has no effect in row 2")


def test_a_shipment_of_two_rows_takes_the_shorter_ride_time():
    listed = orders("type,shipment,max_ride_time", "pickup,s,1:00", "delivery,s,45 min")
    assert read(listed, **DEPOT).problem.shipments[0].max_ride_time == 2700


def test_vehicles_get_overtime_and_a_choice_of_breaks():
    header = "shift,Max overtime (min),Overtime cost per hour,break_windows,break_duration"
    (van,) = fleet(header, "8:00-16:00,30,36,11:00-12:00; 13:00-14:00,30 min").problem.vehicles
    assert (van.max_overtime, van.overtime_cost) == (1800, 0.01)
    assert van.breaks[0].time_windows == [("11:00", "12:00"), ("13:00", "14:00")]
    assert said(fleet("overtime_cost", 36), "the cost of a second")


def test_vehicles_list_the_depots_where_they_reload():
    depots = "depots.csv", "id,lat,lon\nyard,52.5,13.4\ntip,52.6,13.5\n"
    vehicles = "id,depot,max_trips,reload_depots\nvan,yard,3,tip; {}\n"
    reading = read(orders("qty", 1), depots, ("vehicles.csv", vehicles.format("yard")))
    assert reading.problem.vehicles[0].reload_depots == ["tip", "yard"]
    found = refusal(orders("qty", 1), depots, ("vehicles.csv", vehicles.format("yrad")))
    assert "row 2, column 'reload_depots': unknown depot 'yrad'" in found


def test_a_profile_names_a_speed_or_a_road_server():
    cells = "bike,15", "bike,", ","
    lines = fleet("Profile,Speed (km/h)", *cells)
    assert lines.document["travel"] == {"type": "haversine", "profiles": {"bike": {"speed_kmh": 15}}}
    roads = fleet("Profile,Speed (km/h)", *cells, roads="car")
    assert roads.document["travel"] == {"type": "osrm", "profile": "car"}
    for reading in (lines, roads):
        assert [vehicle.profile for vehicle in reading.problem.vehicles] == ["bike", "bike", None]


def test_a_profile_or_a_speed_alone_has_no_effect():
    for header, cell in (("Profile", "senior"), ("Speed", "120")):
        reading = fleet(header, cell)
        assert ("travel" in reading.document, reading.problem.vehicles[0].metadata) == (False, {header: cell})
    assert said(fleet("Profile", "bike"), "a profile needs --roads")


def test_a_profile_with_two_speeds_is_refused():
    with pytest.raises(ValueError, match=r"row 3, column 'speed': the profile 'bike' has the speed 15"):
        fleet("profile,speed", "bike,15", "bike,18")
