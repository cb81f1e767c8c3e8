# A sound-soft ellipse, solved by the plugin's solver with a choice from the plugin's own slot.
plugins: [huygens-plugin-cgs]
equation: { type: helmholtz, k: 8 }
bodies:
  - shape: { type: ellipse, axes: [1, 0.6] }
    boundary: sound-soft
incident: { type: plane-wave, angle: 30 deg }
tolerance: 1e-9
method:
  solver: { type: cgs, shadow: { type: random, seed: 7 } }
outputs:
  points: [[2, 1]]
