"""Writes references.ts, the exact values that have no closed form: python3 references.py (needs SciPy)."""
from pathlib import Path

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special
from scipy.integrate import quad

# The wavenumber outside and inside, and the factor of du/dn inside.
MEDIA = {"laplace": (0, 0, 3), "helmholtz": (2, 3, 0.5), "yukawa": (1j, 2j, 3)}
SOURCE = 2.5
OUTSIDE = [(-1.5, 1), (1.2, 0.7)]
BOTH_SIDES = [(-1.5, 1), (0.3, 0.4)]


def radial(k, dimension, m):
    """The regular and the outgoing solution of order m, and c in G = Σ c regular × outgoing × harmonic."""
    if dimension == 2 and k == 0:
        return (lambda r: r**m), (lambda r: r**-m if m else -np.log(r)), 1 / (2 * np.pi * max(m, 1))
    if dimension == 2:
        return (lambda r: special.jv(m, k * r)), (lambda r: special.hankel1(m, k * r)), 0.5j if m else 0.25j
    if k == 0:
        return (lambda r: r**m), (lambda r: r ** (-m - 1)), 1 / (4 * np.pi)
    spherical = lambda f: lambda r: np.sqrt(np.pi / (2 * k * r)) * f(m + 0.5, k * r)
    return spherical(special.jv), spherical(special.hankel1), 1j * k * (2 * m + 1) / (4 * np.pi)


def slope(f):
    return (f(1 + 1e-6) - f(1 - 1e-6)) / 2e-6


def ball(dimension, outer, inner, rho):
    """The unit ball beside a point source on the x axis: the scattered field outside, and the total one inside."""
    values = np.zeros(len(BOTH_SIDES), complex)
    for m in range(25):
        (j, h, c), (own, _, _) = radial(outer, dimension, m), radial(inner, dimension, m)
        a, b = np.linalg.solve([[-h(1.0), own(1.0)], [-slope(h), rho * slope(own)]], [j(1.0), slope(j)])
        for index, (x, y) in enumerate(BOTH_SIDES):
            r = np.hypot(x, y)
            harmonic = (special.eval_chebyt if dimension == 2 else special.eval_legendre)(m, x / r)
            values[index] += c * h(SOURCE) * harmonic * (a * h(r) if r > 1 else b * own(r))
    return values


def green(k, r):
    return 0.25j * special.hankel1(0, k * r) if k else -np.log(r) / (2 * np.pi)


def body(k, dirichlet, wall, normal, sources):
    """Outside a body with u = x (1 + y), or with du/dn = nx (1 + y), by a fit of point sources within it."""
    fields = lambda at: green(k, abs(at[:, None] - sources))
    gaps = wall[:, None] - sources
    slopes = -0.25j * k * special.hankel1(1, k * abs(gaps)) if k else -1 / (2 * np.pi * abs(gaps))
    matrix = fields(wall) if dirichlet else slopes * (gaps / abs(gaps) / normal[:, None]).real
    data = (wall if dirichlet else normal).real * (1 + wall.imag)
    weight = abs(gaps).min(axis=1)
    strengths = np.linalg.lstsq(weight[:, None] * matrix, weight * data, rcond=1e-14)[0]
    return fields(np.array([complex(*point) for point in OUTSIDE])) @ strengths


def ellipse(k, dirichlet):
    t = np.linspace(0, 2 * np.pi, 120, endpoint=False)
    wall, normal = np.cos(t) + 0.8j * np.sin(t), 0.8 * np.cos(t) + 1j * np.sin(t)
    return body(k, dirichlet, wall, normal / abs(normal), (0.75 * np.cos(t) + 0.45j * np.sin(t))[::2])


def square(k):
    """The sources crowd toward the corners."""
    turns = 1j ** np.arange(4)
    side = 0.7 + 0.7j * np.tanh(np.linspace(-8, 8, 200))
    depths = 0.6 * np.exp(-np.linspace(0, 12, 30))
    inner = [*(0.7 + 0.7j - np.outer(depths, [1 + 0.6j, 0.6 + 1j]).ravel()), *(0.4 + 0.1j * np.arange(-2, 3))]
    return body(k, False, np.outer(turns, side).ravel(), np.repeat(turns, len(side)), np.outer(turns, inner).ravel())


def strip(k, dirichlet, terms=14):
    """The segment from (-1, 0) to (1, 0) with u = x, or with du/dy = 1, by Chebyshev series of the density."""
    integral = lambda f, **options: quad(f, 0, np.pi, complex_func=True, limit=200, **options)[0]
    single = lambda n, x, y=0, **options: integral(lambda t: green(k, np.hypot(x - np.cos(t), y)) * np.cos(n * t), **options)
    nodes = chebyshev.chebpts1(terms + 2)
    layers = np.array([[single(n, x, points=[np.arccos(x)]) for n in range(terms + 2)] for x in nodes])
    if dirichlet:
        weights = np.linalg.solve(layers, nodes)
        return [sum(w * single(n, *point) for n, w in enumerate(weights)) for point in OUTSIDE]
    # The double layer of sin nt, by Maue's identity.
    slopes = chebyshev.chebval(nodes, chebyshev.chebder(chebyshev.chebfit(nodes, layers, terms + 1))).T
    orders = np.arange(1, terms + 1)
    matrix = -orders * slopes[:, orders] + k**2 * (layers[:, orders - 1] - layers[:, orders + 1]) / 2
    weights = np.linalg.lstsq(matrix, np.ones(len(nodes)), rcond=None)[0]
    layer = lambda x, y: sum(w * (single(n - 1, x, y) - single(n + 1, x, y)) / 2 for n, w in zip(orders, weights))
    return [(layer(x, y - 1e-4) - layer(x, y + 1e-4)) / 2e-4 for x, y in OUTSIDE]


def written(values):
    number = lambda v: f"{{ re: {v.real:.5g}, im: {v.imag:.5g} }}" if abs(v.imag) > 1e-8 else f"{v.real:.5g}"
    return f"[{', '.join(map(number, values))}]"


lines = ["// Written by references.py.", "export const REFERENCES = {"]
for equation, medium in MEDIA.items():
    found = {
        "dirichletEllipse": ellipse(medium[0], True),
        "neumannEllipse": ellipse(medium[0], False),
        "neumannSquare": square(medium[0]),
        "dirichletStrip": strip(medium[0], True),
        "neumannStrip": strip(medium[0], False),
        "disc": ball(2, *medium),
        "ball": ball(3, *medium),
    }
    lines += [f"  {equation}: {{", *(f"    {kind}: {written(values)}," for kind, values in found.items()), "  },"]
Path(__file__).with_suffix(".ts").write_text("\n".join([*lines, "};\n"]))
