"""A route's geometry, as VROOM writes it."""

from collections.abc import Sequence

from antroute.travel.roads import Point


def polyline(points: Sequence[Point]) -> str:
    """Google's encoding, at five decimals: differences, zigzagged, in groups of five bits."""
    characters, before = [], (0, 0)
    for lat, lon in points:
        here = round(lat * 1e5), round(lon * 1e5)
        for change in (here[0] - before[0], here[1] - before[1]):
            bits = ~(change << 1) if change < 0 else change << 1
            while bits >= 32:
                characters.append(chr(63 + (32 | bits & 31)))
                bits >>= 5
            characters.append(chr(63 + bits))
        before = here
    return "".join(characters)
