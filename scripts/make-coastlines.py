"""Makes the map's land and borders from Natural Earth 1:50m (public domain), as the npm package world-atlas has it.

Usage: make-coastlines.py countries-50m.json > src/RainCast.Web/Page/coastlines.json
Each line is longitude and latitude in hundredths of a degree, and every pair after the first is a step from the one before.
"""
import collections
import itertools
import json
import sys

topology = json.load(open(sys.argv[1]))
scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]


def arc(index):
    steps = topology["arcs"][index if index >= 0 else ~index]
    places = itertools.accumulate(steps, lambda at, step: (at[0] + step[0], at[1] + step[1]))
    points = [(round(100 * (x * scale[0] + shift[0])), round(100 * (y * scale[1] + shift[1]))) for x, y in places]
    return points if index >= 0 else points[::-1]


def encoded(points):
    # The short way round, so that a coast that crosses the date line stays in one piece.
    steps = [((b[0] - a[0] + 18000) % 36000 - 18000, b[1] - a[1]) for a, b in zip(points, points[1:]) if a != b]
    return [*points[0], *itertools.chain(*steps)]


def rings(name):
    for shape in topology["objects"][name]["geometries"]:
        yield from itertools.chain(*(shape["arcs"] if shape["type"] == "MultiPolygon" else [shape["arcs"]]))


uses = collections.Counter(index if index >= 0 else ~index for ring in rings("countries") for index in ring)
json.dump({
    "credit": "Natural Earth, public domain",
    "land": [encoded([point for index in ring for point in arc(index)]) for ring in rings("land")],
    "borders": [encoded(arc(index)) for index, count in sorted(uses.items()) if count > 1],
}, sys.stdout, separators=(",", ":"))
