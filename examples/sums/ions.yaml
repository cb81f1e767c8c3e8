# The screened potential and field at each ion of a small crystal: huygens sum examples/sums/ions.yaml
parameters: { lambda: 0.5 }
kernel:
  formula: exp(-lambda * r) / r
  pde: laplacian(u) - lambda^2 u
sources: { file: ions.csv }
gradient: true
tolerance: 1e-9
