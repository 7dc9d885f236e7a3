import pytest
import vrplib

from tests.formats.samples import INSTANCES, read, refusal

VRPLIB = INSTANCES["vrplib"]


@pytest.mark.parametrize("layout", INSTANCES)
def test_each_layout_is_recognised_by_content_however_it_was_saved(layout):
    clean = read(INSTANCES[layout])
    assert clean.format == layout
    assert read(INSTANCES[layout].replace("\n", " \r\n").encode("utf-16")).document == clean.document


def test_vrplib_rows_go_by_their_node_number_and_customers_are_numbered_as_in_solutions():
    assert read(VRPLIB).document == {
        "depots": [{"id": "depot", "location": {"x": 0, "y": 0}}],
        "vehicles": [{"id": "vehicle", "depot": "depot", "count": None, "capacity": 10}],
        "customers": [
            {"id": "1", "location": {"x": 3, "y": 4.5}, "demand": 4},
            {"id": "2", "location": {"x": 6, "y": 8}, "demand": 7},
        ],
        "travel": {"type": "euclidean", "rounding": "nearest"},
    }


def test_the_files_rounding_is_announced_and_a_flag_overrides_it():
    assert "--rounding none" in read(VRPLIB).warnings[0]
    truncated = read(VRPLIB, rounding="down", decimals=1)
    assert (truncated.problem.travel.rounding, truncated.problem.travel.decimals, truncated.warnings) == ("down", 1, [])


def test_open_routes_with_a_limit_and_the_depot_last():
    text = VRPLIB.replace("CVRP", "OVRP\nVEHICLES: 2\nDISTANCE: 90\nSERVICE_TIME: 3").replace("1\n-1", "3\n-1")
    problem = read(text).problem
    assert (problem.vehicles[0].end, problem.vehicles[0].count, problem.vehicles[0].max_duration) == ("open", 2, 90)
    assert problem.depots[0].location.x == 6
    assert [(each.id, each.service_duration) for each in problem.customers] == [("0", 3), ("1", 3)]


def test_a_mixed_fleet_written_by_the_vrplib_package_keeps_its_matrix_and_windows(tmp_path):
    matrix = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
    sections = {
        "EDGE_WEIGHT_SECTION": matrix,
        "TIME_WINDOW_SECTION": [[0, 99], [5, 10], [20, 30]],
        "CAPACITY_SECTION": [8, 5, 8],
        "VEHICLES_FIXED_COST_SECTION": [70, 40, 70],
    }
    header = {"DIMENSION": 3, "VEHICLES": 3, "EDGE_WEIGHT_TYPE": "EXPLICIT", "EDGE_WEIGHT_FORMAT": "FULL_MATRIX"}
    vrplib.write_instance(tmp_path / "mixed", header | sections)
    problem = read((tmp_path / "mixed").read_bytes()).problem
    assert problem.travel.durations.rows() == matrix
    assert problem.customers[1].time_windows == [(20, 30)]
    fleet = [(each.count, each.capacity, each.fixed_cost, each.shift) for each in problem.vehicles]
    assert fleet == [(1, 5, 40, (0, 99)), (2, 8, 70, (0, 99))]


def extended(sections):
    return read(VRPLIB.replace("EOF\n", sections)).problem


def test_a_tour_has_one_vehicle():
    assert read(VRPLIB.replace("CVRP", "TSP")).problem.vehicles[0].count == 1


def test_a_scale_keeps_decimals():
    travel = read(VRPLIB.replace("EUC_2D", "FLOOR_2D\nSCALE : 100")).problem.travel
    assert (travel.rounding, travel.decimals) == ("down", 2)


def test_a_prize_makes_a_customer_optional():
    assert [each.skip_cost for each in extended("PRIZE_SECTION\n1 0\n2 0\n3 9").customers] == [None, 9]


@pytest.mark.parametrize(("limit", "trips"), [("", None), ("VEHICLES_MAX_RELOADS: 2", 3)])
def test_with_reloads_and_release_times_the_goods_come_from_the_depot(limit, trips):
    reloads = "VEHICLES: 2\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1\n2 1\n"
    problem = extended(f"{reloads}RELEASE_TIME_SECTION\n1 0\n2 5\n3 0\n{limit}")
    assert [(each.count, each.max_trips) for each in problem.vehicles] == [(2, trips)]
    assert [(each.delivery, each.demand, each.release_time) for each in problem.customers] == [
        (4, None, 5),
        (7, None, 0),
    ]


def test_vehicles_that_may_serve_the_same_customers_are_one_entry():
    problem = extended("VEHICLES: 3\nVEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 3\n2 2\n3 3 2")
    assert [each.count for each in problem.vehicles] == [1, 2]
    assert [each.allowed_vehicles for each in problem.customers] == [["vehicle-1", "vehicle-2"], ["vehicle-2"]]


@pytest.mark.parametrize(("layout", "cells"), [("LOWER_ROW", "1 2\n3"), ("UPPER_DIAG_ROW", "0 1 2 0\n3 0")])
def test_a_triangular_matrix_is_mirrored(layout, cells):
    text = f"DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{cells}"
    assert read(text).document["travel"]["durations"] == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def test_solomon_takes_the_shift_from_the_depots_window():
    problem = read(INSTANCES["solomon"]).problem
    (vehicle,), (customer,) = problem.vehicles, problem.customers
    assert (vehicle.count, vehicle.capacity, vehicle.shift) == (2, 10, (0, 100))
    assert (customer.demand, customer.time_windows, customer.service_duration) == (4, [(10, 20)], 5)


def test_cordeau_skips_visit_patterns_and_a_limit_of_zero_is_none():
    problem = read(INSTANCES["cordeau"]).problem
    assert [(v.max_duration, v.capacity, v.shift) for v in problem.vehicles] == [
        (50, 10, (0, 100)),
        (None, 12, (5, 90)),
    ]
    assert [(c.service_duration, c.demand, c.time_windows) for c in problem.customers] == [(5, 7, [(10, 20)])]


def test_li_lim_pairs_a_pickup_with_a_delivery_that_stands_before_it():
    (shipment,) = read(INSTANCES["li-lim"]).problem.shipments
    assert (shipment.id, shipment.quantity, shipment.pickup.location.x, shipment.delivery.location.x) == ("2", 4, 3, 6)


def test_prodhon_whole_costs_scale_the_plane_but_not_the_other_costs():
    problem = read(INSTANCES["prodhon"]).problem
    assert (problem.customers[0].location.x, problem.customers[0].demand, problem.travel.rounding) == (300, 7, "up")
    assert [(depot.capacity, depot.opening_cost) for depot in problem.depots] == [(20, 500), (30, 600)]
    assert (problem.vehicles[1].capacity, problem.vehicles[1].fixed_cost) == (10, 100)


def test_kilby_follows_visits_to_their_locations_and_keeps_when_each_is_known():
    (customer,) = read(INSTANCES["kilby"]).problem.customers
    assert (customer.location.x, customer.demand, customer.metadata) == (3, 7, {"known_at": 42})


@pytest.mark.parametrize(
    ("layout", "old", "new", "message"),
    [
        ("vrplib", "3 7\n", "", "DEMAND_SECTION has no row for id 3"),
        ("vrplib", "3 7\n", "2 7\n", "line 14: DEMAND_SECTION has a repeated or unknown id"),
        ("vrplib", "4.5", "4,5", "line 10: '4,5' is not a number"),
        ("vrplib", "DEPOT_SECTION", "BACKHAUL_SECTION\n2\nDEPOT_SECTION", "not supported: 'BACKHAUL_SECTION'"),
        ("vrplib", "CAPACITY", "SCALE: 3\nCAPACITY", "SCALE must be a power of ten"),
        ("vrplib", "EOF\n", "VEHICLES: 1\nVEHICLES_ALLOWED_CLIENTS_SECTION\n1 2\n", "no vehicle serve node 3"),
        ("vrplib", "EOF\n", "VEHICLES: 1\nVEHICLES_RELOAD_DEPOT_SECTION\n1 2\n", "names 2, which is not a depot"),
        ("vrplib", "EUC_2D", "GEO", "not 'GEO'"),
        ("solomon", "20     5", "20", "line 11: expected the numbers"),
        ("cordeau", "6 2 1 2", "1 2 1 2", "not type 1"),
        ("cordeau", "2 10 20", "2", "line 4: expected the numbers"),
        ("li-lim", "-4", "-5", "line 3: node 1 has no partner"),
        ("prodhon", "500\n", "", "need 16 numbers, not 15"),
    ],
)
def test_a_damaged_or_unsupported_instance_is_refused_with_its_cause(layout, old, new, message):
    assert message in refusal(INSTANCES[layout].replace(old, new))


def test_a_vehicle_may_reload_at_any_depot_that_its_line_lists():
    text = INSTANCES["vrplib"].replace("1\n-1\nEOF\n", "1\n2\n-1\nVEHICLES: 1\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1 2\n")
    (vehicle,) = read(text).problem.vehicles
    assert (vehicle.depot, vehicle.reload_depots, vehicle.max_trips) == ("depot-1", ["depot-1", "depot-2"], None)
