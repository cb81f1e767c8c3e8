# A paddle turns in a round vessel, and carries two free particles along.
equation: { type: stokes, viscosity: 1 }
domain:
  shape: { type: circle, radius: 2 }
  boundary: dirichlet # no slip
bodies:
  - name: paddle
    shape: { type: ellipse, center: [-0.6, 0], axes: [0.8, 0.25] }
    boundary: { type: dirichlet, value: [-y, x + 0.6] }
  - name: bead
    shape: { type: circle, center: [0.9, 0.6], radius: 0.35 }
    boundary: rigid
  - name: sinker
    shape: { type: ellipse, center: [0.6, -0.9], axes: [0.2, 0.45] }
    boundary: { type: rigid, force: [0, -4] }
tolerance: 1e-6
outputs:
  loads: true
  points: [[0, 1]]
  grid: { min: [-2, -2], max: [2, 2], size: 300 }
