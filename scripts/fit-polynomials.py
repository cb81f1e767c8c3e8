"""Writes packages/numerics/assembly/special/polynomials.ts: python3 scripts/fit-polynomials.py (needs mpmath)."""
from pathlib import Path

import mpmath as mp

mp.mp.dps = 60
QUARTER_TURN = (mp.pi / 4 + 0.001) ** 2
HALF_OCTAVE = mp.log(2) / 2 + 0.001


def series(term):
    return lambda t: mp.fsum(term(n) * t**n for n in range(50))


FITS = [
    ("logTail", "(2 atanh(s) - 2s) / s³ for t = s² ≤ (3 - 2√2)²", lambda n: mp.mpf(2) / (2 * n + 3), 0, 0.02944, 7),
    ("expTail", "(exp(t) - 1 - t) / t² for |t| ≤ log(2) / 2", lambda n: 1 / mp.fac(n + 2), -HALF_OCTAVE, HALF_OCTAVE, 10),
    ("sinTail", "(sin(r) - r) / r³ for t = r² ≤ (π/4)²", lambda n: (-1) ** (n + 1) / mp.fac(2 * n + 3), 0, QUARTER_TURN, 6),
    ("cosTail", "(cos(r) - 1) / r² for t = r² ≤ (π/4)²", lambda n: (-1) ** (n + 1) / mp.fac(2 * n + 2), 0, QUARTER_TURN, 7),
]

lines = [
    "// Written by scripts/fit-polynomials.py: Chebyshev fits, summed as two Horner chains that run side by side.",
    "import { madd } from '../simd';",
]
for name, meaning, term, low, high, count in FITS:
    rising = mp.chebyfit(series(term), [low, high], count)[::-1]
    lines += ["", f"/** {meaning}. */", f"export function {name}(t: v128): v128 {{", "  const square = f64x2.mul(t, t);"]
    for chain, terms in (("even", rising[0::2]), ("odd", rising[1::2])):
        lines.append(f"  let {chain} = f64x2.splat({float(terms[-1])!r});".replace("e-0", "e-"))
        lines += [f"  {chain} = madd({chain}, square, f64x2.splat({float(c)!r}));".replace("e-0", "e-") for c in terms[-2::-1]]
    lines += ["  return madd(odd, t, even);", "}"]
target = Path(__file__).parent.parent / "packages/numerics/assembly/special/polynomials.ts"
target.write_text("\n".join(lines) + "\n", encoding="utf8")
