# Diffraction at a slit two wavelengths wide: the gap between two sound-soft screens of no thickness.
equation: { type: helmholtz, k: 2 * pi }
bodies:
  - name: upper
    shape: { type: arc, x: 0, y: t, range: [1, 12] }
    boundary: sound-soft
  - name: lower
    shape: { type: arc, x: 0, y: t, range: [-12, -1] }
    boundary: sound-soft
incident: { type: plane-wave, angle: 0, amplitude: i } # a phase at which the standing wave shows in Re u
tolerance: 1e-8
outputs:
  points: [[0, 0], [6, 0], [6, 3.5]] # in the slit, on its axis, and near the first dark fringe
  grid: { min: [-3, -5], max: [9, 5], size: 400 }
