# A 10 Hz source under the free surface of a layered earth, with a salt dome. Lengths are metres.
equation:
  type: helmholtz
  omega: 2 pi * 10
  speed: 'y > -400 ? 1500 : y > -900 - 0.08 * x ? 2200 : 3000'
domain:
  shape: { type: rectangle, min: [0, -1500], max: [3000, 0] }
  boundary: impedance
  sides: { top: sound-soft }
bodies:
  - name: salt
    shape: { type: ellipse, center: [2000, -900], axes: [450, 250] }
    material: { speed: 4500 }
incident: { type: point-source, at: [900, -120] }
tolerance: 1e-2
outputs:
  points: [[1500, -20], [2000, -20], [2500, -20]] # receivers
  grid: { min: [0, -1500], max: [3000, 0], size: 400 }
