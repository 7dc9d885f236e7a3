"""Each day's cost under each policy against its cost with hindsight, as SVG. It needs no plotting library."""

import math
from xml.etree import ElementTree as xml

from antroute.simulation.comparison import Comparison

_COLOURS = "#0072b2", "#e69f00", "#009e73", "#cc79a7"  # Okabe and Ito's, which the colour-blind can tell apart
_WIDTH, _LEFT, _RIGHT, _TOP, _ROW, _LANE = 760, 190, 40, 84, 16, 9
_NAME_LENGTH = 26


def plot(comparison: Comparison) -> str:
    """A row for each day and one for them all, with a mark for each policy. A hollow one refused more orders."""
    rows = [
        (
            day.name,
            [
                (each.cost / day.hindsight_cost - 1, len(each.refused) - day.hindsight_unassigned)
                for each in day.reports.values()
            ],
        )
        for day in comparison.days
        if day.hindsight_cost
    ]
    if len(rows) > 1:
        totals = comparison.policies.values()
        rows.append(
            (
                "All days",
                [(each.above_hindsight or 0, each.refused - comparison.hindsight_unassigned) for each in totals],
            )
        )
    ticks = _ticks([share for _, marks in rows for share, _ in marks])
    height = _ROW + _LANE * len(comparison.policies)
    bottom = _TOP + height * len(rows)
    svg = xml.Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {_WIDTH} {bottom + 36}", role="img")
    svg.set("style", "font: 13px sans-serif; fill: #222")

    def add(tag: str, text: str | None = None, into: xml.Element = svg, **attributes: object) -> xml.Element:
        element = xml.SubElement(into, tag, {name.replace("_", "-"): f"{value}" for name, value in attributes.items()})
        element.text = text and "".join(each if each.isprintable() else "?" for each in text)
        return element

    def across(share: float) -> float:
        return round(_LEFT + (_WIDTH - _LEFT - _RIGHT) * (share - ticks[0]) / (ticks[-1] - ticks[0]), 1)

    add("title", "Cost above hindsight, by dispatch policy")
    add("rect", width="100%", height="100%", fill="white")
    add("text", "Cost above hindsight, by dispatch policy", x=16, y=28, font_size=17, font_weight="bold")
    for lane, policy in enumerate(comparison.policies):
        add("circle", cx=22 + 110 * lane, cy=54, r=5, fill=_COLOURS[lane])
        add("text", policy, x=33 + 110 * lane, y=58)
    add("text", "Hollow: it refused more orders than hindsight", x=_WIDTH - 16, y=58, text_anchor="end", fill="#666")
    for tick in ticks:
        add("path", d=f"M{across(tick)} {_TOP - 6}V{bottom}", stroke="#ddd" if tick else "#222")
        add("text", f"{100 * tick:+g}%" if tick else "hindsight", x=across(tick), y=bottom + 20, text_anchor="middle")
    for number, (name, marks) in enumerate(rows):
        top = _TOP + height * number
        short = name if len(name) <= _NAME_LENGTH else "…" + name[1 - _NAME_LENGTH :]
        add("text", short, x=_LEFT - 14, y=top + height // 2, text_anchor="end")
        for lane, (policy, (share, refused)) in enumerate(zip(comparison.policies, marks, strict=True)):
            colour, level = _COLOURS[lane], top + _ROW // 2 + _LANE * lane
            add("path", d=f"M{across(0)} {level}H{across(share)}", stroke=colour, stroke_width=2)
            mark = add(
                "circle", cx=across(share), cy=level, r=4, stroke=colour, fill="white" if refused > 0 else colour
            )
            add("title", f"{name}, {policy}: {share:+.1%}" + (f", {refused} more refused" if refused > 0 else ""), mark)
    return xml.tostring(svg, encoding="unicode") + "\n"


def _ticks(shares: list[float]) -> list[float]:
    """Round values that span them, and 0."""
    low, high = min([0.0, *shares]), max([0.01, *shares])
    power = 10 ** math.floor(math.log10((high - low) / 6))
    step = next(power * times for times in (1, 2, 5, 10, 20) if (high - low) / (power * times) <= 6)
    return [round(step * number, 10) for number in range(math.floor(low / step), math.ceil(high / step) + 1)]
