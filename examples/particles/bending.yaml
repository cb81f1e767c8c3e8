# A bilayer of 30 ellipses, clamped at its left end, bends under a uniform load. Units are pN and nm.
parameters: { gamma: 4.1, c0: 0.5, p: 6, load: 0.012, pitch: 2.26 }
tension: gamma
screening: 2.5
repulsion: { strength: c0 }
species:
  lipid: { axes: [1.25, 0.8], exponent: p }
particles:
  - { at: [0, -1.35], angle: pi/2, clamp: true }
  - { line: { from: [pitch, -1.35], to: [14*pitch, -1.35], count: 14 }, angle: pi/2, force: [0, load] }
  - { at: [pitch/2, 1.35], angle: -pi/2, clamp: [x, angle], force: [0, load] }
  - { line: { from: [1.5*pitch, 1.35], to: [14.5*pitch, 1.35], count: 14 }, angle: -pi/2, force: [0, load] }
motion: relax
tolerance: 3e-5
