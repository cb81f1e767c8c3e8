"""Times scipy.linalg.lu_factor on a random complex matrix: lu.py SIZE REPEATS [native]."""
import ctypes
import json
import os
import sys
import time

if "native" in sys.argv:
    for name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
        os.environ.pop(name, None)

import numpy as np
import scipy.linalg


def openblas():
    """The version of the OpenBLAS that is loaded and the kernel that it runs, where the system tells."""
    try:
        with open("/proc/self/maps") as maps:
            paths = sorted({line.split()[-1] for line in maps if "openblas" in line})
    except OSError:
        paths = []
    for library in map(ctypes.CDLL, paths):
        for prefix in ("openblas", "scipy_openblas"):
            if hasattr(library, prefix + "_get_corename"):
                config, core = (getattr(library, prefix + name) for name in ("_get_config", "_get_corename"))
                config.restype = core.restype = ctypes.c_char_p
                return " ".join(config().decode().split()[:2]) + ", kernel " + core().decode()
    return "an unidentified BLAS"


size, repeats = int(sys.argv[1]), int(sys.argv[2])
random = np.random.default_rng(1)
a = random.uniform(-1, 1, (size, size)) + 1j * random.uniform(-1, 1, (size, size))
seconds = []
for _ in range(repeats):
    copy = np.asfortranarray(a)
    started = time.perf_counter()
    factors = scipy.linalg.lu_factor(copy, overwrite_a=True, check_finite=False)
    seconds.append(time.perf_counter() - started)
b = a.sum(axis=1)
residual = np.linalg.norm(a @ scipy.linalg.lu_solve(factors, b) - b) / np.linalg.norm(b)
print(json.dumps({"seconds": min(seconds), "residual": residual, "library": openblas()}))
