# One body of four materials. The shapes share edges, and the junctions are found from them.
equation: { type: helmholtz, k: 5 }
bodies:
  - { shape: { type: rectangle, min: [-1, 0], max: [0, 1] }, material: { k: 7 } }
  - { shape: { type: rectangle, min: [0, 0], max: [1, 1] }, material: { k: 10, rho: 1 / 4 } }
  - { shape: { type: rectangle, min: [0, -1], max: [1, 0] }, material: { k: 15, rho: 1 / 9 } }
  - { shape: { type: rectangle, min: [-1, -1], max: [0, 0] }, material: { k: 12 + 1i } } # lossy
incident: { type: plane-wave, angle: -20 deg }
tolerance: 1e-5
outputs:
  farField: { count: 360 }
  grid: { min: [-2.5, -2], max: [2.5, 2], size: 400 }
