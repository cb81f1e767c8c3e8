# Sound from a source above a rigid aerofoil, which shields the ground below it.
equation: { type: helmholtz, k: 40 }
bodies:
  - name: aerofoil
    # A spline runs through the points of the file, and the trailing edge stays a corner.
    shape: { type: points, file: naca2412.dat, rotate: -5 deg }
    boundary: sound-hard
incident: { type: point-source, at: [0.35, 0.3] }
tolerance: 1e-6
outputs:
  points: [[0.5, -0.6], [0.5, 0.8]]
  farField: { count: 360 }
  grid: { min: [-0.7, -0.9], max: [1.7, 0.9], size: 400 }
