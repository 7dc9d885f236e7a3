import pytest

from antroute.model import InputError, parse_problem
from antroute.model.checking.features import FEATURES, MANY_CUSTOMERS, SUPPORTED

HERE = {"x": 0, "y": 0}
USES = {  # feature: a list, and what its first record gains
    "depot_choice": ("depots", {"opening_cost": 5}),
    "time_windows": ("customers", {"time_windows": [[0, 9]]}),
    "multiple_time_windows": ("customers", {"time_windows": [[0, 1], [5, 9]]}),
    "soft_time_windows": ("customers", {"lateness_cost": 0}),
    "pickups": ("customers", {"pickup": 1}),
    "priorities": ("customers", {"priority": -1}),
    "optional_orders": ("customers", {"skip_cost": 0}),
    "breaks": ("vehicles", {"breaks": [{"id": "lunch", "time_window": [0, 9], "duration": 1}]}),
    "reloads": ("vehicles", {"max_trips": None}),
    "duration_costs": ("vehicles", {"cost_per_duration": 1}),
    "end_at_any_depot": ("vehicles", {"end": "any_depot"}),
    "setup_durations": ("customers", {"setup_duration": 1}),
    "service_by_vehicle": ("customers", {"service_duration_by_vehicle": {"van": 1}}),
    "overtime": ("vehicles", {"max_overtime": 1}),
    "ranks": ("customers", {"rank": -1}),
}
NEED_MORE = {  # than one field, and so may be refused for other features too
    "reload_depots": {
        "depots": [{"id": name, "location": HERE} for name in ("depot", "hub")],
        "vehicles": [{"id": "van", "depot": "depot", "reload_depots": ["hub"]}],
    },
    "ride_times": {
        "shipments": [{"id": "s", "pickup": {"location": HERE}, "delivery": {"location": HERE}, "max_ride_time": 5}]
    },
    "profiles": {
        "vehicles": [{"id": "van", "depot": "depot", "profile": "bike"}],
        "travel": {"type": "euclidean", "profiles": {"bike": {"speed": 2}}},
    },
    "traffic": {"travel": {"type": "euclidean", "traffic": [{"time_window": [0, 9], "speed_factor": 0.5}]}},
}


def using(feature, algorithm):
    """A problem with that feature, and the pointer to it."""
    problem = {
        "depots": [{"id": "depot", "location": HERE}],
        "vehicles": [{"id": "van", "depot": "depot"}],
        "customers": [{"id": "shop", "location": HERE}],
        "options": {"algorithm": algorithm},
    }
    if feature in USES:
        records, fields = USES[feature]
        problem[records][0] |= fields
        return problem, f"/{records}/0/{next(iter(fields))}"
    part, value, pointer = {
        "multiple_depots": ("depots", [{"id": name, "location": HERE} for name in ("depot", "other")], "/depots"),
        "shipments": (
            "shipments",
            [{"id": "s", "pickup": {"location": HERE}, "delivery": {"location": HERE}}],
            "/shipments/0",
        ),
        "balance": ("balance", {"by": "stops", "strength": 0.5}, "/balance"),
        "anticipation": ("live", {"dispatch": "anticipate"}, "/live/dispatch"),
        "threads": ("options", {"algorithm": algorithm, "threads": 2}, "/options/threads"),
        "many_customers": ("customers", [{"id": i, "location": HERE} for i in range(MANY_CUSTOMERS + 1)], "/customers"),
    }[feature]
    return problem | {part: value}, pointer


@pytest.mark.parametrize("algorithm", SUPPORTED)
@pytest.mark.parametrize("feature", sorted(set(FEATURES) - set(NEED_MORE)))
def test_a_feature_is_refused_by_name_exactly_where_it_is_not_supported(feature, algorithm):
    problem, pointer = using(feature, algorithm)
    if feature in SUPPORTED[algorithm]:
        assert parse_problem(problem).options.algorithm == algorithm
        return
    with pytest.raises(InputError) as refusal:
        parse_problem(problem)
    [fault] = refusal.value.errors
    assert fault.pointer == pointer
    assert feature in fault.message
    assert "'haco'" in fault.message


@pytest.mark.parametrize("algorithm", sorted(set(SUPPORTED) - {"haco"}))
@pytest.mark.parametrize("feature", NEED_MORE)
def test_a_rule_of_several_fields_is_refused_by_name(feature, algorithm):
    problem = using("balance", algorithm)[0] | {"balance": None} | NEED_MORE[feature]
    with pytest.raises(InputError) as refusal:
        parse_problem(problem)
    assert any(f"({feature})" in fault.message for fault in refusal.value.errors)


@pytest.mark.parametrize(
    ("algorithm", "parameters"),
    [
        ("eaco", {"ants": 0}),
        ("eaco", {"q0": 0.5}),
        ("haco-open", {"best_weight": 0.9}),
        ("haco-location", {"beta": "2"}),
    ],
)
def test_bad_parameters_are_refused(algorithm, parameters):
    problem, _ = using("threads", algorithm)
    with pytest.raises(InputError, match="/options/parameters"):
        parse_problem(problem | {"options": {"algorithm": algorithm, "parameters": parameters}})
