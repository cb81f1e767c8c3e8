# A plane wave scattered by the sound-soft kite of Colton and Kress, to ten digits.
equation: { type: helmholtz, k: 10 }
bodies:
  - name: kite
    shape: { type: curve, x: cos(t) + 0.65 * cos(2 * t) - 0.65, y: 1.5 * sin(t) }
    boundary: sound-soft
incident: { type: plane-wave, angle: 30 deg }
tolerance: 1e-10
outputs:
  points: [[3, 1], [-2.5, 2]]
  farField: { count: 360 }
