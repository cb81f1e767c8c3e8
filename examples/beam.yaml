# A steel cantilever with three holes, bent by a load on its free end. Units are metres and pascals.
equation: { type: elasticity, young: 210e9, poisson: 0.3 }
domain:
  shape: { type: rectangle, min: [0, 0], max: [1, 0.2] }
  boundary: neumann
  sides:
    left: dirichlet
    right: { type: neumann, value: [0, -1e6] }
bodies:
  - { shape: { type: circle, center: [0.25, 0.1], radius: 0.05 }, boundary: neumann }
  - { shape: { type: circle, center: [0.5, 0.1], radius: 0.05 }, boundary: neumann }
  - { shape: { type: circle, center: [0.75, 0.1], radius: 0.05 }, boundary: neumann }
tolerance: 1e-3
outputs:
  points: [[1, 0.1], [0.25, 0.15]] # the tip, and the top of the first hole
  gradient: true # and with it the stress
