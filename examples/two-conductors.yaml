# A ball at 1 volt above an earthed ring. Each flux is minus the body's charge over ε₀, so the two give the ball's own
# capacitance and the mutual one.
equation: laplace
bodies:
  - name: ball
    shape: { type: sphere, center: [0, 0, 0.55], radius: 0.5 }
    boundary: { type: dirichlet, value: 1 }
  - name: ring
    shape: { type: torus, radii: [1, 0.3] }
    boundary: { type: dirichlet, value: 0 }
tolerance: 1e-3
outputs: { loads: true }
