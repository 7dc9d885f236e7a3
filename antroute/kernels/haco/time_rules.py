"""The part of an instance that holds set-up, overtime, the choices of breaks, traffic and limits on rides."""

from antroute.kernels.bundle import Bundle, FloatGrid, Floats, Ints, Longs


class TimeRules(Bundle, constant=True):
    # Which of them occur. The arrays of one that does not may be empty.
    service_varies: bool  # with the vehicle or the stop before. `service` is then the least time that a stop adds
    overtime: bool  # it costs something
    several_windows: bool  # at some stop
    break_choice: bool  # a break has several windows
    traffic: bool  # speeds change. `pace` is then the fastest, so that a drive's time is a bound from below
    rides: bool  # some are limited
    summarised: bool  # a route's summaries tell its timing, though they do not price a position exactly

    crew: Ints  # [vehicle] its row in the next two
    bare_service: FloatGrid  # [crew, node] with the set-up only where no other node could spare it
    setup: FloatGrid  # [crew, node]
    site: Ints  # [node] no set-up is needed after a node with the same
    longest_setup: float

    overtime_from: Floats  # [vehicle] `shift_end` is where it must stop
    overtime_cost: Floats  # [vehicle]

    # [owed] About the first break of each list in `breaks`
    first_choice: Longs  # its windows are the rows of `choices` from this on
    choices: FloatGrid  # [choice, OPENS or CLOSES]
    picks: Longs  # in how many ways a window can be picked for each break of the list
    put_off_until: Floats  # starting it later may lose a further break one of its windows

    first_period: Longs  # [vehicle]
    last_period: Longs  # [vehicle]
    period_start: Floats  # [period] a vehicle's first is minus infinity, and one after its last is infinity
    speed: Floats  # [period] as a share of the fastest

    max_ride: Floats  # [node] for a shipment's delivery, or FOREVER
