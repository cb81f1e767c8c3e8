"""The sound-soft kite by Kress's rule in NumPy, with the fewest nodes that reach the tolerance.

Usage: kite.py K TOLERANCE ANGLE X Y [X Y ...]. Prints the nodes, the error, the least seconds and reference values.
"""
import json
import sys
import time

import numpy as np
import scipy
from scipy.special import j0, j1, y0, y1

k, tolerance, angle = map(float, sys.argv[1:4])
points = np.array(sys.argv[4:], dtype=float).reshape(-1, 2)


def combined(dx, dy, r, normal, speed):
    """The kernel of D - ikS with its Jacobian, and the coefficient of log(4 sin^2) in it."""
    kr = k * r
    slope = k * (dx * normal[0] + dy * normal[1]) / r
    regular = slope * j1(kr) - 1j * k * speed * j0(kr)
    return 0.25j * regular - 0.25 * (slope * y1(kr) - 1j * k * speed * y0(kr)), regular / (-4 * np.pi)


def solve(count):
    half, step = count // 2, 2 * np.pi / count
    t = step * np.arange(count)
    x, y = np.cos(t) + 0.65 * np.cos(2 * t) - 0.65, 1.5 * np.sin(t)
    normal = 1.5 * np.cos(t), np.sin(t) + 1.3 * np.sin(2 * t)
    speed = np.hypot(*normal)
    bend = -normal[0] * (np.cos(t) + 2.6 * np.cos(2 * t)) - normal[1] * y

    modes = np.arange(1, half)
    weights = -2 * step * (np.cos(np.outer(t, modes)) @ (1 / modes)) - np.pi / half**2 * np.cos(half * t)
    logs = np.concatenate([[0], np.log(4 * np.sin(t[1:] / 2) ** 2)])
    factors = (weights - step * logs)[np.abs(np.subtract.outer(np.arange(count), np.arange(count)))]

    dx, dy = np.subtract.outer(x, x), np.subtract.outer(y, y)
    r = np.sqrt(dx * dx + dy * dy)
    np.fill_diagonal(r, 1)
    kernel, coefficient = combined(dx, dy, r, normal, speed)
    matrix = step * kernel + factors * coefficient
    single = step * (0.25j - (np.euler_gamma + np.log(k * speed / 2)) / (2 * np.pi)) - weights[0] / (4 * np.pi)
    np.fill_diagonal(matrix, 0.5 + step * bend / (4 * np.pi * speed**2) - 1j * k * speed * single)
    density = np.linalg.solve(matrix, -np.exp(1j * k * (x * np.cos(angle) + y * np.sin(angle))))

    dx, dy = np.subtract.outer(points[:, 0], x), np.subtract.outer(points[:, 1], y)
    return step * combined(dx, dy, np.hypot(dx, dy), normal, speed)[0] @ density


reference = solve(2 * int(8 * k + 100))


def error(count):
    return np.abs(solve(count) - reference).max() / np.abs(reference).max()


low, high = 4, int(8 * k + 80)
while high - low > 1:
    middle = (low + high) // 2
    low, high = (low, middle) if error(2 * middle) <= tolerance else (middle, high)

times = []
for _ in range(15):
    started = time.perf_counter()
    solve(2 * high)
    times.append(time.perf_counter() - started)

print(json.dumps({
    "nodes": 2 * high,
    "error": error(2 * high),
    "seconds": min(times),
    "reference": [{"re": value.real, "im": value.imag} for value in reference],
    "version": f"NumPy {np.__version__}, SciPy {scipy.__version__}",
}))
