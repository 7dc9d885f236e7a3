import pytest

from antroute.model import parse_evaluation
from antroute.planning import evaluate
from antroute.planning.hours import MOST_WARNINGS
from tests.planning.plans import Live, at, customer, problem, shipment

NIGHT = {"shift": ["22:00", "30:00"]}
EARLY, MEANT = ["01:00", "02:00"], 'for the next day, write ["25:00", "26:00"]'
SLOW = [{"time_window": EARLY, "speed_factor": 0.5}]


def warnings(answer):
    return [(each["id"], each["detail"]) for each in answer["warnings"] if each["code"] == "outside_shifts"]


def with_break(**times):
    return NIGHT | {"breaks": [{"id": "meal", "duration": 1800} | times]}


@pytest.mark.parametrize(
    ("body", "record", "words"),
    [
        (problem(van=with_break(time_window=EARLY)), "van", "the break 'meal', 01:00 to 02:00: van works 22:00 to"),
        (problem(van=with_break(time_windows=[EARLY, ["23:00", "23:30"]])), "van", "the break 'meal', 01:00 to"),
        (problem(customer("a", 9, time_windows=[EARLY], lateness_cost=1), van=NIGHT), "a", "the window of a"),
        (problem(customer("a", 9, time_windows=[EARLY, ["23:00", "23:30"]]), van=NIGHT), "a", "the window of a"),
        (
            problem(
                shipments=[shipment("s", 1, 2) | {"delivery": {"location": at(2), "time_windows": [EARLY]}}], van=NIGHT
            ),
            "s",
            "the delivery window of s",
        ),
        (problem(van=NIGHT, depot={"time_window": EARLY}), "hub", "the hours of depot hub"),
        (problem(van=NIGHT, travel={"type": "euclidean", "traffic": SLOW}), None, "the traffic period"),
        (
            problem(
                van=NIGHT | {"profile": "bike"}, travel={"type": "euclidean", "profiles": {"bike": {"traffic": SLOW}}}
            ),
            None,
            "the traffic period",
        ),
        (
            problem(
                vehicles=[{"id": "late", "depot": "hub"} | NIGHT, {"id": "early", "depot": "hub", "shift": EARLY}],
                depot={"time_window": ["20:00", "32:00"]},
            ),
            "early",
            "misses the hours of depot hub",
        ),
        (
            problem(
                customer("a", 9, time_windows=[EARLY], skills=["cold"]),
                vehicles=[
                    {"id": "cold", "depot": "hub", "skills": ["cold"]} | NIGHT,
                    {"id": "warm", "depot": "hub", "shift": EARLY},
                ],
            ),
            "a",
            "work 22:00 to 30:00",
        ),
    ],
)
def test_a_time_that_no_shift_meets_gets_a_warning_with_the_spelling_that_would(body, record, words):
    ((named, detail),) = found = warnings(Live(body).plan)
    assert named == record and words in detail and detail.endswith(MEANT)
    assert warnings(evaluate(parse_evaluation({"problem": body, "routes": []})).model_dump()) == found


@pytest.mark.parametrize(
    ("shift", "window", "ending"),
    [
        (["00:00", "08:00"], ["25:00", "26:00"], 'for the day before, write ["01:00", "02:00"]'),
        ([79200, 108000], [3600, 7200], "for the next day, write [90000, 93600]"),
        (
            ["2061-03-04T22:00:00Z", "2061-03-05T06:00:00Z"],
            ["2061-03-04T01:00:00Z", "2061-03-04T02:00:00Z"],
            'write ["2061-03-05T01:00:00Z", "2061-03-05T02:00:00Z"]',
        ),
        (["08:00", "16:00"], ["18:00", "19:00"], "work 08:00 to 16:00"),
    ],
)
def test_a_spelling_is_suggested_in_the_problems_form_and_only_if_it_fits(shift, window, ending):
    ((_, detail),) = warnings(Live(problem(customer("a", 9, time_windows=[window]), van={"shift": shift})).plan)
    assert detail.endswith(ending)


def test_times_that_a_shift_or_its_overtime_meets_get_no_warning():
    orders = customer("a", 9, time_windows=[["21:00", "22:30"]]), customer("b", 9, time_windows=[["30:10", "31:00"]])
    van = with_break(time_window=["25:00", "26:00"]) | {"max_overtime": 1800}
    assert Live(problem(*orders, van=van, depot={"time_window": ["06:00", "40:00"]})).plan["warnings"] == []


def test_a_release_time_gets_a_warning_only_if_the_next_days_lies_in_a_shift():
    orders = customer("a", 9, release_time="01:00"), customer("b", 9, release_time="20:00")
    assert warnings(Live(problem(*orders, van=NIGHT)).plan) == [
        ("a", 'the release_time of a, 01:00, lies in no shift; "25:00" would')
    ]


def test_a_change_brings_a_warning_once_and_mending_the_time_ends_it():
    live = Live(problem(customer("a", 9), van=NIGHT))
    answer = live.change(now="22:00", customers=[customer("b", 9, time_windows=[EARLY], lateness_cost=1)])
    assert [name for name, _ in warnings(answer)] == ["b"]
    assert warnings(live.change(customers=[customer("c", 5)])) == [] and len(warnings(live.plan)) == 1
    live.change(update_orders=[{"id": "b", "time_windows": [["25:00", "26:00"]]}])
    assert warnings(live.plan) == []
    assert len(warnings(live.change(update_vehicles=[{"id": "van"} | with_break(time_window=EARLY)]))) == 1
    live.change(update_vehicles=[{"id": "van", "breaks": []}])
    assert warnings(live.plan) == []


@pytest.mark.parametrize("shift", [["22:00", "30:00"], ["00:00", "30:00"]])
@pytest.mark.parametrize(
    "change",
    [
        {"traffic": SLOW},
        {"customers": [customer("b", 9, time_windows=[EARLY])]},
        {"customers": [customer("b", 9)], "slots": [EARLY], "dry_run": True},
    ],
)
def test_a_time_that_is_over_when_it_is_sent_is_warned_of_if_the_next_days_would_fit(change, shift):
    ((_, detail),) = warnings(Live(problem(van={"shift": shift})).change(now="23:00", **change))
    assert detail.endswith(MEANT)


def test_very_many_warnings_are_counted():
    orders = (customer(f"c{number}", 9, time_windows=[EARLY]) for number in range(MOST_WARNINGS + 7))
    found = warnings(Live(problem(*orders, van=NIGHT)).plan)
    assert (len(found), found[-1]) == (MOST_WARNINGS + 1, (None, "7 more times lie outside every shift"))
