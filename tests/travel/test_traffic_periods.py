"""From a caller's periods to a plan's traffic, and what changes make of it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from antroute.live import apply_change, remaining
from antroute.model import InputError, TrafficPeriod, parse_change, parse_problem
from antroute.planning import PlanState, open_plan, plan_of
from antroute.travel import Traffic

FORMS = {
    "number": lambda hour: hour * 3600,
    "clock": lambda hour: f"{hour:02}:00:00",
    "dated": lambda hour: f"2030-05-17T{hour:02}:00:00+02:00",
}
clock = FORMS["clock"]


def period(opens, closes, factor, at=clock):
    return {"time_window": [at(opens), at(closes)], "speed_factor": factor}


def body(traffic, at=clock, **travel):
    """The one customer is two hours away."""
    return {
        "depots": [{"id": "d", "location": {"x": 0, "y": 0}}],
        "vehicles": [{"id": "van", "depot": "d", "shift": [at(8), at(23)]}],
        "customers": [{"id": "c", "location": {"x": 7200, "y": 0}}],
        "travel": {"type": "euclidean", "traffic": traffic, **travel},
        "options": {"max_iterations": 1},
    }


def opened(problem):
    return open_plan(parse_problem(problem), "p")


def changed(state, **parts):
    change = parse_change({"plan_id": "p", "options": {"time_limit": 0}, **parts})
    return PlanState.from_parts(apply_change(state, change, request_id="r")[0].parts())


def arrivals(state):
    return [stop.arrival for stop in plan_of(state).routes[0].stops[1:]]


@pytest.mark.parametrize("at", FORMS.values(), ids=FORMS)
def test_a_drive_slows_down_where_it_meets_a_period_in_any_form_of_time(at):
    assert arrivals(opened(body([period(9, 13, 0.5, at)], at))) == [at(11), at(14)]


def test_a_change_replaces_the_traffic_from_now_on_and_an_undo_brings_it_back():
    morning = opened(body([period(8, 20, 0.5)]))
    cleared = changed(changed(morning, now="09:00"), now="10:00", traffic=[])
    assert arrivals(morning) == [clock(12), clock(16)]
    assert arrivals(cleared) == [clock(11), clock(13)]
    assert remaining(cleared)["travel"]["traffic"] == [period(8, 10, 0.5)]
    undone = changed(cleared, undo=True, expected_version=3)
    assert undone.travel_map.traffic == morning.travel_map.traffic
    assert arrivals(changed(undone, now="10:00")) == arrivals(morning)


def test_a_profile_with_traffic_of_its_own_keeps_it():
    profiles = {"bike": {"traffic": []}, "bus": {"traffic": [period(8, 9, 2)]}, "lorry": {"speed": 0.5}}
    state = changed(opened(body([period(8, 20, 0.5)], profiles=profiles)), traffic=[period(9, 10, 0.25)])
    travel = remaining(state)["travel"]
    assert (travel["traffic"], travel["profiles"]) == ([period(9, 10, 0.25)], profiles)


def test_traffic_stays_at_its_hours_when_an_earlier_shift_joins():
    early = {"id": "early", "depot": "d", "shift": ["05:00", "06:00"]}
    state = changed(opened(body([period(9, 13, 0.5)])), add_vehicles=[early])
    assert remaining(state)["travel"]["traffic"] == [period(9, 13, 0.5)]
    assert arrivals(state) == [clock(11), clock(14)]


def test_traffic_since_yesterday_does_not_start_the_plan_yesterday():
    at = FORMS["dated"]
    problem = body([{"time_window": ["2030-05-16T20:00:00Z", at(2)], "speed_factor": 0.5}], at)
    problem["vehicles"][0]["shift"], problem["customers"][0]["time_windows"] = None, [[at(0), at(9)]]
    assert arrivals(opened(problem))[0] == at(3)


@pytest.mark.parametrize(
    ("traffic", "pointer", "words"),
    [
        ([period(10, 12, 0.5), period(8, 11, 0.7)], "/0/time_window", "overlaps that of period 1"),
        ([period(8, 9, 0)], "/0/speed_factor", "at least 0.01"),
        ([{"time_window": ["08:00", 40000], "speed_factor": 1}], "/0/time_window/1", "one form of time"),
        ([period(n, n + 1, 0.5) for n in range(201)], "", "the limit is 200"),
    ],
)
def test_bad_periods_are_named_wherever_they_stand(traffic, pointer, words):
    for root, attempt in {
        "/travel/traffic": lambda: opened(body(traffic)),
        "/travel/profiles/bike/traffic": lambda: opened(body([], profiles={"bike": {"traffic": traffic}})),
        "/traffic": lambda: changed(opened(body([])), traffic=traffic),
    }.items():
        with pytest.raises(InputError) as refusal:
            attempt()
        assert [(each.pointer, words in each.message) for each in refusal.value.errors] == [(root + pointer, True)]


def test_an_undo_clears_no_traffic():
    with pytest.raises(InputError, match="cannot be sent with 'undo'"):
        parse_change({"plan_id": "p", "undo": True, "expected_version": 2, "traffic": []})


hourly = st.lists(st.sampled_from([None, 0.5, 1, 2]), max_size=6)


@given(hourly, hourly, st.integers(-1, 14), st.randoms())
def test_each_moment_has_the_old_speed_before_now_and_the_new_one_after(old, new, halves, chance):
    def traffic(factors):
        periods = [TrafficPeriod(time_window=(n, n + 1), speed_factor=it) for n, it in enumerate(factors) if it]
        return Traffic.of(chance.sample(periods, len(periods)), 0)

    joined = traffic(old).until(halves / 2, traffic(new))
    for half in range(-2, 16):
        factor = dict(enumerate(old if half < halves else new)).get(half // 2) or 1
        assert joined.driven(half / 2, half / 2 + 0.5) == factor / 2
