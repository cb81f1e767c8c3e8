# A plane wave falls into the notch of a sound-hard L. Its six corners need no setting: they are found and refined.
equation: { type: helmholtz, k: 10 }
bodies:
  - name: ell
    shape: { type: polygon, vertices: [[-1, -1], [1, -1], [1, 0], [0, 0], [0, 1], [-1, 1]] }
    boundary: sound-hard
incident: { type: plane-wave, angle: 210 deg }
tolerance: 1e-8
outputs:
  points: [[0, 0], [0.5, 0.5], [-2, -2]] # the first is the inner corner itself
  farField: { count: 360 }
  grid: { min: [-3, -3], max: [3, 3], size: 400 }
