# The monostatic cross-section of a kite: the echo toward the source, for a wave from each direction.
# Only the right-hand side changes with the angle, so one factorization serves them all.
equation: { type: helmholtz, k: 10 }
bodies:
  - name: kite
    shape: { type: curve, x: cos(t) + 0.65 * cos(2 * t) - 0.65, y: 1.5 * sin(t) }
    boundary: sound-soft
incident: { type: plane-wave, angle: angle }
sweep: { parameter: angle, from: 0, to: 360 deg, step: 2 deg }
outputs:
  farField: { angles: [angle + pi] }
