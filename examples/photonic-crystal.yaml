# A photonic crystal of dielectric rods, at a frequency in its band gap. Missing rods guide a source's wave round a bend.
equation: { type: helmholtz, k: 0.36 * 2 pi }
parameters: { r: 0.18 }
bodies:
  - { shape: { type: circle, center: [-5, -3], radius: r }, material: &rod { k: 3.4 * 0.36 * 2 pi } }
  - { shape: { type: circle, center: [-4, -3], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-3, -3], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-2, -3], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-1, -3], radius: r }, material: *rod }
  - { shape: { type: circle, center: [0, -3], radius: r }, material: *rod }
  - { shape: { type: circle, center: [1, -3], radius: r }, material: *rod }
  - { shape: { type: circle, center: [2, -3], radius: r }, material: *rod }
  - { shape: { type: circle, center: [3, -3], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-5, -2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-4, -2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-3, -2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-2, -2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-1, -2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [0, -2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [1, -2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [2, -2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [3, -2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-5, -1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-4, -1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-3, -1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-2, -1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-1, -1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [0, -1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [1, -1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [2, -1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [3, -1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [1, 0], radius: r }, material: *rod }
  - { shape: { type: circle, center: [2, 0], radius: r }, material: *rod }
  - { shape: { type: circle, center: [3, 0], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-5, 1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-4, 1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-3, 1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-2, 1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-1, 1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [1, 1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [2, 1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [3, 1], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-5, 2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-4, 2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-3, 2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-2, 2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-1, 2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [1, 2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [2, 2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [3, 2], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-5, 3], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-4, 3], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-3, 3], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-2, 3], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-1, 3], radius: r }, material: *rod }
  - { shape: { type: circle, center: [1, 3], radius: r }, material: *rod }
  - { shape: { type: circle, center: [2, 3], radius: r }, material: *rod }
  - { shape: { type: circle, center: [3, 3], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-5, 4], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-4, 4], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-3, 4], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-2, 4], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-1, 4], radius: r }, material: *rod }
  - { shape: { type: circle, center: [1, 4], radius: r }, material: *rod }
  - { shape: { type: circle, center: [2, 4], radius: r }, material: *rod }
  - { shape: { type: circle, center: [3, 4], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-5, 5], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-4, 5], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-3, 5], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-2, 5], radius: r }, material: *rod }
  - { shape: { type: circle, center: [-1, 5], radius: r }, material: *rod }
  - { shape: { type: circle, center: [1, 5], radius: r }, material: *rod }
  - { shape: { type: circle, center: [2, 5], radius: r }, material: *rod }
  - { shape: { type: circle, center: [3, 5], radius: r }, material: *rod }
incident: { type: point-source, at: [-4, 0] }
tolerance: 1e-6
outputs:
  points: [[0, 4], [3, -2.5]] # in the guide, and deep in the crystal
  grid: { min: [-7, -4.5], max: [5, 7.5], size: 400 }
