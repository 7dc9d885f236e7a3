"""Columns of the rarer rules, whose names often mean something else. What was understood is said."""

from antroute.formats.sheets.headers.table import Table
from antroute.formats.source import ReadOptions

MOST_RANKS = 10  # more different ones are a league table, or an order of visits that was planned before


def settle_ranks(orders: Table) -> None:
    for column in orders.of("rank"):
        if column.is_given:
            continue
        if len(column.sample) > MOST_RANKS:
            column.meaning = None
            fix = f"if lower ones must be visited first, set {column.choose('rank')}"
            orders.note(column, f"was not used, as it has over {MOST_RANKS} different values; {fix}")
        else:
            fix = f"if it means something else, set {column.choose('metadata')}"
            orders.note(column, f"was read as the order of visits: on a trip, lower ranks come first; {fix}")


def settle_profiles(vehicles: Table, options: ReadOptions) -> None:
    """A profile names a road server or, on straight lines, a speed."""
    speeds = vehicles.of("speed")
    for column in vehicles.of("profile"):
        fix = f"if it means something else, set {column.choose('metadata')}"
        if options.roads is None and not speeds:
            column.meaning = None
            vehicles.note(column, "was not used; a profile needs --roads, or a column 'speed_kmh' beside it")
        elif not column.is_given:
            means = "a road server" if options.roads is not None else "the vehicles that share a speed"
            vehicles.note(column, f"was read as the travel profile, which names {means}; {fix}")
    for column in speeds:
        if options.roads is not None or not (vehicles.of("profile") or column.is_given):
            if column.is_given:
                vehicles.note(column, "was not used, as the roads set the speed; see 'speed_factor'")
            column.meaning = None
