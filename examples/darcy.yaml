# Darcy flow from left to right, past a winding channel and two barriers. The permeability spans six orders of magnitude.
equation:
  type: laplace
  epsilon: 'abs(y - 0.5 - 0.2 * sin(5 * x)) < 0.03 and 0.3 < x < 1.5 ? 1000 : 1'
domain:
  shape: { type: rectangle, min: [0, 0], max: [2, 1] }
  boundary: neumann
  sides: { left: { type: dirichlet, value: 1 }, right: dirichlet }
bodies:
  - { shape: { type: rectangle, min: [0.9, 0.55], max: [0.96, 0.95] }, material: { epsilon: 0.001 } }
  - { shape: { type: rectangle, min: [1.65, 0.1], max: [1.71, 0.6] }, material: { epsilon: 0.001 } }
tolerance: 1e-3
outputs:
  points: [[0.5, 0.2], [1.8, 0.8]] # the pressure
