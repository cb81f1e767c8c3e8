"""Writes packages/numerics/test/bessel-reference.csv: python3 scripts/bessel-reference.py (needs mpmath)."""
import cmath
import math
from pathlib import Path

import mpmath as mp

mp.mp.dps = 40


def hankel(sign, n, z):
    """By way of K where the function decays, since J + iY cancels there."""
    if sign * z.imag > 0:
        return 2 / mp.pi * mp.mpc(0, sign) ** (-n - 1) * mp.besselk(n, mp.mpc(0, -sign) * z)
    return mp.besselj(n, z) + mp.mpc(0, sign) * mp.bessely(n, z)


SCALED = {
    "J": lambda n, z: mp.besselj(n, z) * mp.exp(-abs(z.imag)),
    "Y": lambda n, z: mp.bessely(n, z) * mp.exp(-abs(z.imag)),
    "I": lambda n, z: mp.besseli(n, z) * mp.exp(-abs(z.real)),
    "K": lambda n, z: mp.besselk(n, z) * mp.exp(z),
    "H1": lambda n, z: hankel(1, n, z) * mp.exp(-1j * z),
    "H2": lambda n, z: hankel(-1, n, z) * mp.exp(1j * z),
}
SIZES = [1e-12, 0.03, 0.9, 1.3, 2.4, 2.6, 7.5, 24, 26, 130, 1e4]
ANGLES = [0, 0.05, 0.8, math.pi / 2, 2.4, math.pi, -0.4, -1.7, -3.1]
ORDERS = [0, 1, 2, 5, 19]

cases = []
for i, size in enumerate(SIZES):
    for j, angle in enumerate(ANGLES):
        z = cmath.rect(size, angle)
        z = complex(*(float(f"{part:.3g}") if abs(part) > 1e-9 * size else 0 for part in (z.real, z.imag)))
        cases.append((ORDERS[(i + j) % len(ORDERS)], z, 1))
# High orders, with the scale that keeps them in range.
cases += [(3000, 1e-12, 1e-12 / 2200), (2000, 0.7 + 0.2j, 5e-4), (200, 190.5, 1), (200, 150 + 20j, 1), (150, 1e4, 1)]
cases += [(700, 650.25, 1), (60, 1e4j, 1), (1, 1e-250, 1), (3, 1e9 + 0.5, 1)]


def evaluate(kind, n, z):
    """mpmath is slow at high orders of the singular kinds, so those recur from orders 0 and 1 with spare digits."""
    if n < 20 or kind in "JI":
        return SCALED[kind](n, z)
    with mp.workdps(90):
        before, value = SCALED[kind](0, z), SCALED[kind](1, z)
        for m in range(1, n):
            before, value = value, 2 * m / z * value + (before if kind == "K" else -before)
        return value


lines = ["kind,order,z.re,z.im,scale,re,im"]
for n, z, scale in cases:
    z = complex(z)
    for kind in SCALED:
        value = complex(evaluate(kind, n, mp.mpc(z)) * mp.mpf(scale) ** (-n if kind in "JI" else n))
        numbers = (repr(float(x)).removesuffix(".0") for x in (z.real, z.imag, scale, value.real, value.imag))
        lines.append(",".join([kind, str(n), *numbers]))
(Path(__file__).parent.parent / "packages/numerics/test/bessel-reference.csv").write_text("\n".join(lines) + "\n")
