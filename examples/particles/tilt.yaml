# A flat bilayer of rods, upright at its left end and tilted at its right. Units are pN and nm.
parameters: { gamma: 4.1, c0: 0.5, tilt: pi/6, pitch: 1.15 }
tension: gamma
screening: 2.5
repulsion: { strength: c0 }
species:
  rod: { axes: [1.25, 0.3125], exponent: 6 }
particles:
  - { at: [0, -1.5], angle: pi/2, clamp: true }
  - { line: { from: [pitch, -1.5], to: [7*pitch, -1.5], count: 7 }, angle: pi/2, clamp: [y] }
  - { at: [8.5*pitch, -1.5], angle: pi/2 + tilt, clamp: [y, angle] }
  - { at: [0, 1.5], angle: -pi/2, clamp: true }
  - { line: { from: [pitch, 1.5], to: [7*pitch, 1.5], count: 7 }, angle: -pi/2, clamp: [y] }
  - { at: [8.5*pitch, 1.5], angle: -pi/2 - tilt, clamp: [y, angle] }
motion: relax
tolerance: 3e-4
