"""The supported points of two objectives, by weighted sums (the dichotomic method of Aneja and Nair)."""

import math
import time
from typing import Any, TypeAlias

import berge

Point: TypeAlias = tuple[int, int]


def supported_points(
    first: berge.Network, second: berge.Network, seconds: float, seconds_each: float, most: int
) -> list[dict[str, Any]]:
    """A solution for each corner of the lower convex hull. Both networks have the same variables, and whole costs.

    A limit of 0 is none.
    """
    deadline = time.monotonic() + (seconds or math.inf)
    found: dict[Point, dict[str, Any]] = {}

    def best(weights: Point) -> Point | None:
        network = berge.Network()
        network.add_network(first, weights[0])
        network.add_network(second, weights[1])
        limit = max(0, min(seconds_each or math.inf, deadline - time.monotonic()))
        result = berge.solve(network, time_limit=None if limit == math.inf else limit)
        if result.interrupted:
            raise KeyboardInterrupt
        if result.assignment is None:
            return None
        solution = {variable.name: result.assignment[variable.name] for variable in first.variables}
        point = int(first.cost(solution)), int(second.cost(solution))
        found.setdefault(point, solution)
        return point

    def is_over() -> bool:
        return time.monotonic() >= deadline or 0 < most <= len(_undominated(found))

    left = best((1, 0))
    right = None if left is None or is_over() else best((0, 1))
    segments = [(left, right)] if left and right else []
    while segments and not is_over():
        left, right = segments.pop()
        normal = left[1] - right[1], right[0] - left[0]
        if min(normal) > 0:
            a, b = (weight // math.gcd(*normal) for weight in normal)
            if (point := best((a, b))) and a * point[0] + b * point[1] < a * left[0] + b * left[1]:
                segments += [(left, point), (point, right)]
    return [found[point] for point in _undominated(found)]


def _undominated(points: dict[Point, Any]) -> list[Point]:
    front: list[Point] = []
    for point in sorted(points):
        if not front or point[1] < front[-1][1]:
            front.append(point)
    return front
