"""Factors the compressed rows in a folder by SuperLU, in its mode for a symmetric pattern, and prints JSON."""
import json
import sys
import time

import numpy as np
import scipy
from scipy.sparse import csr_matrix
from scipy.sparse.linalg import splu

folder, kind = sys.argv[1:]
start, column = (np.fromfile(f"{folder}/{name}", np.int32) for name in ("rowStart", "column"))
values = np.fromfile(f"{folder}/values", kind)
a = csr_matrix((values[: start[-1]], column[: start[-1]], start)).tocsc()
b = np.full(a.shape[0], 1 + 1j if kind == "complex" else 1.0)

seconds = solve_seconds = np.inf
for _ in range(2):
    started = time.perf_counter()
    lu = splu(a, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.02, options={"SymmetricMode": True})
    factored = time.perf_counter()
    x = lu.solve(b)
    seconds = min(seconds, factored - started)
    solve_seconds = min(solve_seconds, time.perf_counter() - factored)

print(json.dumps({
    "library": f"SuperLU of SciPy {scipy.__version__}",
    "seconds": seconds,
    "solveSeconds": solve_seconds,
    "bytes": lu.nnz * values.itemsize,
    "residual": np.linalg.norm(a @ x - b) / np.linalg.norm(b),
}))
