# The energy of an ion on its way through a channel in a membrane, between two salt baths (Zinser, chapter 2).
# Only the channel's surface has unknowns, and only the right-hand side changes as the ion moves.
equation:
  type: yukawa
  layers:
    - { below: 0, epsilon: 80, lambda: 0.5 }
    - { below: 12, epsilon: 2, lambda: 0 }
    - { epsilon: 80, lambda: 2.5 }
bodies:
  - name: channel
    shape: { type: cylinder, from: [0, 0, 0], to: [0, 0, 12], radius: 4 }
    material: { epsilon: 1, lambda: 0 }
incident: { type: point-source, at: [0, 0, height], amplitude: 4 * pi }
sweep: { parameter: height, from: 2.5, to: 9.5, step: 0.25 }
tolerance: 1e-2
outputs: { selfEnergy: true }
