"""Times one sum of charges in FMM3D, and prints the seconds and the potential at every STRIDE-th point.

Usage: fmm3d.py LIBRARY FILE EPS K STRIDE REPEATS
FILE holds five rows of doubles: x, y, z, and the real and imaginary parts of the charges. K = 0 stands for Laplace.
"""

import ctypes
import json
import sys
import time

import numpy as np

library, path = ctypes.CDLL(sys.argv[1]), sys.argv[2]
eps, k, stride, repeats = float(sys.argv[3]), float(sys.argv[4]), int(sys.argv[5]), int(sys.argv[6])
rows = np.fromfile(path).reshape(5, -1)
points, size, status = rows[0:3].T.copy(), np.array([rows.shape[1]], np.int64), np.zeros(1, np.int64)

if k == 0:
    routine, inputs = library.lfmm3d_s_c_p_, [size, points, rows[3]]
else:
    routine, inputs = library.hfmm3d_s_c_p_, [np.array([k], complex), size, points, rows[3] + 1j * rows[4]]

potential = np.zeros_like(inputs[-1])
arrays = [np.array([eps]), *inputs, potential, status]
seconds = []
for _ in range(repeats):
    potential[:] = 0
    started = time.process_time()
    routine(*[ctypes.c_void_p(array.ctypes.data) for array in arrays])
    seconds.append(time.process_time() - started)
    if status[0] != 0:
        sys.exit(f"FMM3D returned the error {status[0]}")

sample = potential[::stride]
print(json.dumps({"seconds": min(seconds), "re": sample.real.tolist(), "im": sample.imag.tolist()}))
