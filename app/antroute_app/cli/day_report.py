"""What `antroute simulate` prints."""

import statistics
from typing import TYPE_CHECKING

from antroute_app.cli import files

if TYPE_CHECKING:
    from antroute.model import Plan
    from antroute.simulation import Report
    from antroute.simulation.comparison import Comparison
    from antroute.simulation.disturb import RoadReport

_BAR = 16  # characters


def report_lines(report: "Report", url: str | None, in_seconds: bool) -> list[str]:
    hindsight = f"{report.hindsight_cost:,.2f}"
    if report.hindsight_unassigned != len(report.refused):
        hindsight += f" (with {report.hindsight_unassigned} orders left out)"
    elif report.hindsight_cost:
        hindsight += f" (the day cost {report.cost / report.hindsight_cost - 1:.1%} more)"
    rows = {
        "Orders": f"{report.orders}, over {report.changes} changes",
        "Degree of dynamism": f"{report.degree_of_dynamism:.0%}",
        "Final cost": f"{report.cost:,.2f}",
        "Cost with hindsight": hindsight,
        "Vehicles": f"{report.vehicles_used}, at {report.utilisation:.0%} mean utilisation",
        "Orders moved": str(report.moved),
        "Orders refused": str(len(report.refused)),
    }
    if report.road:
        rows |= _road_rows(report.road, in_seconds)
    if latency := report.latency:
        rows["Latency"] = f"median {latency.median:.3f} s, p95 {latency.p95:.3f} s, longest {latency.longest:.3f} s"
    if url is not None:
        rows["Plan"] = f"{url.rstrip('/')}/plans/{report.plan_id}"
    broken = (report.road and report.road.broken_promises) or []
    lists = {
        "Refused:": [f"  {each.id}: {each.reason}: {each.detail}" for each in report.refused],
        "Broken promises:": [f"  version {each.version}: {each.code}: {each.id}: {each.detail}" for each in broken],
    }
    listed = [line for title, lines in lists.items() if lines for line in (title, *lines[: files.MOST_SHOWN])]
    return [f"{name:<21}{value}" for name, value in rows.items()] + listed


def comparison_lines(comparison: "Comparison") -> list[str]:
    totals, days = comparison.policies, comparison.days
    longest = max(each.above_hindsight or 0 for each in totals.values())
    learned = " to ".join(map(str, sorted({pick(day.history_days for day in days) for pick in (min, max)})))
    lines = [
        f"Days played: {len(days)}. Days of history: {learned}.",
        f"{'Policy':<11}{'Cost':>15}{'Per order':>12}{'Refused':>9}{'Moved':>7}  Above hindsight",
    ]
    for policy, each in totals.items():
        share = each.above_hindsight or 0
        bar = "#" * round(_BAR * share / longest) if share > 0 else ""
        figures = f"{each.cost:>15,.2f}{each.cost / max(1, each.served):>12,.2f}{each.refused:>9}{each.moved:>7}"
        lines.append(f"{policy:<11}{figures}{share:>+8.1%} {bar}".rstrip())
    lines.append(f"{'hindsight':<11}{comparison.hindsight_cost:>15,.2f}{comparison.hindsight_unassigned:>21}")
    if len({each.refused for each in totals.values()} | {comparison.hindsight_unassigned}) > 1:
        lines.append("A policy that refuses more orders has fewer to pay for: compare those first.")
    return lines


def counts_seconds(plan: "Plan") -> bool:
    """Otherwise, the unit of time is the caller's own."""
    places = [stop.location for route in plan.routes for stop in route.stops if stop.location]
    return isinstance(plan.now, str) or any(place.lat is not None and place.index is None for place in places)


def _road_rows(road: "RoadReport", in_seconds: bool) -> dict[str, str]:
    def span(time: float) -> str:
        return f"{time / 60:,.1f} min" if in_seconds else f"{time:,.1f}"

    def excess(times: dict[str, float]) -> str:
        if not times:
            return "0"
        mean, most = statistics.fmean(times.values()), max(times.values())
        return f"{len(times)}, by {span(mean)} on average and {span(most)} at most"

    return {
        "Orders served": f"{road.served}, and {len(road.unserved)} not",
        "Orders served late": excess(road.late),
        **({"Rides too long": excess(road.long_rides)} if road.long_rides else {}),
        "Orders failed": f"{len(road.failed)} (nobody was home at {road.failed_attempts} attempts in all)",
        "Vehicles in overtime": excess(road.overtime),
        "Breakdowns": str(road.breakdowns),
        "Changes refused": str(road.changes_refused),
        "Broken promises": "not judged with 'clock'"
        if road.broken_promises is None
        else str(len(road.broken_promises)),
    }
