"""Times one sum in fmm2d, and prints the seconds and the potential at every STRIDE-th point, scaled to our kernels.

Usage: fmm2d.py LIBRARY FILE JOB EPS K STRIDE REPEATS
FILE holds eight rows of doubles: x, y, the two components of the directions, and the real and imaginary parts of the
charges and of the dipoles.
"""

import ctypes
import json
import sys
import time

import numpy as np

library, path, job = ctypes.CDLL(sys.argv[1]), sys.argv[2], sys.argv[3]
eps, k, stride, repeats = float(sys.argv[4]), float(sys.argv[5]), int(sys.argv[6]), int(sys.argv[7])
rows = np.fromfile(path).reshape(8, -1)
count = rows.shape[1]
points, directions = rows[0:2].T.copy(), rows[2:4].T.copy()
size, status = np.array([count], np.int32), np.zeros(1, np.int32)

if job == "helmholtz":
    potential, scale = np.zeros(count, complex), 1
    routine = library.hfmm2d_s_cd_p_
    inputs = [np.array([k], complex), size, points, rows[4] + 1j * rows[5], rows[6] + 1j * rows[7], directions]
else:
    potential, scale = np.zeros(count), -1 / (2 * np.pi)
    routine = library.rfmm2d_s_c_p_ if job == "charges" else library.rfmm2d_s_d_p_
    inputs = [size, points, rows[4]] if job == "charges" else [size, points, rows[6], directions]

arrays = [np.array([eps]), *inputs, potential, status]
seconds = []
for _ in range(repeats):
    potential[:] = 0
    started = time.perf_counter()
    routine(*[ctypes.c_void_p(array.ctypes.data) for array in arrays])
    seconds.append(time.perf_counter() - started)
    if status[0] != 0:
        sys.exit(f"fmm2d returned the error {status[0]}")

sample = scale * potential[::stride]
print(json.dumps({"seconds": min(seconds), "re": sample.real.tolist(), "im": sample.imag.tolist()}))
