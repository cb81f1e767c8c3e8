# A glass lens, ten wavelengths high, brings a plane wave to a focus.
equation: { type: helmholtz, k: 2 pi }
bodies:
  - name: lens
    shape:
      type: path
      pieces: # two arcs of radius 10 that meet at y = ±5
        - { x: 10 * cos(t) - 5 * sqrt(3), y: 10 * sin(t), range: [-30 deg, 30 deg] }
        - { x: 5 * sqrt(3) - 10 * cos(t), y: 10 * sin(t), range: [-30 deg, 30 deg] }
    material: { k: 1.5 * 2 pi }
incident: { type: plane-wave, angle: 0 }
tolerance: 1e-5
outputs:
  points: [[9, 0], [9, 2]] # at the focus, and beside it
  grid: { min: [-5, -6], max: [20, 6], size: 500 }
