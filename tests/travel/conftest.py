"""A real osrm-routed, on a small map that is built here."""

import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import product

import httpx
import pytest
from uv import find_uv_bin

from tests.harness import free_port

OSRM = "osrm-bindings==26.10.0"
SIDE = 12


class Town:
    """A grid of streets about 220 m apart, the southern one one-way eastwards; and two islands with one street each.

    To OSRM the grid is the main network and the islands are small ones, as on a real map.
    """

    island = (52.600, 13.401)
    other_island = (52.650, 13.401)
    field = (52.480, 13.41)  # 2.2 km from the nearest street, at the end of a cycle path

    def __init__(self, binaries, folder, profile="car"):
        self.binaries, self.map = binaries, folder / "town.osrm"
        self.processes = {}  # by URL
        (folder / "town.osm").write_text(self._drawing())
        rules = binaries.parent / f"share/profiles/{profile}.lua"
        for command in (
            ["osrm-extract", "-p", rules, "--small-component-size", "50", "town.osm"],
            ["osrm-contract", "town.osrm"],
        ):
            subprocess.run([binaries / command[0], *command[1:]], cwd=folder, check=True, capture_output=True)

    @staticmethod
    def corner(north, east):
        return round(52.5 + 0.002 * north, 6), round(13.4 + 0.0033 * east, 6)

    def _drawing(self):
        corners = [self.corner(north, east) for north, east in product(range(SIDE), repeat=2)]
        points = [*corners, (52.6, 13.4), (52.6, 13.402), (52.65, 13.4), (52.65, 13.402)]
        streets = [range(first, first + SIDE) for first in range(0, SIDE * SIDE, SIDE)]
        streets += [range(first, SIDE * SIDE, SIDE) for first in range(SIDE)]
        streets += [range(first, first + 2) for first in range(len(corners), len(points), 2)]
        lines = [f'<node id="{n + 1}" version="1" lat="{lat}" lon="{lon}"/>' for n, (lat, lon) in enumerate(points)]
        lines.append(f'<node id="900" version="1" lat="{self.field[0]}" lon="{self.field[1]}"/>')
        for number, street in enumerate(streets):
            nodes = "".join(f'<nd ref="{n + 1}"/>' for n in street)
            tags = f'<tag k="highway" v="residential"/><tag k="oneway" v="{"no" if number else "yes"}"/>'
            lines.append(f'<way id="{number + 1}" version="1">{nodes}{tags}</way>')
        lines.append('<way id="900" version="1"><nd ref="4"/><nd ref="900"/><tag k="highway" v="cycleway"/></way>')
        return '<?xml version="1.0"?><osm version="0.6">' + "\n".join(lines) + "</osm>"

    @contextmanager
    def served(self, *flags, port=None):
        port = port or free_port()
        command = [self.binaries / "osrm-routed", self.map, "-i", "127.0.0.1", "-p", str(port), "-l", "ERROR", *flags]
        server, url = subprocess.Popen(command), f"http://127.0.0.1:{port}"
        self.processes[url] = server
        try:
            deadline = time.monotonic() + 60
            while not _answers(url):
                assert server.poll() is None and time.monotonic() < deadline, "osrm-routed did not start"
                time.sleep(0.05)
            yield url
        finally:
            server.kill()
            server.wait()

    @contextmanager
    def hanging(self, url):
        """That server takes connections, and answers none."""
        self.processes[url].send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.processes[url].send_signal(signal.SIGCONT)


def _answers(url):
    try:
        return httpx.get(f"{url}/nearest/v1/driving/13.4,52.5", trust_env=False).is_success
    except httpx.HTTPError:
        return False


@pytest.fixture(scope="session")
def town(request, tmp_path_factory):
    cache = getattr(request.config, "cache", None)
    folder = cache.mkdir(OSRM) if cache else tmp_path_factory.mktemp("osrm")
    if not (folder / "installed").exists():
        install = [find_uv_bin(), "pip", "install", "--python", sys.executable, "--python-version", "3.12"]
        subprocess.run([*install, "--no-build", "--no-deps", "--target", folder, OSRM], check=True)
        (folder / "installed").touch()
    return Town(folder / "osrm/bin", tmp_path_factory.mktemp("town"))


@pytest.fixture(scope="session")
def bike_url(town, tmp_path_factory):
    cycling = Town(town.binaries, tmp_path_factory.mktemp("cycling"), "bicycle")
    cycling.processes = town.processes
    with cycling.served() as url:
        yield url


@pytest.fixture(scope="session")
def osrm_url(town):
    with town.served() as url:
        yield url
