# Sound strikes a rigid part with a hollow face, which focuses the echo. The mesh has curved triangles: see cup.geo.
equation: { type: helmholtz, k: 6 }
bodies:
  - name: cup
    shape: { type: mesh, file: cup.msh }
    boundary: sound-hard
incident: { type: plane-wave, direction: [1, 0, 0] }
tolerance: 1e-2
outputs:
  points: [[-0.7, 0, 0]]
  farField: { count: 180, plane: xz }
