# A thin plate is clamped flat along its wavy rim. One post lifts it, one pulls it down, and one twists it.
equation: biharmonic
domain:
  shape: { type: curve, x: (2 + 0.2 cos(5 t)) cos(t), y: (2 + 0.2 cos(5 t)) sin(t) }
  boundary: clamped # u = 0 and du/dn = 0
bodies:
  - shape: { type: circle, center: [-0.7, 0.6], radius: 0.25 }
    boundary: { type: clamped, value: 1 }
  - shape: { type: circle, center: [-0.5, -0.8], radius: 0.2 }
    boundary: { type: clamped, value: -0.8 }
  - shape: { type: ellipse, center: [0.9, 0], axes: [0.2, 0.45] }
    boundary: { type: clamped, value: -1.5 y, slope: -1.5 ny }
tolerance: 1e-6
outputs:
  points: [[0, 0.5]]
  grid: { min: [-2.2, -2.2], max: [2.2, 2.2], size: 240 }
