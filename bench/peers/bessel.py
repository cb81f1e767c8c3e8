"""SciPy's Bessel functions of orders 0 and 1 at the arguments of bessel.bench.ts: COUNT K_RE K_IM."""
import json
import sys
import timeit

import numpy as np
from scipy import special

count = int(sys.argv[1])
k = complex(float(sys.argv[2]), float(sys.argv[3]))
r = 0.01 + 99.99 * (np.arange(count) * 0.6180339887498949 % 1)
z = k * r


def real():
    return special.j0(r), special.y0(r), special.j1(r), special.y1(r)


def damped():
    return special.hankel1(0, z), special.hankel1(1, z)


j0, y0, j1, y1 = real()
print(
    json.dumps(
        {
            name: {"seconds": min(timeit.repeat(work, number=1, repeat=repeat)), "values": [h.view(float).tolist() for h in values]}
            for name, work, repeat, values in (("real", real, 30, (j0 + 1j * y0, j1 + 1j * y1)), ("damped", damped, 5, damped()))
        }
    )
)
